-- A vehicle carries data home from three sensors that are far out of everyone's range.
-- Its lap sets the latency: twice the speed halves it.
local p = params {
    speed = 2, -- m/s
    source_level = 144, -- dB re 1 uPa at 1 m
}

medium { kind = "acoustic", sample_rate = "4 kHz", carrier = "24 kHz", wind = 5 }
links { tap_gains = { 1, 0.4 }, fading = "rician", k_factor = 10 }

local level = p.source_level
node { "base", position = { 0, 0, -10 }, source_level = level }
for i, at in ipairs { { 6000, 0, -80 }, { 6000, 6000, -80 }, { 0, 6000, -80 } } do
    node { "s" .. i, position = at, source_level = level }
    flow { "s" .. i, "base", arrivals = periodic { interval = "10 min" }, stop = "10 h" }
end

local lap = { { 500, 500, -50 }, { 5500, 500, -50 }, { 5500, 5500, -50 }, { 500, 5500, -50 } }
node {
    "vehicle",
    mobility = waypoints { points = lap, speed = p.speed, loop = true },
    source_level = level,
}

mesh { scheme = "zp-ofdm", min_snr_db = 12 }
routing { update = "30 s" }
mac { fec = "conv", decisions = "soft", arq = "selective-repeat" }

-- Try: relaysim plot collector.db latency --separate
study { duration = "16 h", replications = 2, sweep = { speed = { 2, 4 } } }
