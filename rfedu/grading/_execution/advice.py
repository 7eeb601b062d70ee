"""What the instructor is told when the sandbox cannot be used: the cause, and its cure."""

NOT_LINUX = (
    "The sandbox needs Linux, and this computer has another system. To have a sandbox, grade on "
    "Linux, for example in a virtual machine."
)
NOT_INSTALLED = (
    "The sandbox needs bubblewrap, which is not installed: no program named bwrap is on the PATH. "
    "Install it with `sudo apt install bubblewrap`, or on Fedora `sudo dnf install bubblewrap`."
)


def warning(obstacle: str, where: str = "") -> str:
    return (
        f"Warning: there is no sandbox{where}, so students' code runs with your own access to "
        f"files and the network.\n{obstacle}\n"
        "Grading goes on. To stop in this case, add --require-sandbox."
    )


def refusal(obstacle: str, where: str = "") -> str:
    return f"--require-sandbox was given, but there is no sandbox{where}.\n{obstacle}"


def turned_off(kernels: str) -> str:
    return f"The option --kernels {kernels} turns the sandbox off. Remove that option."


def refused(program: str, said: str) -> str:
    """Several rules make bubblewrap say the same words, so the cure for each is given."""
    profile = f"abi <abi/4.0>, profile bwrap {program} flags=(unconfined) {{ userns, }}"
    return f"""\
The program bubblewrap is installed, but the system refused to let it work. It said: "{said}"
Use the cure that fits the computer:
  On Ubuntu 24.04 or later, an AppArmor rule stops bubblewrap. Allow it with these commands:
    echo '{profile}' | sudo tee /etc/apparmor.d/bwrap
    sudo apparmor_parser -r /etc/apparmor.d/bwrap
  In Docker, start the container with these options:
    --security-opt seccomp=unconfined --security-opt apparmor=unconfined \
--security-opt systempaths=unconfined
  If user namespaces are disabled, enable them (only some systems have the second setting):
    sudo sysctl -w user.max_user_namespaces=15000
    sudo sysctl -w kernel.unprivileged_userns_clone=1"""


def unusable(program: str, said: str) -> str:
    return (
        f'The bubblewrap at {program} is damaged or too old. The error was: "{said}"\n'
        "Install the current bubblewrap package of your system."
    )


def hung(program: str, patience_s: float) -> str:
    return (
        f"The program bubblewrap is installed, but it did not answer within {patience_s:g} s. "
        "The computer may be overloaded, or a network drive may not be answering. Check that "
        f"`{program} --unshare-all --ro-bind / / true` ends at once, and then try again."
    )


def no_python(python: str, said: str) -> str:
    return (
        f"The program bubblewrap works, but Python ({python}) cannot start inside it. "
        f'The error was: "{said}"\n'
        "The sandbox shows only the system's folders and Python's own, and ignores PYTHONPATH and "
        "LD_LIBRARY_PATH. Make a new virtual environment with the system's Python, and install "
        "rfedu into it."
    )
