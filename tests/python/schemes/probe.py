"""Runs the function that its key `check` names, at A in every frame. An assertion fails the run."""
import zlib
from typing import Any

import numpy as np
import relaysim as rs
from relaysim import A, B, Span, param

draws: list[tuple[float, float]] = []
arrays: list[tuple[Any, bytes]] = []  # of earlier frames, with what they held then


def parameters(scheme: "Scheme", node: rs.Node) -> None:
    assert (scheme.count, scheme.gap, scheme.guard, scheme.limit) == (7, 0.005, 20, None)
    assert (scheme.on, scheme.kind, scheme.lags, scheme.weights) == (True, "b", (1, 2), (0.5,))


def constellations(scheme: "Scheme", node: rs.Node) -> None:
    assert np.allclose(rs.Constellation("qpsk").points, [1, 1j, -1j, -1], atol=1e-6)
    qam = rs.Constellation("16qam")
    bits = node.random().integers(2, size=(2, 40, 3))
    heard = qam.modulate(bits) + node.random().normal(size=(2, 10, 3)) / 100
    assert heard.shape == (2, 10, 3) and (qam.demodulate(heard) == bits).all()
    scores = -4 * abs(heard[..., None, :] - qam.points[:, None]) ** 2
    ones = np.arange(16)[:, None] >> np.arange(4)[::-1] & 1
    exact = np.log((1 - ones).T @ np.exp(scores)) - np.log(ones.T @ np.exp(scores))
    assert np.allclose(rs.demap_scores(scores), exact, atol=1e-3)
    assert np.allclose(qam.demap(heard, 4), exact.reshape(2, 40, 3), atol=1e-3)


def codes(scheme: "Scheme", node: rs.Node) -> None:
    data = node.random().integers(2, size=(64, 3), dtype=np.uint8)
    for code, length in (rs.Code("conv"), 140), (rs.Code("rs"), 320), (rs.Code("ldpc"), 128):
        word = code.encode(data)
        assert word.shape == (length, 3)
        word[[5, 50]] ^= 1
        for decoded, plausible in code.decode(3 - 6.0 * word, 64), code.decode_hard(word, 64):
            assert (decoded == data).all() and plausible.all()
    checked = rs.crc_append(data)
    assert np.packbits(checked[64:, 1]).tobytes() == zlib.crc32(
        np.packbits(data[:, 1]).tobytes()).to_bytes(4, "big")
    checked[3, 2] ^= 1
    assert list(rs.crc_matches(checked)) == [True, True, False]


def streams(scheme: "Scheme", node: rs.Node) -> None:
    fresh, fixed = node.random("x").random(), node.random("x", each_frame=False).random()
    assert len({fresh, fixed, node.random("x").random(), node.random("y").random()}) == 4
    assert all(fresh != earlier[0] and fixed == earlier[1] for earlier in draws)
    draws.append((fresh, fixed))
    normal = node.random().standard_normal(10000, np.float32)
    assert abs(normal.mean()) < 5 / 100 and abs(normal.var() - 1) < 5 * 2**0.5 / 100


def draw(scheme: "Scheme", node: rs.Node) -> None:
    print("drew", node.random().random())


def ownership(scheme: "Scheme", node: rs.Node) -> None:
    assert scheme.notes == [] and scheme.nested == {"a": []} and not scheme.table.flags.writeable
    scheme.notes.append(1)
    scheme.nested["a"].append(1)
    assert all(array.tobytes() == then for array, then in arrays)


def state(scheme: "Scheme", node: rs.Node) -> None:
    assert vars(node.state).setdefault("frames", 0) == node.frame_number
    node.state.frames += 1
    assert "at_b" not in vars(node.state)


def early_end(scheme: "Scheme", node: rs.Node) -> None:
    node.end_frame(node.plan.listens[B].end)


class Scheme(rs.Scheme):
    """tests the package from within"""
    check = param.text(..., "a function of this file")
    count = param.integer(3, "a whole number", min=1, max=9)
    gap = param.real("5 ms", "a time", unit="s")
    guard = param.integer(0, "a length", unit="samples")
    limit = param.real(None, "a number or none", unset="auto")
    on = param.flag(False, "a switch")
    kind = param.choice("a", "a word", ["a", "b"])
    lags = param.integers([1, 2], "a list")
    weights = param.reals((), "another")

    def wire(self, wiring: rs.Wiring) -> None:
        wiring.one_way = True
        wiring.link(A, B)
        wiring.keeps_state, wiring.ends_early = self.check == "state", self.check == "early_end"
        self.table = np.zeros(3)
        self.notes: list[int] = []
        self.nested: dict[str, list[int]] = {"a": []}

    def plan(self, plan: rs.Plan) -> None:
        plan.bits[A], plan.duration = 50, 1000
        plan.listens[B] = Span(0, 50)

    def frame(self, node: rs.Node, bits: rs.Bits) -> None:
        arrays.append((bits, bits.tobytes()))
        if node.index == B:
            node.listen(node.plan.listens[B])
        elif self.check != "early_end":
            globals()[self.check](self, node)

    def heard(self, node: rs.Node, window: rs.Window) -> None:
        assert window.samples.dtype == np.complex64 and window.samples.shape == (50, node.lanes)
        arrays.append((window.samples, window.samples.tobytes()))
        if self.check == "state":
            node.state.at_b = True
        elif self.check == "early_end":
            early_end(self, node)
        node.deliver(window.samples.real < 0)
