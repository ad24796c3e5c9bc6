"""A and B send a block at the same time, and the relay sends their sum back, amplified. Each knows
the channels, takes away the echo of its own block, and decides the rest. Times are samples from the
start of the frame. Arrays are [sample or bit, lane]: each lane is a frame of its own."""
import numpy as np
import relaysim as rs
from relaysim import A, B, Span

RELAY = rs.relay(0)


class Scheme(rs.Scheme):
    """two-way amplify-and-forward over one relay"""
    version = "0.1"
    modulation = rs.param.modulation("qpsk")
    block_length = rs.param.integer(100, "symbols in a frame", min=1, max=1000000)

    def wire(self, wiring: rs.Wiring) -> None:  # once: who hears whom, and what each may know
        if self.group.relays != 1:
            raise rs.Refusal(f"it takes one relay, and the group has {self.group.relays}")
        for t in A, B:
            wiring.link(t, RELAY, both_ways=True)
            wiring.knows[t] = rs.Knows.TAPS

    def plan(self, plan: rs.Plan) -> None:  # whenever the links change; every node gets this self
        block, power = Span(0, self.block_length), self.group.power
        up, down = [plan.link(t, RELAY) for t in (A, B)], [plan.link(RELAY, t) for t in (A, B)]
        if any(len(link.lags) > 1 for link in up + down):
            plan.warn("it has no equaliser, and a link has several taps")
        first, last = sorted(link.main_delay for link in up)
        held = Span(first, last + block.length)
        plan.listens[RELAY], plan.sends[RELAY] = held, held.shifted(held.length)
        self.forwarded = [block.shifted(link.main_delay + held.length) for link in up]
        for t in A, B:
            plan.sends[t], plan.bits[t] = block, block.length * self.modulation.bits
            plan.listens[t] = self.forwarded[rs.partner(t)].shifted(down[t].main_delay)
        heard_power = self.group.noise[RELAY] + sum(power[t] * up[t].mean_gain for t in (A, B))
        self.gain = (power[RELAY] / heard_power) ** 0.5 if heard_power else 0

    def frame(self, node: rs.Node, bits: rs.Bits) -> None:  # at every node, when a frame starts
        node.listen(node.plan.listens[node.index])
        if node.index != RELAY:
            self.sent = self.modulation.modulate(bits) * self.group.power[node.index] ** 0.5
            node.send(0, self.sent)

    def heard(self, node: rs.Node, window: rs.Window) -> None:  # when a node's window has closed
        me, partner, plan = node.index, rs.partner(node.index), node.plan
        if me == RELAY:
            return node.send(plan.sends[RELAY].start, self.gain * window.samples)
        echo = self.gain * node.through(me, RELAY, 0, self.sent, plan.listens[RELAY])
        rest = window.samples - node.through(RELAY, me, plan.sends[RELAY].start, echo, window.span)
        up = node.main_gain(partner, RELAY, plan.sends[partner]) * self.group.power[partner] ** 0.5
        down = node.main_gain(RELAY, me, self.forwarded[partner]) * self.gain
        with np.errstate(all="ignore"):  # a link may be cut
            node.deliver(self.modulation.demodulate(rest / (up * down)))
