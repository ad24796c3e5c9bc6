"""Channel codes and a CRC. As <relaysim/coding.h>, but that each lane holds a block."""
import contextlib
import ctypes
import os
import weakref
from typing import Any, Iterator, Literal, get_args

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _abi
from ._abi import host
from ._arrays import Bits, packed, packed_bits

# Each in the order of its enum.
Fec = Literal["none", "conv", "rs", "ldpc"]
Rate = Literal["1/2", "2/3", "3/4"]
Ldpc = Literal["ccsds-128", "ccsds-256", "ccsds-512"]
MAX_DATA_BITS = 1 << 26
ByLane = NDArray[np.bool_]


def position(word: str, words: Any, what: str) -> int:
    if word not in get_args(words):
        raise ValueError(f"{what} is {word!r}; expected one of {', '.join(get_args(words))}")
    return get_args(words).index(word)


def by_lane(array: NDArray[Any]) -> NDArray[Any]:
    if array.ndim != 2:
        raise ValueError(f"a block has the shape {array.shape}; expected (bits, lanes)")
    return np.ascontiguousarray(array.T)


class Code:
    """Make it in `wire`. `rate` is for "conv"; `ldpc`, or else the file `alist`, and `iterations`
    are for "ldpc". Blocks are [bit, lane]."""

    def __init__(self, fec: Fec, *, rate: Rate = "1/2", ldpc: Ldpc = "ccsds-128",
                 alist: str | os.PathLike[str] | None = None, iterations: int = 64,
                 interleave: bool = False) -> None:
        if iterations < 1:
            raise ValueError(f"iterations is {iterations}; expected 1 or more")
        self._code = _abi.rs_coding(position(fec, Fec, "fec"), interleave,
                                    position(rate, Rate, "rate"), iterations)
        if fec != "ldpc":
            return
        matrix, err = ctypes.c_void_p(), _abi.rs_error()
        results = ctypes.byref(matrix), ctypes.byref(err)
        if (host.rs_ldpc_load(os.fsencode(alist), *results) if alist else
                host.rs_ldpc_create(position(ldpc, Ldpc, "ldpc"), *results)):
            raise ValueError(err.message.decode(errors="replace"))
        self._code.ldpc = matrix
        weakref.finalize(self, host.rs_ldpc_destroy, matrix)

    def __deepcopy__(self, memo: object) -> "Code":
        return self

    def coded_bits(self, data_bits: int) -> int:
        if not 1 <= data_bits <= MAX_DATA_BITS:
            raise ValueError(f"a block has {data_bits} data bits; expected 1 to {MAX_DATA_BITS}")
        return int(host.rs_coded_bits(ctypes.byref(self._code), data_bits))

    @contextlib.contextmanager
    def _coder(self, data_bits: int) -> Iterator[int]:
        coder = host.rs_coder_create(ctypes.byref(self._code), data_bits)
        if not coder:
            raise MemoryError
        try:
            yield coder
        finally:
            host.rs_coder_destroy(coder)

    def encode(self, data: ArrayLike) -> Bits:
        blocks = by_lane(packed_bits(data))
        lanes, data_bits = blocks.shape
        words = np.empty((lanes, self.coded_bits(data_bits)), np.uint8)
        with self._coder(data_bits) as coder:
            for block, word in zip(blocks, words):
                host.rs_encode(coder, block.ctypes.data, data_bits, word.ctypes.data)
        return words.T

    def _decode(self, call: Any, words: NDArray[Any], data_bits: int) -> tuple[Bits, ByLane]:
        if words.shape[1] != self.coded_bits(data_bits):
            raise ValueError(f"a block has {words.shape[1]} coded bits; {data_bits} data bits make "
                             f"{self.coded_bits(data_bits)}")
        blocks = np.empty((len(words), data_bits), np.uint8)
        with self._coder(data_bits) as coder:
            plausible = [call(coder, word.ctypes.data, data_bits, block.ctypes.data)
                         for word, block in zip(words, blocks)]
        return blocks.T, np.array(plausible)

    def decode(self, ratios: ArrayLike, data_bits: int) -> tuple[Bits, ByLane]:
        """The best guess, and for each lane False if the decoder knows that it failed."""
        words = by_lane(packed(ratios, np.float32, "ratios"))
        return self._decode(host.rs_decode, words, data_bits)

    def decode_hard(self, bits: ArrayLike, data_bits: int) -> tuple[Bits, ByLane]:
        return self._decode(host.rs_decode_hard, by_lane(packed_bits(bits)), data_bits)


def crc_append(bits: ArrayLike, crc_bits: int = 32) -> Bits:
    """The block [bit, lane], and after it the low bits of its CRC-32."""
    if not 0 <= crc_bits <= 32:
        raise ValueError(f"crc_bits is {crc_bits}; expected 0 to 32")
    blocks = by_lane(packed_bits(bits))
    longer = np.zeros((len(blocks), blocks.shape[1] + crc_bits), np.uint8)
    longer[:, :blocks.shape[1]] = blocks
    for block in longer:
        host.rs_crc_append(block.ctypes.data, blocks.shape[1], crc_bits)
    return longer.T


def crc_matches(bits: ArrayLike, crc_bits: int = 32) -> ByLane:
    """For each lane, whether the block ends with the CRC of the rest."""
    block = packed_bits(bits)
    matches: ByLane = (crc_append(block[:len(block) - crc_bits], crc_bits) == block).all(0)
    return matches
