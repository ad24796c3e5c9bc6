-- A channel played from a MATLAB file: zp-ofdm's bit error rate with one hydrophone and with two.
-- The file is no measurement: data/make_swell.py makes it from a formula, in the layout of the
-- Underwater Acoustic Channel Library. Put a real one in its place with --set file=...
local p = params {
    file = "data/swell.mat", start = "random", snr_db = 15, antennas = 1, duration = unset,
}

local sea = measured(p.file, { receiver = 1, start = p.start })
medium {
    kind = "acoustic", sample_rate = "4 kHz", carrier = sea.carrier, snr_db = p.snr_db,
    motion = "continuous",
}

node { "A", position = { 0, 0, -20 } }
node { "B", position = { 300, 0, -20 } }
link { "A", "B", channel = sea }

group {
    scheme = "zp-ofdm", terminals = { "A", "B" },
    subcarriers = 512, blocks = 4, antennas = p.antennas,
}

if p.duration then
    study { duration = p.duration, replications = 1 }
else
    study { frames = 200, sweep = { antennas = { 1, 2 }, snr_db = { 5, 10, 15, 20 } } }
end
