"""The functions of an rs_plugin, for one class. Every argument is an address of the host's, and no
exception may leave them."""
import copy
import ctypes
import functools
from operator import index
from types import SimpleNamespace
from typing import Any, Callable, Iterable, get_args, get_type_hints

import numpy as np

from . import _abi
from ._abi import host
from ._arrays import copied
from ._faults import describe, encoded
from .coding import Code
from .constellation import Constellation
from .node import Node, Window
from .param import SLOT, Param
from .plan import Group, Knows, Link, Plan, Refusal, Span, Theory, Wiring
from .scheme import Scheme

THEORY_KINDS = get_args(get_type_hints(Theory)["kind"])  # in the order of rs_theory_kind
CONSTANT = (int, float, complex, str, bytes, type(None), np.generic, Group, Link, Constellation,
            Code)


@functools.cache
def static_text(text: str) -> bytes:
    return text.encode()


def read_group(info: Any) -> Group:
    count = info.members
    return Group(info.relays, count, info.sample_rate,
                 tuple(name.decode(errors="replace") for name in info.names[:count]),
                 tuple(info.power[:count]), tuple(info.noise[:count]), info.carrier,
                 info.wave_speed)


def key_of(info: Any) -> int:
    """A group itself may move, and those of a mesh share their config."""
    return ctypes.addressof(info.names.contents)


def write_wiring(wiring: Wiring, members: int, out: Any) -> None:
    ends = [member for link in wiring.links | wiring.cancels for member in link]
    for member in *ends, *wiring.antennas, *wiring.full_duplex, *wiring.knows:
        if not 0 <= member < members:
            raise ValueError(f"the wiring names member {member}; the group has 0 to {members - 1}")
    for sender, receiver in wiring.links:
        out.links[sender][receiver] = True
    for sender, receiver in wiring.cancels:
        out.cancels[sender][receiver] = True
    for member in range(members):
        out.antennas[member] = wiring.antennas.get(member, 1)
        out.full_duplex[member] = member in wiring.full_duplex
        out.knows[member] = Knows(wiring.knows.get(member, Knows.NOTHING))
    for flag in "one_way", "reciprocal", "lanes", "error_floor", "ends_early", "free_relay_power":
        setattr(out, flag, getattr(wiring, flag))
    out.state_size = bool(wiring.keeps_state)  # one byte, which tells whether the node has begun
    for metric, (name, (kind, terms)) in zip(out.metrics, wiring.metrics.items()):
        metric.name, metric.kind, metric.terms = static_text(name), kind, terms


def whole(number: Any, what: str) -> int:
    if not hasattr(number, "__index__") or not -2**62 < number < 2**62:
        raise ValueError(f"plan.{what} has {number!r}; expected a whole number")
    return index(number)


def write_plan(plan: Plan, out: Any) -> None:
    """Also turns its lists into tuples, as all nodes share them."""
    for name in "sends", "listens":
        spans = tuple(Span(whole(start, name), whole(end, name))
                      for start, end in getattr(plan, name))
        setattr(plan, name, spans)
        getattr(out, name)[:len(spans)] = spans
    for name in "bits", "blocks":
        counts = tuple(whole(count, name) for count in getattr(plan, name))
        setattr(plan, name, counts)
        getattr(out, name)[:] = counts
    plan.duration = plan.duration or max(span.end for span in plan.listens)
    for name in "duration", "bits_per_symbol", "subcarriers", "first_subcarrier", "dft_size":
        setattr(out, name, whole(getattr(plan, name), name))


def frozen(value: Any) -> bool:
    """Whether nodes may share it. An array is made read-only to that end."""
    if isinstance(value, np.ndarray):
        value.flags.writeable = False
        return not value.dtype.hasobject
    return isinstance(value, CONSTANT) or (isinstance(value, tuple) and all(map(frozen, value)))


class Snapshot:
    """A `self` as a step left it. Its copies share nothing that can change."""

    def __init__(self, scheme: Scheme) -> None:
        self.original = scheme
        changing = {name: value for name, value in vars(scheme).items() if not frozen(value)}
        # The usual case, for which deepcopy is needlessly slow.
        self.lists = [name for name, value in changing.items()
                      if type(value) is list and all(map(frozen, value))]
        self.others = {name: value for name, value in changing.items() if name not in self.lists}

    def copy(self) -> Scheme:
        scheme = object.__new__(type(self.original))
        names = vars(scheme)
        names.update(vars(self.original))
        for name in self.lists:
            names[name] = names[name].copy()
        if self.others:
            names.update(copy.deepcopy(self.others, {id(self.original): scheme}))
        return scheme


