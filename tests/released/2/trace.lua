-- The scenario of trace.db.gz: small, with rows in nearly every view.
local p = params { source_level = 150 }
medium {
    kind = "acoustic", sample_rate = "4 kHz", carrier = "24 kHz", water_depth = 40, wind = 5,
    motion = "continuous",
}
local function modem(name, x, y)
    node { name, position = { x, y, -20 }, source_level = p.source_level }
end
modem("sink", 0, 0)
modem("hop", 300, 0)
modem("R", 450, 40)
node {
    "vehicle", source_level = p.source_level,
    mobility = constant_velocity { from = { 600, 0, -30 }, velocity = { -0.1, 0, 0 } },
}
modem("S", 0, 90000)
modem("M", 200, 90000)
modem("D", 400, 90000)
interferer { "pump", position = { 100, 900, -5 }, source_level = 110, signal = "noise" }
links { channel = image_method { bottom = "silt" }, dynamic_range_db = 6, fading = "static" }

group { scheme = "zp-ofdm", terminals = { "hop", "sink" }, subcarriers = 256, blocks = 1 }
group {
    scheme = "jbd", terminals = { "vehicle", "hop" }, relays = "R", modulation = "bpsk",
    subcarriers = 32, blocks = 12, tracking = "resample",
}
group { scheme = "df", terminals = { "S", "D" }, relays = "M", pilots = 64 }
mac { fec = "conv", decisions = "soft", arq = "selective-repeat", transmit_power = 2 }
flow { "vehicle", "sink", arrivals = periodic { interval = 4 }, bytes = 8 }
flow { "S", "D", arrivals = poisson { rate = 0.3 }, bytes = 4 }
study { duration = 10, replications = 2, trace = "blocks", sweep = { source_level = { 140, 155 } } }
