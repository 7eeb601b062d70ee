"""Running notebooks: kernels, the sandbox and the cluster."""
