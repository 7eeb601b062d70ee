"""Learning management systems: who handed in what, and how each gradebook is filled in."""
