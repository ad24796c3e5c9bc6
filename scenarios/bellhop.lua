-- A channel from a Bellhop arrivals file: the bit error rate of two hops against source level.
local p = params { source_level = 160, scheme = "jbd" }

medium { kind = "acoustic", sample_rate = "4 kHz", carrier = "12 kHz", wind = 5 }

local level = p.source_level
node { "A", position = { -1000, 0, -50 }, source_level = level }
node { "relay", position = { 0, 0, -20 }, source_level = level }
node { "B", position = { 1500, 0, -50 }, source_level = level }

-- The file's source is the relay. It gives each path's gain, and its delay after the first.
links { dynamic_range_db = 20, fading = "rician", k_factor = 10 }
link { "relay", "A", channel = bellhop("data/shelf.arr", { depth = 50, range = 1000 }) }
link { "relay", "B", channel = bellhop("data/shelf.arr", { depth = 50, range = 1500 }) }

group {
    scheme = p.scheme,
    terminals = { "A", "B" },
    relays = { "relay" },
    subcarriers = 512,
    blocks = 20,
    detector = p.scheme == "jbd" and "fit" or nil, -- the blind one needs longer frames
}

study { frames = 100, sweep = { source_level = { 150, 155, 160, 165, 170 } } }
