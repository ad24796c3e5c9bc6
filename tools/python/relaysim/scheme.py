"""The four steps of a scheme. As <relaysim/plugin.h>."""
import abc
from typing import Iterable

from ._arrays import Bits
from .node import Node, Window
from .plan import Group, Plan, Theory, Wiring


class Scheme(abc.ABC):
    """NAME.py derives `class Scheme` from this. The first line of its docstring is its summary, and
    its parameters are class attributes made by `relaysim.param`.

    In every frame each node has a new `self`. It starts with what `wire` and `plan` have set, its
    arrays read-only, and takes whatever the node must remember until the frame ends. For longer,
    there is Node.state.
    """
    version = "0"
    citation: str | None = None  # authors, title, journal
    group: Group

    @abc.abstractmethod
    def wire(self, wiring: Wiring) -> None:
        """Once: states the links, radios and knowledge that the scheme needs, and builds its
        tables, or raises Refusal."""

    @abc.abstractmethod
    def plan(self, plan: Plan) -> None:
        """Whenever the links change: states the frame, or raises Refusal."""

    @abc.abstractmethod
    def frame(self, node: Node, bits: Bits) -> None:
        """At each node, at sample 0. `bits` is [bit, lane], and empty where there are no data."""

    @abc.abstractmethod
    def heard(self, node: Node, window: Window) -> None:
        """A window that the node asked for has closed."""

    def theory(self, plan: Plan) -> Iterable[Theory]:
        """Optional: yields the closed forms and bounds that hold for this plan."""
        return ()
