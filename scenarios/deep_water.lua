-- A deep link through a sound-speed profile: a seabed station reaches a drifting buoy by a relay.
local p = params { range = 6000, source_level = 180, scheme = "jbd" }

local profile = sound_speed_profile("data/deep_water.csv")

medium {
    kind = "acoustic",
    sample_rate = "2 kHz",
    carrier = "9 kHz",
    sound_speed = profile,
    water_depth = 4000,
    absorption = "francois_garrison",
    temperature = 4,
    wind = 7,
}

local level = p.source_level
node { "station", position = { 0, 0, -3950 }, source_level = level }
node { "relay", position = { p.range / 2, 0, -2000 }, source_level = level }
node {
    "buoy",
    mobility = drift { from = { p.range, 0, -40 }, current = { 0.15, 0.05 }, sigma = 0.05 },
    source_level = level,
}

-- Steep paths in deep water spread spherically. At range=30000 the buoy is in a shadow zone.
links { spreading = 2, fading = "rician", k_factor = 10 }

group { scheme = p.scheme, terminals = { "station", "buoy" }, relays = { "relay" }, blocks = 40 }
mac { fec = "conv", arq = "selective-repeat" }

flow { "station", "buoy", arrivals = periodic { interval = "1 min" }, bytes = 100 }

study { duration = "1 h", replications = 4 }
