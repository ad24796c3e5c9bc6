-- What soft decisions gain on one carrier, in each family's reference experiment.
-- A frame is one convolutional word, 64 bits in 140, and meets one Rayleigh fade on each link.
local p = params { scheme = "direct", snr_db = 20, decisions = "soft" }

if p.scheme == "pnc-xor" or p.scheme == "af" or p.scheme == "df" then
    medium { kind = "radio", sample_rate = 1e6, snr_db = p.snr_db }
    for _, name in ipairs { "A", "B", "R" } do node { name } end
    links { fading = "static" }
    group { scheme = p.scheme, terminals = { "A", "B" }, relays = "R", block_length = 140 }
elseif p.scheme == "ddst-skew" or p.scheme == "ddst-blind" then
    include("reference/skew_ddst.lua", { blocks = 71 })
elseif p.scheme:find("^ncdstc") or p.scheme:find("^ddst") then
    include("reference/ncdstc.lua", { blocks = 35 })
else
    include("reference/dlcstc.lua", { block_length = 70 })
end
mac { fec = "conv", word_bits = 64, decisions = p.decisions }
study { errors = 1000, max_frames = 20000 }
