-- A modem link under a passing sonar. Carrier sense makes the sender wait out the pings.
local p = params { signal = "chirp", level_db = 175, access = "aloha" }

medium {
    sample_rate = "4 kHz", carrier = "15 kHz", water_depth = 40, wind = 5, motion = "continuous",
}
node { "A", position = { 0, 0, -20 }, source_level = 150 }
node { "B", position = { 600, 0, -25 } }
interferer {
    "sonar",
    mobility = constant_velocity { from = { -600, 900, -5 }, velocity = { 3, 0, 0 } },
    source_level = p.level_db, signal = p.signal,
    bursts = "random", burst_duration = "2 s", burst_interval = "8 s",
}
links { channel = image_method {} }

group { scheme = "zp-ofdm", terminals = { "A", "B" } }
mac { access = p.access, fec = "conv" }
flow { "A", "B", arrivals = poisson { rate = 0.2 }, bytes = 32 }
study { duration = "10 min", replications = 8 }
