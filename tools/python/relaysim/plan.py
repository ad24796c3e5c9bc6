"""What a scheme is told, and what it states, before a frame runs. As <relaysim/plan.h>."""
import ctypes
import enum
import functools
import sys
from dataclasses import dataclass
from operator import index
from typing import Any, Literal, NamedTuple

from . import _abi
from ._abi import host

A, B = 0, 1  # the terminals, as members of the group; one-way data go from A to B


def relay(number: int) -> int:
    """The member that is this relay, counted from 0."""
    return 2 + number


def partner(terminal: int) -> int:
    return 1 - terminal


class Refusal(Exception):
    """Raise it in `wire` or `plan` for parameters or links that the scheme cannot work with."""


class Span(NamedTuple):
    start: int
    end: int  # excluded

    @property
    def length(self) -> int:
        return self.end - self.start

    def shifted(self, samples: int) -> "Span":
        return Span(self.start + samples, self.end + samples)


class Group(NamedTuple):
    """What every node may always know."""
    relays: int
    members: int
    sample_rate: float  # Hz
    names: tuple[str, ...]  # by member
    power: tuple[float, ...]  # by member: nominal, over all its antennas
    noise: tuple[float, ...]  # by member: the variance at each antenna; may be 0
    carrier: float  # Hz; 0 if the medium states none
    wave_speed: float  # m/s


class Knows(enum.IntEnum):
    NOTHING = 0
    DELAYS = 1  # the delays and tap lags of the group's links
    TAPS = 2  # their gains too


class Metric(enum.IntEnum):
    """The first three compare `Node.estimate` with `Node.truth`; the others take `Node.record`."""
    ERROR_DB = 0  # the mean of -10 log10 |e - x|^2, for each position apart
    SINR_DB = 1  # each estimate is a fitted sum of `terms` true values, and a rest
    PAIRWISE = 2  # the share of runs of `terms` values whose sum of Re(e conj(x)) is negative
    PROBABILITY = 3  # the share of values that are 1
    MEAN = 4


class Wiring:
    """Starts with no links, one antenna each, half duplex, and no knowledge."""
    __slots__ = ("links", "antennas", "full_duplex", "knows", "one_way", "reciprocal", "lanes",
                 "error_floor", "keeps_state", "ends_early", "free_relay_power", "cancels",
                 "metrics")

    def __init__(self) -> None:
        self.links: set[tuple[int, int]] = set()  # (sender, receiver); (n, n) is a node's own echo
        # By member. The arrays of a member named here have a first axis of antennas.
        self.antennas: dict[int, int] = {}
        self.full_duplex: set[int] = set()
        self.knows: dict[int, Knows] = {}
        self.one_way = False  # only A has data
        self.reciprocal = False  # links are reciprocal unless the script says otherwise
        self.lanes = True  # if false, the last axis always has the length 1
        self.error_floor = False  # with these parameters, errors remain even without noise
        self.keeps_state = False  # it uses Node.state, and so needs study { duration }
        self.ends_early = False  # it may call Node.end_frame, and so runs in one lane
        self.free_relay_power = False  # relays may send above their nominal power, unwarned
        self.cancels: set[tuple[int, int]] = set()  # unwired links that it deals with, unwarned
        self.metrics: dict[str, tuple[Metric, int]] = {}

    def link(self, sender: int, receiver: int, *, both_ways: bool = False) -> None:
        self.links.add((sender, receiver))
        if both_ways:
            self.links.add((receiver, sender))

    def metric(self, name: str, kind: Metric, terms: int = 0) -> None:
        if len(self.metrics) == _abi.MAX_METRICS:
            raise ValueError(f"a scheme has at most {_abi.MAX_METRICS} metrics")
        self.metrics[name] = (Metric(kind), index(terms))


class Fading(enum.IntEnum):
    NONE = 0
    STATIC = 1  # one draw for each frame
    BLOCK = 2  # one draw for each block; see Plan.fading_blocks
    BEM = 3  # a basis expansion over the blocks
    JAKES = 4  # changes with every sample


