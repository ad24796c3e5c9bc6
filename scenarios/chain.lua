-- Ten kilometres of water, crossed in one to five hops.
-- Each node sends with the same power, so more hops are stronger ones. Too few lose packets, and
-- each one more adds a frame to the latency.
local p = params {
    hops = 5,
    source_level = 152, -- dB re 1 uPa at 1 m
    access = "scheduled",
    arq = "none",
}

medium { kind = "acoustic", sample_rate = "4 kHz", carrier = "12 kHz", wind = 5 }
links { tap_gains = { 1, 0.5, 0.3 }, tap_lags = { 0, 3, 7 }, fading = "rician", k_factor = 3 }

for i = 0, p.hops do
    node { "n" .. i, position = { 10000 * i / p.hops, 0, -50 }, source_level = p.source_level }
end
for i = 1, p.hops do
    group { scheme = "zp-ofdm", terminals = { "n" .. i - 1, "n" .. i } }
    if p.arq ~= "none" then -- a way back for the acknowledgements
        group { scheme = "zp-ofdm", terminals = { "n" .. i, "n" .. i - 1 } }
    end
end

mac { fec = "conv", decisions = "soft", access = p.access, arq = p.arq }
flow { "n0", "n" .. p.hops, arrivals = periodic { interval = "30 s" }, bytes = 32 }

-- Try: relaysim plot chain.db metric --y delivery_ratio
study { duration = "20 min", replications = 4, sweep = { hops = { 1, 2, 3, 4, 5 } } }
