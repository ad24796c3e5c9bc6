-- Links that are nothing like the paper's: long delays, taps of their own, and unequal levels.
local p = params {
    scheme = "jbd", detector = unset, modulation = "qpsk", relay_gain = unset, code = unset,
    forgetting = unset, blocks = 12, cp1 = unset, relays = 2, guard = unset,
    noise = 0, level_db = 0, reciprocal = unset, fading = "static", doppler = unset,
    redrawn = false, cut = false, alike = false, back_delay = unset,
}

medium { kind = "acoustic", sample_rate = "8 kHz", noise = p.noise }
node { "A", power = 4 }
node { "B", power = 0.25, noise = 3 * p.noise }

links {
    fading = p.fading, doppler = p.doppler, reciprocal = p.reciprocal,
    tap_lags = { 0, 1, 2 }, tap_gains = { 1, 0.8, 0.6 },
}

local function delay(samples)
    local shortest, longest = samples .. " samples", samples + 300 .. " samples"
    return p.redrawn and random_delay { from = shortest, to = longest } or shortest
end

local relays = {}
for r = 1, p.relays do
    local relay, rank = "R" .. r, p.alike and 1 or r
    relays[r] = relay
    node { relay, power = 2 / rank, noise = 0.5 * p.noise }
    link {
        "A", relay, delay = delay(3000 + 37 * r), gain_db = p.level_db - 10 * rank,
        tap_lags = { 2, 5 + r }, tap_gains = { 1, -0.7 }, connected = not (p.cut and r == 1),
    }
    link { "B", relay, delay = delay(3090 - 11 * r), gain_db = p.level_db + 3 * rank }
end
if p.back_delay then link { "R1", "B", one_way = true, delay = delay(p.back_delay) } end

group {
    scheme = p.scheme, terminals = { "A", "B" }, relays = relays, subcarriers = 24,
    blocks = p.blocks, cp1 = p.cp1, modulation = p.modulation, relay_gain = p.relay_gain,
    detector = p.detector, forgetting = p.forgetting, code = p.code, guard_subcarriers = p.guard,
}
