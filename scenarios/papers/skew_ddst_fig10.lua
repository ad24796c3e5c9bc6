-- Bameri et al., Fig. 10: Alamouti's code at equal rates.
-- A round of ddst-skew is half as long again, so 8psk matches qpsk and 64psk matches 16psk. The
-- paper shows 5 and 30 dB only.
-- plot: ber --x snr_db --y bler --theory none
include("../reference/skew_ddst.lua", { code = "alamouti" })

study {
    precision = 0.05, max_frames = 1000000,
    sweep = { snr_db = { 5, 10, 15, 20, 25, 30 } },
    cases = {
        { scheme = "ddst-skew", modulation = "8psk", blocks = 16 },
        { scheme = "ddst-blind", modulation = "qpsk", blocks = 25 },
        { scheme = "ddst-skew", modulation = "64psk", blocks = 16 },
        { scheme = "ddst-blind", modulation = "16psk", blocks = 25 },
    },
}
