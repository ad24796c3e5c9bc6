"""The host's random streams, behind NumPy's Generator."""
import ctypes
import threading
from typing import Any, cast

import numpy as np

from . import _abi
from ._abi import P, host

# As <numpy/random/bitgen.h>.
bitgen = _abi.struct("bitgen", state=P, next_uint64=P, next_uint32=P, next_double=P, next_raw=P)
new_capsule = ctypes.PYFUNCTYPE(ctypes.py_object, P, ctypes.c_char_p, P)(
    ("PyCapsule_New", ctypes.pythonapi))
CAPSULE_NAME = b"BitGenerator"  # a capsule does not copy it


class HostBits:
    """A bit generator that owns its rs_stream, which is a plain value and so cannot dangle."""

    def __init__(self, stream: Any) -> None:
        calls = (host.rs_stream_bits, host.rs_python_stream_word, host.rs_stream_uniform,
                 host.rs_stream_bits)
        self._stream = stream
        self._bitgen = bitgen(ctypes.addressof(stream), *(ctypes.cast(call, P) for call in calls))
        self.capsule = new_capsule(ctypes.addressof(self._bitgen), CAPSULE_NAME, None)
        self.lock = threading.RLock()


def generator(node: int, purpose: str) -> np.random.Generator:
    bits = HostBits(host.rs_node_stream(node, purpose.encode()))
    return np.random.Generator(cast(np.random.BitGenerator, bits))
