-- The experiment of Bameri et al. (2018): differential relaying with echo cancellation.
-- See docs/schemes/skew_ddst.md.
local p = params {
    scheme = "ddst-skew", -- or ddst-blind
    snr_db = 20, -- A's power in a sample, over the noise at one antenna
    code = "real2",
    relays = unset, -- as many as the code takes
    antennas = unset, -- 2 for ddst-skew, 1 for ddst-blind
    modulation = "bpsk",
    sp2_psk = { 5, 3 },
    spatial = "block_j",
    zeta = 1,
    blocks = 25,
    window = 0,
    refine = 0,
    detector = "differential",
    forgetting = 0.8,
    power_b = 1, -- relative to A's, as is relay_power
    relay_power = { 1 }, -- one value for all relays or one each, as for antennas and delays
    delays = { 0 }, -- samples between a relay and either terminal
    fading = "static",
    doppler = 0, -- cycles per sample
    direct_link = false,
}
local SAMPLE_RATE = 1e6

local function need(holds, message)
    if not holds then error(message, 2) end
end

local function word(value)
    return (tostring(value):lower():gsub("_", "-"))
end

local function within(value, low, high)
    return type(value) == "number" and value >= low and value < high
end

local scheme, fading = word(p.scheme), word(p.fading)
local size = ({ real2 = 2, real4 = 4, alamouti = 2, sp2 = 4 })[word(p.code)]
need(scheme == "ddst-skew" or scheme == "ddst-blind", "scheme must be ddst-skew or ddst-blind")
need(size, "code must be real2, real4, alamouti or sp2")
need(p.relays == unset or p.relays == size, ("relays must be %d for %s"):format(size, p.code))
need(within(p.snr_db, -250, 250), "snr_db must be a number between -250 and 250")
need(type(p.power_b) == "number" and p.power_b > 0, "power_b must be a number above 0")
need(p.direct_link == false, "direct_link must be false, as both terminals send at once")
need(fading == "static" or fading == "jakes", "fading must be static or jakes")
need(within(p.doppler, 0, 0.5), "doppler must be at least 0 and below 0.5 cycles per sample")
need(p.doppler == 0 or fading == "jakes", "doppler needs fading = jakes")

local function of_relay(key, r)
    local values = list(p[key])
    need(#values == 1 or #values == size, ("%s needs 1 value or %d"):format(key, size))
    return values[#values == 1 and 1 or r]
end

local power, relays = 10 ^ (p.snr_db / 10), {}
medium { kind = "radio", sample_rate = SAMPLE_RATE, noise = 1 }
links {
    fading = fading, doppler = fading == "jakes" and p.doppler * SAMPLE_RATE or nil,
    reciprocal = true,
}
node { "A", power = power }
node { "B", power = p.power_b * power }
for r = 1, size do
    local share, delay = of_relay("relay_power", r), of_relay("delays", r)
    need(type(share) == "number" and share > 0, "relay_power must be numbers above 0")
    need(within(delay, 0, math.huge) and delay % 1 == 0, "delays must be whole samples, from 0")
    relays[r] = "R" .. r
    node { relays[r], power = share * power }
    link { "A", relays[r], delay = delay .. " samples" }
    link { "B", relays[r], delay = delay .. " samples" }
end

local keys = {
    scheme = scheme, terminals = { "A", "B" }, relays = relays, code = p.code,
    modulation = p.modulation, sp2_psk = p.sp2_psk, blocks = p.blocks, detector = p.detector,
    forgetting = p.forgetting,
}
if scheme == "ddst-skew" then
    need(p.window == 0 and p.refine == 0, "window and refine need scheme = ddst-blind")
    keys.antennas, keys.spatial, keys.zeta = p.antennas, p.spatial, p.zeta
else
    need(word(p.spatial) == "block-j" and p.zeta == 1, "spatial and zeta need scheme = ddst-skew")
    for r = 1, size do
        need(p.antennas == unset or of_relay("antennas", r) == 1, "antennas is 1 for ddst-blind")
    end
    keys.window, keys.refine = p.window, p.refine
end
group(keys)
