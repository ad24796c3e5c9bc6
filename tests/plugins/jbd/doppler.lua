-- Doppler of `hz` at 25 dB: one shift, as B draws away, or a Jakes spread on every link.
local p = params {
    scheme = "jbd", relays = 1, blocks = 40, modulation = "qpsk", detector = unset,
    ici_passes = unset, kind = "shift", hz = 0, tracking = unset,
}
local shift = p.kind == "shift"
medium {
    sample_rate = 4000, carrier = 15000, sound_speed = 1500, snr_db = 25,
    motion = shift and "continuous" or "held",
}
node { "A", position = { 0, 0, -20 } }
local velocity = { shift and p.hz / 10 or 0, 0, 0 }
node { "B", mobility = constant_velocity { from = { 1000, 0, -20 }, velocity = velocity } }
local relays = {}
for r = 1, p.relays do
    relays[r] = "R" .. r
    node { relays[r], position = { 500, 30 * (r - 1), -20 } }
end
links {
    fading = shift and "static" or "jakes", doppler = not shift and p.hz or nil,
    tap_lags = { 0, 1, 2 }, tap_gains = { 1, 0.8, 0.6 },
}
group {
    scheme = p.scheme, terminals = { "A", "B" }, relays = relays, blocks = p.blocks,
    modulation = p.modulation, detector = p.detector, ici_passes = p.ici_passes,
    tracking = p.tracking,
}
