"""The public C interface, for ctypes. Each struct has the name and members that its header gives
it, and a test compares their layouts."""
import ctypes as c
from ctypes import (c_bool, c_char_p, c_double, c_int, c_int64, c_size_t, c_uint32, c_uint64,
                    c_void_p)
from typing import Any

ABI_MAJOR, MAX_MEMBERS, MAX_METRICS, UNSET = 1, 34, 8, -2**31
OK, EINPUT, EPLUGIN = 0, 1, 4


def struct(name: str, /, **members: Any) -> Any:
    return type(name, (c.Structure,), {"_fields_": list(members.items())})


rs_error = struct("rs_error", status=c_int, message=c.c_char * 1024)
rs_span = struct("rs_span", start=c_int64, end=c_int64)
rs_stream = struct("rs_stream", key=c_uint32 * 4, branch=c_uint64, position=c_uint64)
rs_int_list = struct("rs_int_list", values=c.POINTER(c_int), count=c_size_t)
rs_real_list = struct("rs_real_list", values=c.POINTER(c_double), count=c_size_t)
rs_param = struct(
    "rs_param", name=c_char_p, type=c_int, offset=c_size_t, fallback=c_char_p, min=c_double,
    max=c_double, choices=c_char_p, help=c_char_p, unit=c_int, required=c_bool)
rs_group_info = struct(
    "rs_group_info", config=c_void_p, relays=c_int, members=c_int, sample_rate=c_double,
    names=c.POINTER(c_char_p), power=c.POINTER(c_double), noise=c.POINTER(c_double),
    carrier=c_double, wave_speed=c_double)
rs_metric = struct("rs_metric", name=c_char_p, kind=c_int, terms=c_int)
rs_wiring = struct(
    "rs_wiring", links=c_bool * MAX_MEMBERS * MAX_MEMBERS, antennas=c_int * MAX_MEMBERS,
    full_duplex=c_bool * MAX_MEMBERS, knows=c_int * MAX_MEMBERS, one_way=c_bool, reciprocal=c_bool,
    lanes=c_bool, error_floor=c_bool, metrics=rs_metric * MAX_METRICS, state_size=c_size_t,
    ends_early=c_bool, free_relay_power=c_bool, cancels=c_bool * MAX_MEMBERS * MAX_MEMBERS)
rs_link_info = struct(
    "rs_link_info", delay=c_int64, spread=c_int, tap_count=c_int, lags=c.POINTER(c_int),
    powers=c.POINTER(c_double), mean_gain=c_double, fading=c_int, k_factor=c_double,
    doppler=c_double, constant=c_bool, reciprocal=c_bool, main_tap=c_int, main_delay=c_int64,
    interpolated=c_bool, main_arrival=c_double, main_drift=c_double, doppler_spread=c_double)
rs_plan = struct(
    "rs_plan", duration=c_int64, bits=c_size_t * 2, blocks=c_size_t * 2, bits_per_symbol=c_int,
    subcarriers=c_int, first_subcarrier=c_int, sends=rs_span * MAX_MEMBERS,
    listens=rs_span * MAX_MEMBERS, schedule=c_void_p, dft_size=c_int)
rs_node = struct(
    "rs_node", index=c_int, antennas=c_int, lanes=c_size_t, group=c_void_p, plan=c_void_p,
    state=c_void_p)
rs_window = struct("rs_window", start=c_int64, count=c_size_t, tag=c_int, samples=c_void_p)
rs_coding = struct(
    "rs_coding", fec=c_int, interleave=c_bool, rate=c_int, iterations=c_int, ldpc=c_void_p)

