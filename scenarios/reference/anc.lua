-- The experiment of Salim and Duman (2015): delay-tolerant analog network coding.
-- See docs/schemes/anc.md. Delays and lags are in samples.
local p = params {
    scheme = "anc-hd", -- or anc-fd, anc-stbc, anc-ofdm
    snr_db = 20,
    modulation = "qpsk",
    relays = 2,
    subcarriers = 64,
    blocks = 10,
    cp = "auto",
    tap_lags = { 5, 8, 11, 21, 60 },
    tap_gains = { 0.6667, 0.4, 0.5333, 0.2667, 0.2 },
    delay_a1 = 0, delay_a2 = 0, -- A to R1, R2
    delay_b1 = 48, delay_b2 = 56, -- B to R1, R2
    delay_1b = 0, delay_2b = 286, -- R1, R2 to B
    delay_1a = "auto", delay_2a = "auto", -- R1, R2 to A; auto is the same as to B
    fading = "static", -- or block, bem, jakes
    doppler = 0, -- cycles per sample, for bem and jakes
    est_error = 0,
    relay_noise = true,
    subcarrier_diversity = false,
    ici_passes = 0,
    equal_rate = true,
    baseline_cp = "common",
}

local function expect(key, holds, expectation)
    if not holds then
        error(("%s is %s; expected %s"):format(key, tostring(p[key]), expectation), 2)
    end
end

local function one_of(key, names)
    local name = tostring(p[key]):lower()
    expect(key, (", " .. names .. ","):find(", " .. name .. ",", 1, true), "one of " .. names)
    return name
end

local function delay(key, auto)
    local samples = auto and p[key] == "auto" and p[auto] or p[key]
    local whole = type(samples) == "number" and math.tointeger(samples)
    expect(key, whole and whole >= 0, "a whole number of samples, 0 or more")
    return whole .. " samples"
end

local scheme = one_of("scheme", "anc-fd, anc-hd, anc-stbc, anc-ofdm")
local fading = one_of("fading", "static, block, bem, jakes")
expect("relays", p.relays == 2, "2")
expect("snr_db", type(p.snr_db) == "number", "a number")
expect("doppler", type(p.doppler) == "number" and p.doppler >= 0, "cycles per sample, 0 or more")
expect("relay_noise", type(p.relay_noise) == "boolean", "true or false")

-- The paper's SNR is that of both paths, over the noise of the terminal and of the relays.
local noise = 2 / (p.relay_noise and 3 or 1) * 10 ^ (-p.snr_db / 10)
local sample_rate = 3000
medium { kind = "acoustic", sample_rate = sample_rate, noise = noise }

node { "A" }
node { "B" }
node { "R1", noise = p.relay_noise and noise or 0 }
node { "R2", noise = p.relay_noise and noise or 0 }

links {
    tap_lags = p.tap_lags,
    tap_gains = p.tap_gains,
    fading = fading,
    doppler = (fading == "bem" or fading == "jakes") and p.doppler * sample_rate or nil,
    reciprocal = false,
}
for r = 1, 2 do
    local relay = "R" .. r
    link { "A", relay, one_way = true, delay = delay("delay_a" .. r) }
    link { "B", relay, one_way = true, delay = delay("delay_b" .. r) }
    link { relay, "B", one_way = true, delay = delay("delay_" .. r .. "b") }
    link { relay, "A", one_way = true, delay = delay("delay_" .. r .. "a", "delay_" .. r .. "b") }
end

group {
    scheme = scheme,
    terminals = { "A", "B" },
    relays = { "R1", "R2" },
    relay_gain = "fixed",
    modulation = p.modulation,
    subcarriers = p.subcarriers,
    blocks = p.blocks,
    cp = p.cp,
    est_error = p.est_error,
    subcarrier_diversity = p.subcarrier_diversity,
    ici_passes = p.ici_passes,
    equal_rate = p.equal_rate,
    baseline_cp = p.baseline_cp,
}
