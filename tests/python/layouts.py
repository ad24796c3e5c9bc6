"""Prints C that compiles only if the package's copy of the interface agrees with the headers."""
import ctypes
from typing import get_args

from relaysim import _abi, _steps, coding, constellation, param, plan


def require(condition: str) -> None:
    print(f'_Static_assert({condition}, "");')


for header in "relaysim/coding.h", "relaysim/constellation.h", "phy/network/loader.h":
    print(f"#include <{header}>")
for name, kind in vars(_abi).items():
    if name.startswith("rs_"):
        require(f"sizeof({name}) >= {ctypes.sizeof(kind)}")  # the host's structs may grow
        for member, _ in kind._fields_:
            field = getattr(kind, member)
            require(f"offsetof({name}, {member}) == {field.offset}")
            require(f"sizeof((({name} *)0)->{member}) == {field.size}")
    elif name.isupper() and isinstance(kind, int):
        require(f"RS_{name} == {kind}")
for enum in plan.Knows, plan.Metric, plan.Fading:
    for item in enum:
        require(f"RS_{enum.__name__.upper()}_{item.name} == {item.value}")
for name in "BOOL", "INT", "REAL", "CHOICE", "TEXT", "INT_LIST", "REAL_LIST":
    require(f"RS_PARAM_{name} == {getattr(param, name)}")
for number, name in enumerate(_steps.THEORY_KINDS):
    require(f"RS_THEORY_{name.upper().replace(' ', '_')} == {number}")
for name, symbol in (("TIME", "s"), ("FREQUENCY", "Hz"), ("LENGTH", "m"), ("SPEED", "m/s"),
                     ("DECIBEL", "dB"), ("POWER", "W"), ("SAMPLES", "samples")):
    require(f"RS_UNIT_{name} == {get_args(param.Unit).index(symbol)}")
for name, words in (("MODULATION", constellation.NAMES), ("FEC", get_args(coding.Fec)),
                    ("CONV_RATE", get_args(coding.Rate)), ("LDPC", get_args(coding.Ldpc))):
    print(f'enum {{ {name} = 1 / !__builtin_strcmp(RS_{name}_NAMES, "{"|".join(words)}") }};')
