-- A shallow harbour with image-method multipath: the harder the bed, the longer the echoes last.
local p = params { bottom = "silt", source_level = 146, scheme = "jbd" }

medium {
    kind = "acoustic",
    sample_rate = "4 kHz",
    carrier = "26 kHz",
    water_depth = 12,
    wind = 4,
    shipping = 1,
}

local level = p.source_level
node { "quay", position = { 0, 0, -4 }, source_level = level }
node { "relay", position = { 160, 30, -6 }, source_level = level }
node { "sensor", position = { 340, 0, -10 }, source_level = level }

-- Paths 25 dB below the strongest are left out. The rest flutter a little from frame to frame.
links {
    channel = image_method { bottom = p.bottom },
    dynamic_range_db = 25,
    fading = "rician",
    k_factor = 10,
}

group {
    scheme = p.scheme,
    terminals = { "quay", "sensor" },
    relays = { "relay" },
    subcarriers = 256,
    blocks = 20,
    detector = p.scheme == "jbd" and "fit" or nil, -- the blind one needs longer frames
}

study { frames = 200, sweep = { bottom = { "clay", "silt", "sand", "gravel" } } }
