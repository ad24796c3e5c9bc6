-- The detectors of jbd against an echo that changes within a frame, even with tracking.
-- In shallow water each path has a Doppler shift of its own. See docs/schemes/jbd.md.
local p = params { scheme = "jbd", detector = "track", speed = 0.5 } -- m/s

medium {
    kind = "acoustic", sample_rate = "4 kHz", carrier = "15 kHz", water_depth = 50, wind = 5,
    motion = "continuous",
}
node { "A", position = { 0, 0, -15 }, source_level = 175 }
node { "R", position = { 480, 30, -21 }, source_level = 175 }
node {
    "B", source_level = 175,
    mobility = constant_velocity { from = { 1000, 0, -30 }, velocity = { -p.speed, 0, 0 } },
}
links { channel = image_method { bottom = "silt" }, dynamic_range_db = 20 }

group {
    scheme = p.scheme, terminals = { "A", "B" }, relays = { "R" }, tracking = "resample",
    subcarriers = 256, blocks = 20, detector = p.detector,
}

study {
    frames = 20,
    sweep = { detector = { "blind", "fit", "track" }, speed = { 0, 0.5, 1.5, 2.5 } },
}
