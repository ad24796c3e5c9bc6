-- A moving vehicle and a buoy, 6 km apart in shallow water, exchange packets through a relay.
-- No node is given a channel, and all hear each other. See docs/at-sea.md.
local p = params {
    scheme = "jbd", -- or "oneway-af"
    source_level = 176, -- dB re 1 uPa at 1 m, or 3.3 W
    speed = 1.5, -- m/s, towards the buoy
    relay = true, -- false tries the direct link, with a zp-ofdm modem each way
}

medium {
    kind = "acoustic", sample_rate = "4 kHz", carrier = "25 kHz", water_depth = 50, wind = 5,
    motion = "continuous",
}
node { "buoy", position = { 0, 0, -15 }, source_level = p.source_level }
node {
    "vehicle", source_level = p.source_level,
    mobility = constant_velocity { from = { 6000, 0, -30 }, velocity = { -p.speed, 0, 0 } },
}
links { channel = image_method { bottom = "silt" }, dynamic_range_db = 20, fading = "static" }

if p.relay then
    node { "relay", position = { 2900, 200, -20 }, source_level = p.source_level }
    group {
        scheme = p.scheme, terminals = { "buoy", "vehicle" }, relays = "relay",
        modulation = "bpsk", subcarriers = 256, blocks = 24,
        detector = p.scheme == "jbd" and "track" or nil,
        tracking = "resample", tracking_error = "1 cm/s",
    }
else
    group { scheme = "zp-ofdm", terminals = { "vehicle", "buoy" }, modulation = "bpsk" }
    group { scheme = "zp-ofdm", terminals = { "buoy", "vehicle" }, modulation = "bpsk" }
end

mac { fec = "conv", decisions = "soft", arq = "selective-repeat" }

-- The last three minutes are left for retransmissions.
flow {
    "vehicle", "buoy", name = "telemetry", arrivals = periodic { interval = 15 }, bytes = 64,
    stop = "5 min",
}
flow {
    "buoy", "vehicle", name = "commands", arrivals = poisson { rate = 0.05 }, bytes = 16,
    stop = "5 min",
}

study { duration = "8 min", replications = 6 }
