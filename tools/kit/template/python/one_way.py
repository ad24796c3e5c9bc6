"""A sends a block. The relay decides its bits and sends them afresh, and B decides them again.
Times are samples from the start of the frame. Arrays are [sample or bit, lane]: each lane is a
frame of its own."""
import numpy as np
import relaysim as rs
from relaysim import A, B, Span

RELAY = rs.relay(0)
HOPS = (A, RELAY), (RELAY, B)


class Scheme(rs.Scheme):
    """one-way decode-and-forward over one relay"""
    version = "0.1"
    modulation = rs.param.modulation("qpsk")
    block_length = rs.param.integer(100, "symbols in a frame", min=1, max=1000000)

    def wire(self, wiring: rs.Wiring) -> None:  # once: who hears whom, and what each may know
        if self.group.relays != 1:
            raise rs.Refusal(f"it takes one relay, and the group has {self.group.relays}")
        wiring.one_way = True
        for sender, receiver in HOPS:
            wiring.link(sender, receiver)
            wiring.knows[receiver] = rs.Knows.TAPS

    def plan(self, plan: rs.Plan) -> None:  # whenever the links change: who sends and listens when
        for sender, receiver in HOPS:
            link = plan.link(sender, receiver)
            plan.sends[sender] = Span(plan.duration, plan.duration + self.block_length)
            plan.listens[receiver] = plan.sends[sender].shifted(link.main_delay)
            plan.duration = plan.listens[receiver].end
            if len(link.lags) > 1:
                plan.warn("it has no equaliser, and a link has several taps")
        plan.bits[A] = self.block_length * self.modulation.bits

    def send(self, node: rs.Node, bits: rs.Bits) -> None:
        symbols = self.modulation.modulate(bits) * self.group.power[node.index] ** 0.5
        node.send(node.plan.sends[node.index].start, symbols)

    def frame(self, node: rs.Node, bits: rs.Bits) -> None:  # at every node, when a frame starts
        if node.index == A:
            self.send(node, bits)
        else:
            node.listen(node.plan.listens[node.index])

    def heard(self, node: rs.Node, window: rs.Window) -> None:  # when a node's window has closed
        sender = A if node.index == RELAY else RELAY
        gain = node.main_gain(sender, node.index, node.plan.sends[sender])
        with np.errstate(all="ignore"):  # a link may be cut
            symbols = window.samples / (gain * self.group.power[sender] ** 0.5)
        bits = self.modulation.demodulate(symbols)
        if node.index == RELAY:
            self.send(node, bits)
        else:
            node.deliver(bits)
