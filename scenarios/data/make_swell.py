#!/usr/bin/env python3
"""Writes swell.mat, in the layout of the Underwater Acoustic Channel Library. It is no measurement:
four paths at two hydrophones, of which the later ones ride on a swell, and a drift of 0.3 m/s."""
import cmath
import math
import struct
import zlib

DELAY_RATE, TIME_RATE, CARRIER, DELAYS, RECEIVERS, TIMES = 8000, 16, 12000, 80, 2, 192
# Delay (ms), amplitude, swing of the delay (ms), its period (s), step between hydrophones (ms).
PATHS = [(1, 1, 0, 5, 0), (2.6, 0.7, 0.02, 3, 0.11), (4.9, 0.45, 0.06, 4, -0.23),
         (8, 0.3, 0.12, 6, 0.37)]
INT8, INT16, INT32, UINT32, DOUBLE, MATRIX, COMPRESSED = 1, 3, 5, 6, 9, 14, 15  # of elements
STRUCTURE, REAL, COMPLEX = 2, 6, 0x806  # of arrays


def tap(delay: int, receiver: int, time: float) -> complex:
    total = 0j
    for i, (mean, amplitude, swing, period, step) in enumerate(PATHS):
        at = 1e-3 * (mean + step * receiver + swing * math.sin(2 * math.pi * time / period + i))
        x = delay - at * DELAY_RATE
        pulse = math.cos(math.pi * x / 4) ** 2 if abs(x) < 2 else 0
        level = amplitude * (1 + 0.15 * i * math.sin(2 * math.pi * time / (period + 1) + receiver))
        total += 1000 * level * pulse * cmath.exp(-2j * math.pi * CARRIER * at)
    return total


def element(kind: int, data: bytes) -> bytes:
    return struct.pack("<II", kind, len(data)) + data + bytes(-len(data) % 8)


def matrix(name: str, flags: int, dims: tuple[int, ...], body: bytes) -> bytes:
    head = element(UINT32, struct.pack("<II", flags, 0))
    head += element(INT32, struct.pack(f"<{len(dims)}i", *dims)) + element(INT8, name.encode())
    return element(MATRIX, head + body)


def scalar(name: str, value: float) -> bytes:
    return matrix(name, REAL, (1, 1), element(DOUBLE, struct.pack("<d", value)))


taps = [tap(delay, receiver, i / TIME_RATE)
        for i in range(TIMES) for receiver in range(RECEIVERS) for delay in range(DELAYS)]
parts = b"".join(element(INT16, struct.pack(f"<{len(taps)}h", *(round(x) for x in part)))
                 for part in ([h.real for h in taps], [h.imag for h in taps]))
params = {"fs_delay": DELAY_RATE, "fs_time": TIME_RATE, "fc": CARRIER}
fields = struct.pack("<HHi", INT32, 4, 16)
fields += element(INT8, b"".join(name.encode().ljust(16, b"\0") for name in params))
fields += b"".join(scalar("", value) for value in params.values())
with open("swell.mat", "wb") as file:
    file.write(b"MATLAB 5.0 MAT-file, made from a formula by make_swell.py".ljust(124) + b"\0\1IM")
    for variable in (matrix("h_hat", COMPLEX, (DELAYS, RECEIVERS, TIMES), parts),
                     matrix("params", STRUCTURE, (1, 1), fields),
                     scalar("f_resamp", 1 + 0.3 / 1500), scalar("version", 1)):
        packed = zlib.compress(variable, 9)
        file.write(struct.pack("<II", COMPRESSED, len(packed)) + packed)
