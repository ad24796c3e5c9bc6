-- Salim and Duman (2015), Fig. 12(b): pairwise errors of anc-hd under independent block fading.
-- The Hamming distances are 2, 4 and 6.
-- plot: metric --y pep --x snr_db --y-label "Pairwise error probability"
include("anc_fig12a.lua", { scheme = "anc-hd", fading = "block", doppler = 0 })

study {
    cases = {
        { pep_blocks = { 0 } }, { pep_blocks = { 0, 9 } }, { pep_blocks = { 0, 1, 2, 3, 4 } },
    },
}
