"""OFDM with unitary DFTs and cyclic prefixes, by the conventions of <relaysim/ofdm.h>."""
from typing import NamedTuple, Sequence

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Samples, packed


def split(values: ArrayLike, size: int, what: str) -> Samples:
    """From [..., item, lane] to [..., block, item, lane]."""
    array = packed(values, np.complex64, what)
    if array.shape[-2] % size:
        raise ValueError(f"{array.shape[-2]} {what} are no whole number of blocks of {size}")
    return array.reshape(*array.shape[:-2], -1, size, array.shape[-1])


class Ofdm(NamedTuple):
    """Symbols and samples are [..., item, lane], with one block after another."""
    subcarriers: int
    prefix: int  # samples; it may be longer than the block

    @property
    def period(self) -> int:
        return self.prefix + self.subcarriers

    def modulate(self, symbols: ArrayLike) -> Samples:
        blocks = np.fft.ifft(split(symbols, self.subcarriers, "symbols"), axis=-2, norm="ortho")
        cyclic = np.arange(-self.prefix, self.subcarriers) % self.subcarriers
        samples: Samples = blocks.astype(np.complex64, copy=False).take(cyclic, axis=-2)
        return samples.reshape(*samples.shape[:-3], -1, samples.shape[-1])

    def demodulate(self, samples: ArrayLike) -> Samples:
        blocks = split(samples, self.period, "samples")[..., self.prefix:, :]
        symbols = np.fft.fft(blocks, axis=-2, norm="ortho").astype(np.complex64, copy=False)
        return symbols.reshape(*symbols.shape[:-3], -1, symbols.shape[-1])

    def response(self, taps: ArrayLike, lags: Sequence[int], delay: int = 0) -> Samples:
        """[..., subcarrier, lane], of taps[..., tap, lane] that come delay + lags samples late."""
        turns = np.outer(np.arange(self.subcarriers), np.add(lags, delay)) / self.subcarriers
        phases = np.exp(-2j * np.pi * turns).astype(np.complex64)
        response: Samples = phases @ packed(taps, np.complex64, "taps")
        return response
