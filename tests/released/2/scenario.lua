-- One relay without fading, for released-2 or released-2-py.
local p = params { scheme = "released-2", snr_db = 8 }

medium { kind = "acoustic", sample_rate = "4 kHz", snr_db = p.snr_db }

-- Each hop is 200 samples.
node { "A", position = { 0, 0, -20 } }
node { "R", position = { 75, 0, -20 } }
node { "B", position = { 150, 0, -20 } }

links { fading = "none" }
group { scheme = p.scheme, terminals = { "A", "B" }, relays = { "R" } }

study { duration = "3 min", replications = 1 }
