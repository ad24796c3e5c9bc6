-- Two rings of sensors report to a sink, and the inner one forwards for the outer.
-- That costs it several times the energy. Under ALOHA some frames collide and are repeated.
local p = params {
    access = "scheduled",
    interval = 300, -- s between a sensor's reports, on average
    source_level = 144, -- dB re 1 uPa at 1 m
}

medium { kind = "acoustic", sample_rate = "4 kHz", carrier = "24 kHz", wind = 5 }
links { tap_gains = { 1, 0.4 }, fading = "rician", k_factor = 10 }

node { "sink", position = { 0, 0, -10 }, source_level = p.source_level }
for ring, count in ipairs { 4, 8 } do
    for i = 1, count do
        local name, angle = ("ab"):sub(ring, ring) .. i, 2 * math.pi * (i - ring / 2) / count
        local x, y = 1000 * ring * math.cos(angle), 1000 * ring * math.sin(angle)
        node { name, position = { x, y, -60 }, source_level = p.source_level }
        flow { name, "sink", arrivals = poisson { rate = 1 / p.interval }, bytes = 24 }
    end
end

mesh { scheme = "zp-ofdm", min_snr_db = 12 }
mac { fec = "conv", decisions = "soft", arq = "stop-and-wait", access = p.access }

-- Try: relaysim sql sensors.db load, and relaysim plot sensors.db map
study { duration = "1 h", replications = 4, sweep = { access = { "scheduled", "aloha" } } }
