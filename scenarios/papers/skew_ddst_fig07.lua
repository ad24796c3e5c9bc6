-- Bameri et al., Fig. 7: the setting of Fig. 5 under Jakes fading.
-- The first three values of doppler are the paper's, in which ddst-skew shows no floor; the fourth
-- brings one into view.
-- plot: ber --x snr_db --y bler
include("../reference/skew_ddst.lua", { code = "sp2", fading = "jakes" })

study {
    precision = 0.1, max_frames = 80000,
    sweep = { doppler = { 2e-5, 2e-4, 4e-4, 2e-3 }, snr_db = { 10, 15, 20, 25, 30, 35 } },
    cases = {
        { scheme = "ddst-skew", sp2_psk = { 5, 3 }, blocks = 8 },
        { scheme = "ddst-blind", sp2_psk = { 2, 3 }, blocks = 12 },
    },
}
