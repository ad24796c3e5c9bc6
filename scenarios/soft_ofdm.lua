-- Soft against hard decisions for the OFDM relay schemes, under the convolutional code.
local p = params { scheme = "anc-hd", detector = unset, decisions = "soft", snr_db = 12 }

medium { kind = "acoustic", sample_rate = "3 kHz", snr_db = p.snr_db }
for _, name in ipairs { "A", "B", "R1", "R2" } do node { name } end
links { tap_lags = { 0, 3, 7, 12 }, tap_gains = { 1, 0.8, 0.6, 0.4 }, fading = "static" }
if p.scheme == "anc-hd" or p.scheme == "anc-fd" then link { "R2", "B", delay = "170 samples" } end

group {
    scheme = p.scheme, terminals = { "A", "B" }, relays = { "R1", "R2" },
    modulation = "qpsk", blocks = 20, detector = p.detector,
}
mac { fec = "conv", decisions = p.decisions, word_bits = 256 }

study { frames = 300, sweep = { decisions = { "hard", "soft" } } }
