"""Uses most of the interface, in a scheme whose results are known."""
import math
from typing import Iterator

import numpy as np
import relaysim as rs
from relaysim import A, B, Span


class Scheme(rs.Scheme):
    """BPSK on OFDM, with maximum-ratio combining"""
    antennas = rs.param.integer(2, "at B", min=1, max=4)

    def wire(self, wiring: rs.Wiring) -> None:
        wiring.one_way = True
        wiring.link(A, B)
        wiring.antennas[B] = self.antennas
        wiring.knows[B] = rs.Knows.TAPS
        wiring.metric("outage", rs.Metric.PROBABILITY)
        wiring.metric("sinr", rs.Metric.SINR_DB, terms=1)
        self.bpsk = rs.Constellation("bpsk")

    def plan(self, plan: rs.Plan) -> None:
        link = plan.link(A, B)
        self.ofdm = rs.Ofdm(16, link.spread)
        plan.bits[A] = 4 * self.ofdm.subcarriers
        plan.sends[A] = Span(0, 4 * self.ofdm.period)
        plan.listens[B] = plan.sends[A].shifted(link.delay)

    def frame(self, node: rs.Node, bits: rs.Bits) -> None:
        if node.index == B:
            return node.listen(node.plan.listens[B])
        symbols = self.bpsk.modulate(bits)
        node.truth("sinr", symbols)
        node.send(0, self.ofdm.modulate(symbols) * self.group.power[A] ** 0.5)

    def heard(self, node: rs.Node, window: rs.Window) -> None:
        response = self.ofdm.response(node.taps(A, B, 0), node.link(A, B).lags)
        gains = np.tile(response, (4, 1)) * self.group.power[A] ** 0.5
        power = (abs(gains) ** 2).sum(axis=0)
        symbols = (gains.conj() * self.ofdm.demodulate(window.samples)).sum(axis=0) / power
        snr = power / self.group.noise[B]
        node.estimate("sinr", symbols)
        node.record("outage", snr[:1] < 1)
        if node.soft_wanted:
            node.deliver_soft(self.bpsk.demap(symbols, snr))
        else:
            node.deliver(self.bpsk.demodulate(symbols))

    def theory(self, plan: rs.Plan) -> Iterator[rs.Theory]:
        snr = self.group.power[A] * plan.link(A, B).mean_gain / self.group.noise[B]
        p, n = (1 - math.sqrt(snr / (1 + snr))) / 2, self.antennas
        ber = p**n * sum(math.comb(n - 1 + k, k) * (1 - p)**k for k in range(n))
        yield rs.Theory(B, "ber", ber, "Rayleigh")
