#!/usr/bin/env python3
"""Writes swell.mat, in the layout of the Underwater Acoustic Channel Library. It is no measurement:
four paths at two hydrophones, of which the later ones ride on a swell, and a drift of 0.3 m/s."""
import cmath
import math
import struct
import zlib

DELAY_RATE, TIME_RATE, CARRIER, DELAYS, RECEIVERS, TIMES = 8000, 16, 12000, 80, 2, 192
# Delay (ms), amplitude, swing of the delay (ms), its period (s), and the step between hydrophones (ms).
PATHS = [(1, 1, 0, 5, 0), (2.6, 0.7, 0.02, 3, 0.11), (4.9, 0.45, 0.06, 4, -0.23), (8, 0.3, 0.12, 6, 0.37)]


def tap(delay, receiver, time):
    total = 0
    for i, (at, amplitude, swing, period, step) in enumerate(PATHS):
        at = 1e-3 * (at + step * receiver + swing * math.sin(2 * math.pi * time / period + i))
        x = delay - at * DELAY_RATE
        pulse = math.cos(math.pi * x / 4) ** 2 if abs(x) < 2 else 0
        level = amplitude * (1 + 0.15 * i * math.sin(2 * math.pi * time / (period + 1) + receiver))
        total += 1000 * level * pulse * cmath.exp(-2j * math.pi * CARRIER * at)
    return total


def element(kind, data):
    return struct.pack("<II", kind, len(data)) + data + bytes(-len(data) % 8)


def matrix(name, flags, dims, body):
    head = element(6, struct.pack("<II", flags, 0)) + element(5, struct.pack(f"<{len(dims)}i", *dims))
    return element(14, head + element(1, name.encode()) + body)


def scalar(name, value):
    return matrix(name, 6, (1, 1), element(9, struct.pack("<d", value)))


taps = [tap(d, m, i / TIME_RATE) for i in range(TIMES) for m in range(RECEIVERS) for d in range(DELAYS)]
parts = b"".join(element(3, struct.pack(f"<{len(taps)}h", *(round(part(h)) for h in taps)))
                 for part in (lambda h: h.real, lambda h: h.imag))
params = {"fs_delay": DELAY_RATE, "fs_time": TIME_RATE, "fc": CARRIER}
fields = struct.pack("<HHi", 5, 4, 16) + element(1, b"".join(k.encode().ljust(16, b"\0") for k in params))
with open("swell.mat", "wb") as file:
    file.write(b"MATLAB 5.0 MAT-file, made from a formula by make_swell.py".ljust(124) + b"\0\1IM")
    for variable in (matrix("h_hat", 0x806, (DELAYS, RECEIVERS, TIMES), parts),
                     matrix("params", 2, (1, 1), fields + b"".join(scalar("", v) for v in params.values())),
                     scalar("f_resamp", 1 + 0.3 / 1500), scalar("version", 1)):
        packed = zlib.compress(variable, 9)
        file.write(struct.pack("<II", 15, len(packed)) + packed)
