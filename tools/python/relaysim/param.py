"""A scheme's own keys of group { }. As in C, one declaration checks scripts and is the help:

    blocks = param.integer(10, "blocks in a frame", min=1, max=1000)

A default of `...` makes the key required. With None it may be left out, and is then None. A number
with a unit may have a default as a user would type it, such as "5 ms".
"""
import ctypes
import math
from dataclasses import dataclass
from types import EllipsisType
from typing import Any, Callable, Generic, Literal, Sequence, TypeVar, get_args, overload

from . import _abi
from .constellation import NAMES, Constellation

T = TypeVar("T")
# In the order of rs_unit. A value arrives in the SI unit.
Unit = Literal["", "s", "Hz", "m", "m/s", "dB", "W", "samples"]
BOOL, INT, REAL, CHOICE, TEXT, INT_LIST, REAL_LIST = range(7)
SLOT = ctypes.sizeof(_abi.rs_real_list)  # bytes of the config for each: the largest type


@dataclass(frozen=True)
class Param(Generic[T]):
    """On `self`, its name gives the value."""
    type: int
    default: Any
    help: str
    min: float = -math.inf
    max: float = math.inf
    unit: Unit = ""
    choices: Sequence[str] = ()
    convert: Callable[[Any], Any] = lambda value: value

    def __get__(self, scheme: object, owner: object = None) -> T:
        raise AttributeError("a parameter has a value only on `self`, from `wire` on")

    def entry(self, name: str, offset: int) -> Any:
        """As an rs_param."""
        if self.unit not in get_args(Unit):
            raise ValueError(f"parameter '{name}' has the unit {self.unit!r}; expected one of "
                             + ", ".join(get_args(Unit)[1:]))
        default = self.default
        if default is None or default is ...:
            fallback = None
        else:
            items = default if isinstance(default, (list, tuple)) else [default]
            typed = (str(item).lower() if isinstance(item, bool) else str(item) for item in items)
            fallback = ",".join(typed).encode() or None
        return _abi.rs_param(name.encode(), self.type, offset, fallback, self.min, self.max,
                             "|".join(self.choices).encode() or None, self.help.encode(),
                             get_args(Unit).index(self.unit), default is ...)

    def read(self, address: int) -> Any:
        if self.type == BOOL:
            return ctypes.c_bool.from_address(address).value
        if self.type == REAL:
            number = ctypes.c_double.from_address(address).value
            return None if math.isnan(number) else number
        if self.type == TEXT:
            words = ctypes.c_char_p.from_address(address).value
            return self.default if words is None else words.decode()
        if self.type in (INT_LIST, REAL_LIST):
            kind = _abi.rs_int_list if self.type == INT_LIST else _abi.rs_real_list
            items = kind.from_address(address)
            return tuple(items.values[:items.count])
        whole = ctypes.c_int.from_address(address).value
        if whole == _abi.UNSET:
            return None
        return self.convert(self.choices[whole]) if self.type == CHOICE else whole


def flag(default: bool, help: str) -> Param[bool]:
    return Param(BOOL, default, help)


@overload
def integer(default: int | str | EllipsisType, help: str, *, min: float = ..., max: float = ...,
            unit: Unit = ...) -> Param[int]: ...
@overload
def integer(default: None, help: str, *, min: float = ..., max: float = ..., unit: Unit = ...,
            unset: str = ...) -> Param[int | None]: ...
def integer(default: Any, help: str, *, min: float = -math.inf, max: float = math.inf,
            unit: Unit = "", unset: str = "") -> Param[Any]:
    """`unset` is a word, such as "auto", by which a script asks for None."""
    return Param(INT, unset or None if default is None else default, help, min, max, unit, [unset])


@overload
def real(default: float | str | EllipsisType, help: str, *, min: float = ..., max: float = ...,
         unit: Unit = ...) -> Param[float]: ...
@overload
def real(default: None, help: str, *, min: float = ..., max: float = ..., unit: Unit = ...,
         unset: str = ...) -> Param[float | None]: ...
def real(default: Any, help: str, *, min: float = -math.inf, max: float = math.inf,
         unit: Unit = "", unset: str = "") -> Param[Any]:
    return Param(REAL, unset or None if default is None else default, help, min, max, unit, [unset])


def choice(default: str | EllipsisType, help: str, choices: Sequence[str]) -> Param[str]:
    if isinstance(choices, str):
        raise TypeError("the choices are one text; expected a list of words")
    return Param(CHOICE, default, help, choices=choices)


def modulation(default: str | EllipsisType, help: str = "constellation",
               choices: Sequence[str] = NAMES) -> Param[Constellation]:
    return Param(CHOICE, default, help, choices=choices, convert=Constellation)


def text(default: str | EllipsisType, help: str) -> Param[str]:
    return Param(TEXT, default, help)


def integers(default: Sequence[int] | EllipsisType, help: str, *, min: float = -math.inf,
             max: float = math.inf, unit: Unit = "") -> Param[tuple[int, ...]]:
    return Param(INT_LIST, default, help, min, max, unit)


def reals(default: Sequence[float] | EllipsisType, help: str, *, min: float = -math.inf,
          max: float = math.inf, unit: Unit = "") -> Param[tuple[float, ...]]:
    return Param(REAL_LIST, default, help, min, max, unit)
