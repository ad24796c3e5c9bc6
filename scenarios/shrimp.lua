-- zp-ofdm among snapping shrimp, with and without a code, over one path that does not fade.
local p = params { noise_alpha = 1.7, snr_db = 15, fec = "conv", decisions = "soft" }

medium { sample_rate = "4 kHz", carrier = "15 kHz", snr_db = p.snr_db, noise_alpha = p.noise_alpha }
node { "A", position = { 0, 0, -5 } }
node { "B", position = { 300, 0, -5 } }

group { scheme = "zp-ofdm", terminals = { "A", "B" } }
mac { fec = p.fec, decisions = p.fec ~= "none" and p.decisions or unset }
flow { "A", "B", arrivals = periodic { interval = "1 s" }, bytes = 32 }
study {
    duration = "500 s", replications = 8,
    sweep = { noise_alpha = { 2, 1.7, 1.4 } },
    cases = {
        { fec = "none" },
        { fec = "conv", decisions = "hard" },
        { fec = "conv", decisions = "soft" },
    },
}
