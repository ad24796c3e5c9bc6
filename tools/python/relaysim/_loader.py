"""Makes an rs_plugin of NAME.py. Like dlopen, it reads a file once for all who hold it."""
import ctypes
import inspect
import itertools
import os
import platform
import sys
import threading
import types
import zlib
from typing import Any, Iterator

import numpy as np

from . import _abi
from ._faults import describe
from ._steps import Steps
from .param import SLOT, Param
from .scheme import Scheme

serial_numbers = itertools.count()


def is_beside(module: object, folder: str) -> bool:
    """Whether it was imported from the folder itself, and not from an environment within it."""
    names = getattr(module, "__dict__", {})
    top = os.path.join(folder, names.get("__name__", "").partition(".")[0])
    return top != os.path.dirname(__file__) and str(names.get("__file__")).startswith(
        (top + ".", top + os.sep))


def run_file(file: str) -> list[types.ModuleType]:
    """Its module, then those that it imports from its folder. These are hidden afterwards, so that
    two schemes can each have a `common.py`."""
    folder = os.path.dirname(file)
    module = types.ModuleType(f"relaysim_scheme_{next(serial_numbers)}")
    module.__file__ = file
    earlier = set(sys.modules)
    sys.modules[module.__name__] = module
    sys.path.append(folder)  # last, or a scheme called `random` would hide Python's
    try:
        with open(file, "rb") as source:
            exec(compile(source.read(), file, "exec"), vars(module))
    finally:
        sys.path.remove(folder)
        beside = [sys.modules.pop(name) for name in sorted(set(sys.modules) - earlier)
                  if is_beside(sys.modules[name], folder)]
    return [module, *beside]


def contents(value: Any, own: set[str], seen: dict[int, Any]) -> Iterator[bytes]:
    """All the data that can be reached from a value through containers and the scheme's classes."""
    if isinstance(value, (int, float, complex, str, bytes, bytearray, np.generic, type(None))):
        yield repr(value).encode()
    elif isinstance(value, np.ndarray):
        yield value.tobytes()
    elif id(value) not in seen:
        seen[id(value)] = value
        parts: list[Any] = []
        if isinstance(value, (dict, types.MappingProxyType)):
            parts = [item for item in value.items() if not str(item[0]).startswith("__")]
        elif isinstance(value, (list, tuple, set)):
            parts = list(value)
        elif isinstance(value, np.random.Generator):
            parts = [getattr(value.bit_generator, "state", None)]
        elif isinstance(value, types.SimpleNamespace) or getattr(value, "__module__", "") in own:
            parts = [getattr(value, "__dict__", None), getattr(value, "__defaults__", None)]
        for part in parts:
            yield from contents(part, own, seen)


class Loaded:
    """Owns all that the host's rs_bridged points to."""

    def __init__(self, file: str) -> None:
        self.file, self.holders = file, 0
        self.modules = run_file(file)
        kind: Any = getattr(self.modules[0], "Scheme", None)
        if not inspect.isclass(kind) or not issubclass(kind, Scheme):
            raise TypeError("its class Scheme must derive from relaysim.Scheme")
        if inspect.isabstract(kind):
            raise TypeError("its class Scheme lacks " + ", ".join(sorted(kind.__abstractmethods__)))
        if not kind.__doc__:
            raise TypeError("its class Scheme needs a docstring, whose first line is its summary")
        members = {name: value for base in reversed(kind.__mro__)
                   for name, value in vars(base).items()}
        params = {name: value for name, value in members.items() if isinstance(value, Param)}
        for name in params.keys() & {"group", *vars(Scheme)}:
            raise TypeError(f"parameter '{name}' has a name that relaysim.Scheme uses")
        self.entries = [param.entry(name, slot * SLOT)
                        for slot, (name, param) in enumerate(params.items())]
        steps = Steps(kind, params, file)
        version = f"{kind.version} (Python {platform.python_version()}, NumPy {np.__version__})"
        self.plugin = _abi.rs_plugin(
            abi_major=_abi.ABI_MAJOR, struct_size=ctypes.sizeof(_abi.rs_plugin),
            name=os.fsencode(os.path.basename(file).removesuffix(".py")), version=version.encode(),
            summary=kind.__doc__.strip().partition("\n")[0].removesuffix(".").encode(),
            citation=kind.citation and kind.citation.encode() or None,
            params=(_abi.rs_param * (len(params) + 1))(*self.entries),
            config_size=len(params) * SLOT, instance_size=1,  # for an address of its own
            wire=_abi.Asking(steps.wire), plan=_abi.Asking(steps.plan),
            frame=_abi.Telling(steps.frame), heard=_abi.Telling(steps.heard),
            close=_abi.Closing(steps.close), theory=_abi.Telling(steps.theory))
        imports = [os.fsencode(str(module.__file__)) for module in self.modules[1:]]
        self.bridged = _abi.rs_bridged(
            ctypes.pointer(self.plugin), (ctypes.c_char_p * (len(imports) + 1))(*imports),
            _abi.Hashing(self.hash_globals), _abi.Releasing(self.release))

    def hash_globals(self) -> int:
        own = {module.__name__ for module in self.modules}
        return zlib.crc32(b",".join(contents([vars(module) for module in self.modules], own, {})))

    def release(self) -> None:
        with lock:
            self.holders -= 1


lock = threading.RLock()
loaded: dict[str, Loaded] = {}


def load(path: bytes) -> int:
    """The address of an rs_bridged. The text of an exception is the message for the user."""
    file = os.fsdecode(path)
    with lock:
        # Not in `release`, which would free the very function that the host is calling.
        for idle in [scheme for scheme in loaded.values() if not scheme.holders]:
            del loaded[idle.file]
            sys.modules.pop(idle.modules[0].__name__, None)
        if file not in loaded:
            try:
                loaded[file] = Loaded(file)
            except BaseException as error:
                raise ImportError(describe(error, file)) from None
        loaded[file].holders += 1
        return ctypes.addressof(loaded[file].bridged)
