"""Relaying schemes for relaysim, in Python. Start with `Scheme`.

Times are whole samples from the start of the frame. The host may run several independent frames at
once, so the last axis of every array is the lane, and the one before it is the sample or the bit.
"""
from . import param
from ._arrays import Bits, Reals, Samples
from .coding import Code, crc_append, crc_matches
from .constellation import Constellation, demap_scores
from .node import Node, Window
from .ofdm import Ofdm
from .plan import (A, B, Fading, Group, Knows, Link, Metric, Plan, Refusal, Span, Theory, Wiring,
                   partner, relay)
from .scheme import Scheme

__all__ = [
    "A", "B", "Bits", "Code", "Constellation", "Fading", "Group", "Knows", "Link", "Metric", "Node",
    "Ofdm", "Plan", "Reals", "Refusal", "Samples", "Scheme", "Span", "Theory", "Window", "Wiring",
    "crc_append", "crc_matches", "demap_scores", "param", "partner", "relay",
]
