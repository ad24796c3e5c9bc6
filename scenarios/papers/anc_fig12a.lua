-- Salim and Duman (2015), Fig. 12(a): pairwise errors of anc-fd under correlated block fading.
-- The Hamming distances are 2 and 4. The Doppler shift is 0.01 cycles in a block of 136 samples.
-- plot: metric --y pep --x snr_db --y-label "Pairwise error probability"
local p = params { pep_blocks = { 0 } }

local declare_group = group
function group(keys) -- luacheck: ignore 121
    keys.pep_blocks = p.pep_blocks
    declare_group(keys)
end
include("../reference/anc.lua", {
    scheme = "anc-fd", fading = "bem", doppler = 0.01 / 136, modulation = "bpsk",
    relay_noise = false, tap_lags = { 0, 1, 2 }, tap_gains = { 1, 0.8, 0.6 }, delay_2b = 145,
})

study {
    frames = 8000,
    cases = { { pep_blocks = { 0 } }, { pep_blocks = { 0, 9 } } },
    sweep = { snr_db = { 0, 4, 8, 12, 16, 20 } },
}
