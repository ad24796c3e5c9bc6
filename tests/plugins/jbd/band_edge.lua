-- Still nodes, one path and next to no noise. At 375.1875 m a delay ends in half a sample.
local p = params {
    scheme = "jbd", motion = "continuous", distance = 375.1875, subcarriers = 64, guard = "auto",
    relay_gain = unset,
}
medium { sample_rate = 4000, carrier = 15000, snr_db = 60, motion = p.motion }
node { "A", position = { -p.distance, 0, -20 } }
node { "B", position = { p.distance, 0, -20 } }
node { "R1", position = { 0, 0, -20 } }
local relays = { "R1" }
if p.scheme:find("^anc") then
    node { "R2", position = { 0, 0.75, -20 } }
    relays[2] = "R2"
end
group {
    scheme = p.scheme, terminals = { "A", "B" }, relays = relays, blocks = 40,
    subcarriers = p.subcarriers, guard_subcarriers = p.guard, relay_gain = p.relay_gain,
}
