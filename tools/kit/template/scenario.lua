-- The BER curve of @NAME@:  relaysim run scenario.lua --plugin-path .
local p = params { snr_db = 20, fading = "static" }

medium { kind = "acoustic", sample_rate = "4 kHz", snr_db = p.snr_db }

-- R is nearly midway, so that most of a block from A overlaps one from B there.
node { "A", position = { 0, 0, -20 } }
node { "R", position = { 747, 0, -20 } }
node { "B", position = { 1500, 0, -20 } }

links { fading = p.fading }
group { scheme = "@NAME@", terminals = { "A", "B" }, relays = { "R" } }

study { sweep = { snr_db = { 0, 5, 10, 15, 20, 25, 30 } }, frames = 10000 }
