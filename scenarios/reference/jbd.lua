-- The experiment of Salim and Duman (2016): differential OFDM with blind echo removal.
-- See docs/schemes/jbd.md.
local p = params {
    scheme = "jbd", -- jbd, jbd-dstc, relay-select, oneway-af, ddst-feedback
    snr_db = 20,
    snr_def = "effective", -- effective: end to end at unit gains; hop: 1 / noise
    modulation = "qpsk",
    relays = 2,
    code = "alamouti", -- for jbd-dstc and ddst-feedback
    detector = "blind",
    forgetting = 0,
    blocks = 200,
    subcarriers = 64,
    tap_amplitudes = { 1, 0.8, 0.6 },
    delay_ar = { 5, 3 }, -- samples to R1, R2, ...; each list repeats as needed
    delay_br = { 14, 9 },
    delay_ra = "same",
    delay_rb = "same",
    cp1 = "auto",
    cp2 = "auto",
    reciprocal = true,
    relay_gain = "fixed",
    relay_power = 1,
    fading = "static",
    direct_link = false,
}

local function expect(holds, key, wanted)
    if holds then return end
    local shown = {}
    for i, item in ipairs(list(p[key])) do shown[i] = tostring(item) end
    error(("%s is %s; expected %s"):format(key, table.concat(shown, ","), wanted), 2)
end

local function choice(key, names, context)
    local given = tostring(p[key]):lower():gsub("_", "-")
    for _, name in ipairs(names) do
        if given == name then return name end
    end
    expect(false, key, table.concat(names, " or ") .. (context or ""))
end

local function is_count(value)
    return type(value) == "number" and value >= 0 and value % 1 == 0
end

local DETECTORS = {
    ["oneway-af"] = { "blind", "coherent" },
    ["ddst-feedback"] = { "blind", "standard" },
}
local scheme = choice("scheme", { "jbd", "jbd-dstc", "relay-select", "oneway-af", "ddst-feedback" })
local detectors = DETECTORS[scheme] or { "blind", "genie", "coherent", "fit" }
local detector = choice("detector", detectors, " with " .. scheme)
local code = choice("code", { "alamouti", "real2", "real4" })
local snr_def = choice("snr_def", { "effective", "hop" })
choice("fading", { "static" }, ", as in the paper")
expect(p.direct_link == false, "direct_link", "false, as in the paper")
expect(type(p.reciprocal) == "boolean", "reciprocal", "true or false")
expect(type(p.snr_db) == "number" and math.abs(p.snr_db) < 290, "snr_db", "a number within 290 dB")
expect(is_count(p.relays) and p.relays >= 1 and p.relays <= 32, "relays", "1 to 32")
expect(type(p.relay_power) == "number" and p.relay_power > 0, "relay_power", "a number above 0")
expect(scheme ~= "ddst-feedback" or p.forgetting == 0, "forgetting", "0 with ddst-feedback")

local function delays_of(key, same)
    if same and tostring(p[key]):lower() == "same" then return same end
    local given, delays = list(p[key]), {}
    for i = 1, math.max(#given, 1) do
        expect(is_count(given[i]), key, "whole numbers of samples, from 0")
    end
    for r = 1, p.relays do delays[r] = given[(r - 1) % #given + 1] end
    return delays
end

local up = { A = delays_of("delay_ar"), B = delays_of("delay_br") }
local down = { A = delays_of("delay_ra", up.A), B = delays_of("delay_rb", up.B) }

if detector == "blind" and (scheme == "jbd" or scheme == "relay-select") then
    local why = ", as the blind detector of " .. scheme .. " needs reciprocal links"
    expect(p.reciprocal, "reciprocal", "true" .. why)
    for r = 1, p.relays do
        expect(down.A[r] == up.A[r], "delay_ra", "the same as delay_ar" .. why)
        expect(down.B[r] == up.B[r], "delay_rb", "the same as delay_br" .. why)
    end
end

local function prefix(key, delays)
    if tostring(p[key]):lower() ~= "auto" then return p[key] end
    local longest = math.max(math.max(table.unpack(delays.A)), math.max(table.unpack(delays.B)))
    return #list(p.tap_amplitudes) + longest
end

-- With R relays of unit gain, a terminal hears its partner R times and the noise R + 1 times.
local share = snr_def == "effective" and p.relays / (p.relays + 1) or 1
medium { kind = "acoustic", sample_rate = "8 kHz", noise = share * 10 ^ (-p.snr_db / 10) }

local lags, relays = {}, {}
for i = 1, #list(p.tap_amplitudes) do lags[i] = i - 1 end
links {
    tap_lags = lags, tap_gains = p.tap_amplitudes, fading = "static", reciprocal = p.reciprocal,
}

node { "A" }
node { "B" }
for r = 1, p.relays do
    relays[r] = "R" .. r
    node { relays[r], power = p.relay_power }
    for _, terminal in ipairs { "A", "B" } do
        link { terminal, relays[r], one_way = true, delay = up[terminal][r] .. " samples" }
        link { relays[r], terminal, one_way = true, delay = down[terminal][r] .. " samples" }
    end
end

local keys = {
    scheme = scheme, terminals = { "A", "B" }, relays = relays,
    modulation = p.modulation, subcarriers = p.subcarriers, blocks = p.blocks,
    cp1 = prefix("cp1", up), cp2 = prefix("cp2", down), window = "unshifted",
    relay_gain = p.relay_gain,
}
if scheme == "ddst-feedback" then
    keys.scheme, keys.code = "ddst-feedback-ofdm", code
else
    keys.detector, keys.forgetting = detector, p.forgetting
end
if scheme == "jbd-dstc" then
    -- The paper uses the real codes for its pairwise error experiment, and for nothing else.
    keys.code, keys.pep = code, code ~= "alamouti"
end
group(keys)