class Steps:
    def __init__(self, kind: type[Scheme], params: dict[str, Param[Any]], file: str) -> None:
        self.kind, self.params, self.file = kind, params, file
        # By the host's addresses, which it fills anew before it uses one again.
        self.wired: dict[int, tuple[Snapshot, Wiring]] = {}  # by group
        self.planned: dict[int, tuple[Snapshot, Plan, Wiring]] = {}  # by rs_plan
        self.running: dict[int, tuple[Scheme, Node, int, int]] = {}  # by instance; with its keys
        self.states: dict[int, SimpleNamespace] = {}  # by node->state
        self.theory_untried: set[int] = set()  # groups

    def answer(self, err: int, step: Callable[..., None], *addresses: int) -> int:
        try:
            step(*addresses)
            return _abi.OK
        except Refusal as refusal:
            status, message = _abi.EINPUT, str(refusal)
        except BaseException as error:
            status, message = _abi.EPLUGIN, describe(error, self.file)
        out = _abi.rs_error.from_address(err)
        out.status, out.message = status, encoded(message)[:1023]
        return status

    def wire(self, group: int, wiring: int, err: int) -> int:
        return self.answer(err, self.run_wire, group, wiring)

    def plan(self, group: int, plan: int, err: int) -> int:
        return self.answer(err, self.run_plan, group, plan)

    def run_wire(self, group: int, out: int) -> None:
        info = _abi.rs_group_info.from_address(group)
        scheme, wiring = self.kind(), Wiring()
        scheme.group = read_group(info)
        for slot, (name, param) in enumerate(self.params.items()):
            setattr(scheme, name, param.read(info.config + slot * SLOT))
        scheme.wire(wiring)
        wiring = copy.deepcopy(wiring)  # the sizes of arrays rest on it, so it must not change
        write_wiring(wiring, info.members, _abi.rs_wiring.from_address(out))
        self.wired[key_of(info)] = Snapshot(scheme), wiring
        self.theory_untried.add(key_of(info))

    def run_plan(self, group: int, out: int) -> None:
        info = _abi.rs_group_info.from_address(group)
        wired, wiring = self.wired[key_of(info)]
        scheme, plan = wired.copy(), Plan(info.members)
        plan._address = out
        try:
            scheme.plan(plan)
        finally:
            plan._address = 0
        write_plan(plan, _abi.rs_plan.from_address(out))
        self.planned[out] = Snapshot(scheme), plan, wiring
        if key_of(info) in self.theory_untried:  # here, where an exception can reach the host
            self.theory_untried.remove(key_of(info))
            self.closed_forms(out)

    def closed_forms(self, address: int) -> Iterable[tuple[int, bytes, int, bytes, float]]:
        planned, plan, _ = self.planned[address]
        plan._address = address
        try:
            return [(index(form.receiver), form.quantity.encode(), THEORY_KINDS.index(form.kind),
                     form.name.encode(), float(form.value))
                    for form in planned.copy().theory(plan) or ()]
        finally:
            plan._address = 0

    def theory(self, group: int, plan: int, theory: int) -> None:
        try:
            for form in self.closed_forms(plan):
                host.rs_theory_add(theory, *form)
        except BaseException as error:
            host.rs_plan_warn(plan, b"its theory failed: %s", encoded(describe(error, self.file)))

    def state_at(self, address: int) -> SimpleNamespace:
        begun = ctypes.c_bool.from_address(address)
        if not begun:
            begun.value, self.states[address] = True, SimpleNamespace()
        return self.states[address]

    def frame(self, instance: int, address: int, bits: int | None) -> None:
        try:
            info = _abi.rs_node.from_address(address)
            planned, plan, wiring = self.planned[info.plan]
            state = self.state_at(info.state) if info.state else None
            scheme, node = planned.copy(), Node(info, plan, wiring, state)
            self.running[instance] = scheme, node, info.plan, info.state
            count = _abi.rs_plan.from_address(info.plan).bits[node.index] if bits else 0
            data = copied(bits or 0, (count, node.lanes), np.uint8)
            act(scheme.frame, node, address, data)
        except BaseException as error:
            self.fail(address, error)

    def heard(self, instance: int, address: int, window: int) -> None:
        try:
            scheme, node, _, _ = self.running[instance]
            info = _abi.rs_window.from_address(window)
            shape = (*node._antenna_axis(node.index), info.count, node.lanes)
            samples = copied(info.samples, shape, np.complex64)
            act(scheme.heard, node, address, Window(info.start, info.tag, samples))
        except BaseException as error:
            self.fail(address, error)

    def fail(self, node: int, error: BaseException) -> None:
        host.rs_node_fail(node, b"%s", ctypes.c_char_p(encoded(describe(error, self.file))))

    def close(self, instance: int) -> None:
        if instance in self.running:
            _, _, plan, state = self.running.pop(instance)
            self.planned.pop(plan, None)
            self.states.pop(state, None)


def act(step: Callable[[Node, Any], None], node: Node, address: int, given: Any) -> None:
    node._address = address
    try:
        step(node, given)
    finally:
        node._address = 0