@dataclass(frozen=True, slots=True)
class Link:
    """A link during one frame. A sample sent at t arrives at t + delay + lag, for each lag."""
    delay: int
    spread: int  # the largest lag
    lags: tuple[int, ...]  # ascending
    powers: tuple[float, ...]  # the mean of |gain|^2 for each tap
    mean_gain: float  # their sum; 0 for a link that is cut
    fading: Fading
    k_factor: float  # steady over scattered power
    doppler: float  # the largest shift, in cycles per sample
    constant: bool  # the gains do not change within the frame
    reciprocal: bool  # the opposite link has the same gains, up to a positive factor
    main_tap: int  # the tap of the greatest mean power
    main_delay: int  # delay plus its lag
    interpolated: bool  # continuous motion spreads each path over many taps
    main_arrival: float  # by the strongest path, t arrives at t + main_arrival + t main_drift
    main_drift: float
    doppler_spread: float  # the rms width of the Doppler spectrum, in cycles per sample


def link_info(address: int | None, sender: int, receiver: int) -> Any:
    if not address:
        raise LookupError(f"the link from member {sender} to member {receiver} was not wired; "
                          f"`wire` needs wiring.link({sender}, {receiver})")
    return _abi.rs_link_info.from_address(address)


def read_link(info: Any) -> Link:
    return Link(info.delay, info.spread, tuple(info.lags[:info.tap_count]),
                tuple(info.powers[:info.tap_count]), info.mean_gain, Fading(info.fading),
                info.k_factor, info.doppler, info.constant, info.reciprocal, info.main_tap,
                info.main_delay, info.interpolated, info.main_arrival, info.main_drift,
                info.doppler_spread)


@functools.cache
def format_of_call_site(file: str, line: int) -> Any:
    """The host tells warnings apart by the address of their format."""
    return ctypes.create_string_buffer(b"%s")


class Plan:
    """The frame. Nodes can read it, but only `plan` and `theory` can call its methods."""
    __slots__ = ("duration", "bits", "blocks", "bits_per_symbol", "subcarriers", "first_subcarrier",
                 "dft_size", "sends", "listens", "_address")

    def __init__(self, members: int) -> None:
        self.duration = 0  # every window has closed by then; if left at 0, the end of `listens`
        self.bits = [0, 0]  # by terminal: the data bits that it sends
        self.blocks = [1, 1]  # by terminal: equal runs of those bits, for the block error rate
        # Optional, for errors by subcarrier: symbol s is on first_subcarrier + s % subcarriers.
        self.bits_per_symbol = self.subcarriers = self.first_subcarrier = 0
        self.dft_size = 0  # optional: subcarriers are numbered modulo this
        # By member, from its first sample to its last. If all are empty, any time will do.
        self.sends = [Span(0, 0)] * members
        self.listens = [Span(0, 0)] * members
        self._address = 0

    def _open(self) -> int:
        if not self._address:
            raise RuntimeError("only `plan` and `theory` may call this; a node has Node.link")
        return self._address

    def link(self, sender: int, receiver: int) -> Link:
        address = host.rs_plan_link(self._open(), sender, receiver)
        return read_link(link_info(address, sender, receiver))

    def has_link(self, sender: int, receiver: int) -> bool:
        """True of every wired link and, with `overhearing`, of others."""
        return bool(host.rs_plan_link(self._open(), sender, receiver))

    def fading_blocks(self, sender: int, receiver: int, origin: int, period: int,
                      count: int) -> None:
        """Block fading changes when the sender's clock reaches origin + i period, and a basis
        expansion spans `count` periods."""
        host.rs_plan_fading_blocks(self._open(), sender, receiver, origin, period, count)

    def warn(self, text: str) -> None:
        """Tells the user that an assumption does not hold. Each call site speaks once."""
        caller = sys._getframe(1)
        site = format_of_call_site(caller.f_code.co_filename, caller.f_lineno)
        host.rs_plan_warn(self._open(), site, text.encode())


class Theory(NamedTuple):
    """A closed form or bound, which plots draw beside the results."""
    receiver: int
    quantity: str  # "ber", "bler", a metric's name, or another
    value: float
    name: str = "theory"  # labels the curve
    kind: Literal["exact", "upper bound", "lower bound", "approximation"] = "exact"
