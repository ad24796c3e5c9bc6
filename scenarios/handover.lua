-- A vehicle reports to its ship, and is handed from relay to relay along a line of moorings.
-- Tied to the first relay, it is soon out of range.
local p = params {
    route = "free", -- or the name of the one relay to use
    source_level = 144, -- dB re 1 uPa at 1 m
}

medium { kind = "acoustic", sample_rate = "4 kHz", carrier = "24 kHz", wind = 5 }
links { tap_gains = { 1, 0.4 }, fading = "rician", k_factor = 10 }

local level = p.source_level
node { "ship", position = { -1000, 0, -10 }, source_level = level }
for i = 1, 4 do
    node { "R" .. i, position = { 1000 * (i - 1), 0, -60 }, source_level = level }
end
node {
    "vehicle",
    mobility = constant_velocity { from = { 0, 700, -40 }, velocity = { 2, 0, 0 } },
    source_level = level,
}

mesh { scheme = "zp-ofdm", min_snr_db = 12 }
routing { metric = "snr", update = "10 s" }
mac { fec = "conv", decisions = "soft", arq = "stop-and-wait" }

flow {
    "vehicle",
    "ship",
    arrivals = periodic { interval = "30 s" },
    deadline = "2 min",
    route = p.route ~= "free" and { "vehicle", p.route, "ship" } or nil,
}

-- Try: relaysim sql handover.db routes
study { duration = "30 min", replications = 4, sweep = { route = { "free", "R1" } } }
