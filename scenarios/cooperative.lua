-- Cooperative diversity: errors and outage of af and df with 1 to 3 relays, in Rayleigh fading.
local p = params {
    scheme = "af",
    relays = 1,
    direct = true,
    combining = "mrc", -- or "best"
    modulation = "bpsk",
    rate = 0.5, -- bit/s/Hz, for the outage
    snr_db = 10,
}

medium { kind = "radio", sample_rate = "1 MHz", snr_db = p.snr_db }

node { "S" }
node { "D" }
local relays = {}
for r = 1, p.relays do
    relays[r] = "R" .. r
    node { relays[r] }
end

links { fading = "static" }

group {
    scheme = p.scheme,
    terminals = { "S", "D" },
    relays = relays,
    direct = p.direct,
    combining = p.combining,
    modulation = p.modulation,
    rate = p.rate,
}

study {
    frames = 100000,
    sweep = { scheme = { "af", "df" }, relays = { 1, 2, 3 }, snr_db = { 0, 4, 8, 12 } },
}
