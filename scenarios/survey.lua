-- A vehicle surveys in lanes past two relays, and reports to its ship under a link budget.
local p = params {
    scheme = "anc-hd",
    source_level = 143, -- dB re 1 uPa at 1 m
    speed = 2, -- m/s
    wind = 6, -- m/s
}

medium { kind = "acoustic", sample_rate = "4 kHz", carrier = "24 kHz", wind = p.wind }

-- Four lanes of 800 m, 100 m apart, that lead away from the relays.
local lanes = {}
for lane = 0, 3 do
    local x, side = 1100 + 100 * lane, lane % 2 == 0 and -400 or 400
    table.insert(lanes, { x, side, -70 })
    table.insert(lanes, { x, -side, -70 })
end

local level = p.source_level
node { "ship", position = { 0, 0, -8 }, source_level = level }
node { "vehicle", mobility = waypoints { points = lanes, speed = p.speed }, source_level = level }
node { "R1", position = { 750, 250, -40 }, source_level = level }
node { "R2", position = { 800, -250, -40 }, source_level = level }

links { tap_gains = { 1, 0.5, 0.3 }, fading = "rician", k_factor = 3 }


-- Under a link budget all hear each other, which anc-hd survives only with these two options.
local options = p.scheme == "anc-hd" or nil
group {
    scheme = p.scheme,
    terminals = { "ship", "vehicle" },
    relays = { "R1", "R2" },
    blocks = 20,
    stagger_relays = options,
    cancel_direct = options,
}
mac { fec = "conv", arq = "selective-repeat" }

flow { "vehicle", "ship", name = "reports", arrivals = periodic { interval = "20 s" }, bytes = 96 }
flow { "ship", "vehicle", name = "orders", arrivals = poisson { rate = "1 /min" }, bytes = 16 }

-- Try: relaysim check survey.lua --at "25 min"
study { duration = "30 min", replications = 4 }
