"""Gray-labelled constellations of unit mean energy. As <relaysim/constellation.h>."""
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from ._abi import host
from ._arrays import Bits, Reals, Samples, packed, packed_bits, resized

# In the order of rs_modulation.
NAMES = ("bpsk", "qpsk", "8psk", "16psk", "32psk", "64psk", "16qam", "32qam", "64qam", "128qam",
         "256qam", "512qam", "1024qam")


@dataclass(frozen=True)
class Constellation:
    """Symbols are [..., symbol, lane], and their bits [..., bit, lane], most significant first."""
    name: str

    def __post_init__(self) -> None:
        if self.name not in NAMES:
            raise ValueError(f"the constellation is {self.name!r}; expected one of {NAMES}")

    def __deepcopy__(self, memo: object) -> "Constellation":
        return self

    @cached_property
    def bits(self) -> int:
        """For each symbol."""
        return int(host.rs_modulation_bits(NAMES.index(self.name)))

    @property
    def points(self) -> Samples:
        """By label."""
        labels = np.arange(1 << self.bits)
        return self.modulate(labels >> np.arange(self.bits)[::-1, None] & 1).ravel()

    def modulate(self, bits: ArrayLike) -> Samples:
        data = packed_bits(bits)
        count, rest = divmod(data.shape[-2], self.bits)
        if rest:
            raise ValueError(f"{data.shape[-2]} bits are no whole number of {self.name} symbols")
        symbols = resized(data, count, np.complex64)
        lanes = data.shape[-1]
        host.rs_modulate(NAMES.index(self.name), data.ctypes.data, symbols.size // lanes, lanes,
                         symbols.ctypes.data)
        return symbols

    def demodulate(self, symbols: ArrayLike) -> Bits:
        """The label of the nearest point. Any value, even NaN, gives one."""
        heard = packed(symbols, np.complex64, "symbols")
        bits = resized(heard, heard.shape[-2] * self.bits, np.uint8)
        lanes = heard.shape[-1]
        host.rs_demodulate(NAMES.index(self.name), heard.ctypes.data, heard.size // lanes, lanes,
                           bits.ctypes.data)
        return bits

    def demap(self, symbols: ArrayLike, snr: ArrayLike) -> Reals:
        """ln(P(0) / P(1)) for points in circular Gaussian noise of variance 1 / snr, which is
        broadcast over the symbols. The ratios are finite for any input."""
        heard = packed(symbols, np.complex64, "symbols")
        snrs = packed(np.broadcast_to(snr, heard.shape), np.float32, "SNRs")
        ratios = resized(heard, heard.shape[-2] * self.bits, np.float32)
        lanes = heard.shape[-1]
        host.rs_demap(NAMES.index(self.name), heard.ctypes.data, snrs.ctypes.data,
                      heard.size // lanes, lanes, ratios.ctypes.data)
        return ratios


def demap_scores(scores: ArrayLike) -> Reals:
    """For any detector: finite log-likelihoods [..., label, lane] to ratios [..., bit, lane]."""
    given = packed(scores, np.float32, "scores")
    labels, lanes = given.shape[-2:]
    width = labels.bit_length() - 1
    if width < 1 or labels != 1 << width:
        raise ValueError(f"there are {labels} labels; expected a power of 2")
    ratios = resized(given, width, np.float32)
    for symbol, out in zip(given.reshape(-1, labels, lanes), ratios.reshape(-1, width, lanes)):
        host.rs_demap_scores(width, symbol.ctypes.data, lanes, out.ctypes.data)
    return ratios