P = c_void_p  # every pointer is passed as an address
Asking = c.CFUNCTYPE(c_int, P, P, P)
Telling = c.CFUNCTYPE(None, P, P, P)
Closing = c.CFUNCTYPE(None, P)
Releasing = c.CFUNCTYPE(None)
Hashing = c.CFUNCTYPE(c_uint64)
rs_plugin = struct(
    "rs_plugin", abi_major=c_uint32, struct_size=c_uint32, name=c_char_p, version=c_char_p,
    summary=c_char_p, citation=c_char_p, params=c.POINTER(rs_param), config_size=c_size_t,
    schedule_size=c_size_t, instance_size=c_size_t, wire=Asking, plan=Asking, open=Asking,
    close=Closing, frame=Telling, heard=Telling, theory=Telling, extension=P)
rs_bridged = struct(
    "rs_bridged", plugin=c.POINTER(rs_plugin), imports=c.POINTER(c_char_p), hash_globals=Hashing,
    release=Releasing)

# The result, then the arguments.
PROTOTYPES: dict[str, tuple[Any, ...]] = {
    "rs_plan_link": (P, P, c_int, c_int),
    "rs_plan_fading_blocks": (None, P, c_int, c_int, c_int64, c_int64, c_int),
    "rs_plan_warn": (None, P, P),
    "rs_theory_add": (None, P, c_int, c_char_p, c_int, c_char_p, c_double),
    "rs_send": (None, P, c_int64, P, c_size_t),
    "rs_listen": (None, P, c_int64, c_size_t, c_int),
    "rs_deliver": (None, P, P, c_size_t),
    "rs_deliver_soft": (None, P, P, c_size_t),
    "rs_end_frame": (None, P, c_int64),
    "rs_soft_wanted": (c_bool, P),
    "rs_node_stream": (rs_stream, P, c_char_p),
    "rs_frame_number": (c_int64, P),
    "rs_node_fail": (None, P, c_char_p),
    "rs_mean_gain": (c_double, P, c_int, c_int),
    "rs_known_link": (P, P, c_int, c_int),
    "rs_known_taps": (None, P, c_int, c_int, c_int, c_int64, P),
    "rs_known_pass": (None, P, c_int, c_int, P, rs_span, P, rs_span),
    "rs_metric_truth": (None, P, c_int, P, c_size_t),
    "rs_metric_estimate": (None, P, c_int, P, c_size_t),
    "rs_metric_values": (None, P, c_int, P, c_size_t),
    "rs_stream_bits": (c_uint64, P),
    "rs_stream_uniform": (c_double, P),
    "rs_modulation_bits": (c_int, c_int),
    "rs_modulate": (None, c_int, P, c_size_t, c_size_t, P),
    "rs_demodulate": (None, c_int, P, c_size_t, c_size_t, P),
    "rs_demap": (None, c_int, P, P, c_size_t, c_size_t, P),
    "rs_demap_scores": (None, c_int, P, c_size_t, P),
    "rs_ldpc_create": (c_int, c_int, P, P),
    "rs_ldpc_load": (c_int, c_char_p, P, P),
    "rs_ldpc_destroy": (None, P),
    "rs_coded_bits": (c_size_t, P, c_size_t),
    "rs_coder_create": (P, P, c_size_t),
    "rs_coder_destroy": (None, P),
    "rs_encode": (None, P, P, c_size_t, P),
    "rs_decode": (c_bool, P, P, c_size_t, P),
    "rs_decode_hard": (c_bool, P, P, c_size_t, P),
    "rs_crc_append": (None, P, c_size_t, c_int),
    "rs_python_main_gains": (None, P, c_int, c_int, rs_span, P),
    "rs_python_stream_word": (c_uint32, P),
}


class Host:
    """The host's calls. Each is looked up when first used, so the package imports without one."""

    def __getattr__(self, name: str) -> Any:
        if name not in PROTOTYPES:
            raise AttributeError(name)
        try:
            call = c.pythonapi[name]  # searches the whole process, and keeps the interpreter's lock
        except AttributeError:
            raise RuntimeError("this works only in a scheme that relaysim has loaded") from None
        call.restype, *call.argtypes = PROTOTYPES[name]
        setattr(self, name, call)
        return call


host = Host()
