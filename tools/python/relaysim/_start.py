"""What the bridge runs first. It settles where packages come from, before NumPy is imported."""
import importlib
import os
import site
import sys

EMBEDDED: bool = globals()["EMBEDDED"]  # from the bridge; false if the host is a Python program


def use_environment(folder: str) -> None:
    """Puts the packages of a virtual environment before those of the system."""
    version = "python%d.%d" % sys.version_info[:2]
    packages = os.path.join(folder, "lib", version, "site-packages")
    if not os.path.isdir(packages):
        raise ImportError(f"the virtual environment {folder} is not one of {version}, which "
                          f"relaysim embeds; make one with {sys.executable} -m venv, or leave it")
    known = len(sys.path)
    site.addsitedir(packages)
    system = min(known, *(i for i, path in enumerate(sys.path) if path.endswith("-packages")))
    sys.path[system:] = sys.path[known:] + sys.path[system:known]


def ignore_breakpoints() -> None:
    sys.breakpointhook = lambda *args, **keys: None


def enter_worker() -> None:
    ignore_breakpoints()
    # Or all workers would draw the same numbers from it, and its use would pass for repeatable.
    sys.modules["numpy"].random.seed()


def prepare_interpreter() -> None:
    importlib.import_module("signal")  # now, while the bridge guards the host's handlers
    if os.environ.get("VIRTUAL_ENV"):
        use_environment(os.environ["VIRTUAL_ENV"])
    for threads in "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS":
        os.environ.setdefault(threads, "1")  # there is a worker for each core already
    if "PYTHONBREAKPOINT" not in os.environ:  # which replay sets
        ignore_breakpoints()


if EMBEDDED:
    prepare_interpreter()
try:
    importlib.import_module("numpy")
except ImportError as error:
    raise ImportError(f"{sys.executable} cannot import NumPy (Debian: python3-numpy): {error}")
if EMBEDDED:
    os.register_at_fork(after_in_child=enter_worker)
sys.path.insert(0, os.path.dirname(os.path.dirname(__file__)))
load = importlib.import_module("relaysim._loader").load
del sys.path[0]
