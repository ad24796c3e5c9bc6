-- A grid of n nodes 1 km apart. Every other one sends to a node two hops away, every five minutes.
local p = params { n = 100, vehicle = false }

medium { sample_rate = 4000, carrier = 24000, wind = 5 }

local side = math.ceil(math.sqrt(p.n))
for i = 0, p.n - 1 do
    local x, y = i % side * 1000 + math.random(200), i // side * 1000 + math.random(200)
    node { "n" .. i, position = { x, y, -50 }, source_level = 144 }
end
if p.vehicle then
    local course = constant_velocity { from = { 0, 500, -20 }, velocity = { 2, 0, 0 } }
    node { "v", mobility = course, source_level = 144 }
end

mesh { scheme = "direct", modulation = "bpsk", block_length = 408, padding = 0, min_snr_db = 12 }
for i = 0, p.n - 1, 2 do
    local to = i + 2 * side + 1 < p.n and i + 2 * side + 1 or i - 2 * side
    flow { "n" .. i, "n" .. to, arrivals = poisson { rate = 1 / 300 } }
end

study { duration = "30 min", replications = 1 }
