"""What a scheme can do at its node. As <relaysim/node.h>, whose rules the host enforces."""
from operator import index
from types import SimpleNamespace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from . import _abi, streams
from ._abi import host
from ._arrays import Samples, expect_shape, packed, packed_bits
from .plan import Knows, Link, Plan, Span, Wiring, link_info, read_link


class Window(NamedTuple):
    start: int
    tag: int  # as given to Node.listen
    samples: Samples  # [sample, lane], or [antenna, sample, lane]; yours to change and to keep

    @property
    def span(self) -> Span:
        return Span(self.start, self.start + self.samples.shape[-2])


class Node:
    """One member of the group during one frame. Its methods work only in its own steps."""
    __slots__ = ("index", "antennas", "lanes", "plan", "_wiring", "_state", "_address",
                 "_generators")

    def __init__(self, node: Any, plan: Plan, wiring: Wiring,
                 state: SimpleNamespace | None) -> None:
        self.index: int = node.index  # A, B or relay(r)
        self.antennas: int = node.antennas
        self.lanes: int = node.lanes
        self.plan = plan
        self._wiring = wiring
        self._state = state
        self._address = 0
        self._generators: dict[str, np.random.Generator] = {}

    def _open(self) -> int:
        if not self._address:
            raise RuntimeError("this is another node, or one of an earlier frame")
        return self._address

    def _antenna_axis(self, member: int) -> tuple[int, ...]:
        return (self._wiring.antennas[member],) if member in self._wiring.antennas else ()

    def send(self, start: int, samples: ArrayLike) -> None:
        """Sends [sample, lane] or [antenna, sample, lane] from `start` on. That is now or later,
        and not before the end of the node's previous block."""
        block = packed(samples, np.complex64, "samples")
        count = expect_shape(block, self._antenna_axis(self.index), self.lanes, "samples")
        host.rs_send(self._open(), index(start), block.ctypes.data, count)

    def listen(self, span: Span, tag: int = 0) -> None:
        """Asks for `heard` at the span's end, with all that reached the node in it, plus noise."""
        start, end = span
        host.rs_listen(self._open(), index(start), max(index(end - start), 0), index(tag))

    def deliver(self, bits: ArrayLike) -> None:
        """Hands over the next of the partner's bits as decided here, as [bit, lane]."""
        decided = packed_bits(bits)
        count = expect_shape(decided, (), self.lanes, "bits")
        host.rs_deliver(self._open(), decided.ctypes.data, count)

    def deliver_soft(self, ratios: ArrayLike) -> None:
        """In place of `deliver`: ln(P(0) / P(1)) as [bit, lane]."""
        decided = packed(ratios, np.float32, "ratios")
        count = expect_shape(decided, (), self.lanes, "ratios")
        host.rs_deliver_soft(self._open(), decided.ctypes.data, count)

    def end_frame(self, time: int) -> None:
        """Needs wiring.ends_early. Calls off every block and window that has not begun, at every
        member, and ends the frame at `time`. This is feedback that is free and never lost."""
        if not self._wiring.ends_early:
            raise PermissionError("to end a frame early, `wire` must set wiring.ends_early")
        host.rs_end_frame(self._open(), index(time))

    @property
    def state(self) -> SimpleNamespace:
        """Needs wiring.keeps_state. Takes any attributes, and lasts from frame to frame at this
        node. It has none when a replication starts."""
        if self._state is None:
            raise PermissionError("to use node.state, `wire` must set wiring.keeps_state")
        return self._state

    @property
    def soft_wanted(self) -> bool:
        """Whether a decoder will use ratios from this frame."""
        return bool(host.rs_soft_wanted(self._open()))

    @property
    def frame_number(self) -> int:
        """That of lane 0, within the replication."""
        return int(host.rs_frame_number(self._open()))

    def random(self, purpose: str = "", *, each_frame: bool = True) -> np.random.Generator:
        """A stream keyed by the seed, the replication, this node, `purpose` and the frame. Without
        `each_frame`, every frame draws the same numbers: those of rs_node_stream."""
        key = f"{purpose}, frame {self.frame_number}" if each_frame else purpose
        if key not in self._generators:
            self._generators[key] = streams.generator(self._open(), key)
        return self._generators[key]

    # Knowledge of the link between two members; the node need not be one of them.

    def mean_gain(self, sender: int, receiver: int) -> float:
        """The long-term mean of the link's power gain; 0 if there is none. Needs no knowledge."""
        return float(host.rs_mean_gain(self._open(), sender, receiver))

    def _known(self, sender: int, receiver: int, needed: Knows) -> Any:
        """The host would refuse as well, but could not name the line."""
        if self._wiring.knows.get(self.index, Knows.NOTHING) < needed:
            raise PermissionError("undeclared knowledge; the wiring must give this node "
                                  f"Knows.{needed.name}")
        address = host.rs_known_link(self._open(), index(sender), index(receiver))
        return link_info(address, sender, receiver)

    def link(self, sender: int, receiver: int) -> Link:
        """Needs Knows.DELAYS."""
        return read_link(self._known(sender, receiver, Knows.DELAYS))

    def taps(self, sender: int, receiver: int, time: int, *, arriving: bool = False) -> Samples:
        """Needs Knows.TAPS. The gains met by the sample sent at `time`, or of those `arriving`
        then, as [tap, lane]. Any axes of antennas come first: the receiver's, then the sender's."""
        count = self._known(sender, receiver, Knows.TAPS).tap_count
        antennas = self._antenna_axis(receiver) + self._antenna_axis(sender)
        gains = np.zeros((*antennas, count, self.lanes), np.complex64)
        host.rs_known_taps(self._open(), sender, receiver, arriving, index(time), gains.ctypes.data)
        return gains

    def main_gain(self, sender: int, receiver: int, sent: Span) -> Samples:
        """Needs Knows.TAPS. The main tap, between first antennas, for each sample sent in the span,
        as [sample, lane]. It is read-only."""
        start, count = index(sent[0]), index(sent[1] - sent[0])
        distinct = 1 if self._known(sender, receiver, Knows.TAPS).constant else count
        gains = np.zeros((distinct, self.lanes), np.complex64)
        host.rs_python_main_gains(self._open(), sender, receiver,
                                  _abi.rs_span(start, start + distinct), gains.ctypes.data)
        return np.broadcast_to(gains, (count, self.lanes))

    def through(self, sender: int, receiver: int, start: int, samples: ArrayLike,
                window: Span) -> Samples:
        """Needs Knows.TAPS. What a block sent from `start` on would bring to the receiver's window,
        through the link as this node knows it."""
        self._known(sender, receiver, Knows.TAPS)
        block = packed(samples, np.complex64, "samples")
        count = expect_shape(block, self._antenna_axis(sender), self.lanes, "samples")
        span = _abi.rs_span(*window)
        shape = (*self._antenna_axis(receiver), span.end - span.start, self.lanes)
        heard = np.zeros(shape, np.complex64)
        host.rs_known_pass(self._open(), sender, receiver, block.ctypes.data,
                           _abi.rs_span(start, start + count), heard.ctypes.data, span)
        return heard

    # Metrics. Each call appends [value, lane]; the host scores them when the frame ends.

    def _log(self, call: Any, metric: str, values: ArrayLike, dtype: type[Any]) -> None:
        if metric not in self._wiring.metrics:
            raise LookupError(f"the wiring declares no metric {metric!r}")
        array = packed(values, dtype, "values")
        call(self._open(), list(self._wiring.metrics).index(metric), array.ctypes.data,
             expect_shape(array, (), self.lanes, "values"))

    def truth(self, metric: str, values: ArrayLike) -> None:
        self._log(host.rs_metric_truth, metric, values, np.complex64)

    def estimate(self, metric: str, values: ArrayLike) -> None:
        self._log(host.rs_metric_estimate, metric, values, np.complex64)

    def record(self, metric: str, values: ArrayLike) -> None:
        """For Metric.PROBABILITY and Metric.MEAN, which have no truth."""
        self._log(host.rs_metric_values, metric, values, np.float32)
