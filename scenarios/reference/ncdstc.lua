-- The experiment of Alabed, Pesavento and Klein (2013): non-coherent space-time coding.
-- See docs/schemes/ncdstc.md.
local DEFAULTS = {
    scheme = "ncdstc-3phase", -- ncdstc-2phase, ddst-oneway, ddst-feedback
    snr_db = 30, -- the whole network's mean power, over the noise at one node
    modulation = "qpsk",
    relays = 2,
    blocks = 20,
    direct_link = false,
    protocol = "af",
    scaling = "unit",
    access = "simultaneous",
    encoding = "symbol",
    detector = "standard",
    mute_db = "off",
    relay_power = "average", -- or peak: not raised for the time that relays are silent
    fading = "static",
    doppler = 0, -- cycles per sample
    delay = 0, -- samples, on every link
    relay_skew = { 0 }, -- samples by which each relay sends late
}
local p = params(DEFAULTS)
local SAMPLE_RATE = 1e6

-- A node that sends for 1/n of the time has a boost of n.
local SCHEMES = {
    ["ncdstc-3phase"] = {
        terminal_boost = 3, relay_boost = 3,
        keys = { "direct_link", "protocol", "mute_db", "scaling", "encoding", "detector" },
    },
    ["ncdstc-2phase"] = {
        terminal_boost = 2, relay_boost = 2,
        keys = { "direct_link", "protocol", "mute_db", "access" },
    },
    ["ddst-oneway"] = { terminal_boost = 4, relay_boost = 2, keys = {} },
    ["ddst-feedback"] = { terminal_boost = 2, relay_boost = 2, keys = { "detector" } },
}

local function is(key, value)
    return tostring(p[key]):lower() == tostring(value)
end

local function refuse(key, wanted)
    error(("%s is %s; expected %s"):format(key, tostring(p[key]), wanted), 2)
end

local name = tostring(p.scheme):lower():gsub("_", "-")
local scheme = SCHEMES[name] or
    refuse("scheme", "ncdstc-3phase, ncdstc-2phase, ddst-oneway or ddst-feedback")
for _, key in ipairs { "snr_db", "doppler", "delay" } do
    if type(p[key]) ~= "number" then refuse(key, "a number") end
end
if math.abs(p.snr_db) > 250 then refuse("snr_db", "-250 to 250") end
if p.relays ~= 2 and p.relays ~= 4 then refuse("relays", "2 or 4") end
if p.delay < 0 or p.delay % 1 ~= 0 then refuse("delay", "whole samples, from 0") end
if not (is("relay_power", "average") or is("relay_power", "peak")) then
    refuse("relay_power", "average or peak")
end
if is("fading", "jakes") then
    if p.doppler < 0 or p.doppler >= 0.5 then refuse("doppler", "at least 0 and below 0.5") end
elseif not is("fading", "static") then
    refuse("fading", "static or jakes, as consecutive blocks must share a channel")
elseif p.doppler ~= 0 then
    refuse("doppler", "0 unless fading is jakes")
end

local keys = {
    scheme = name, terminals = { "A", "B" }, relays = {},
    modulation = p.modulation, blocks = p.blocks, relay_skew = p.relay_skew,
}
for _, key in ipairs(scheme.keys) do keys[key] = p[key] end
for _, other in pairs(SCHEMES) do
    for _, key in ipairs(other.keys) do
        if keys[key] == nil and not is(key, DEFAULTS[key]) then
            refuse(key, ("%s, as %s has no such choice"):format(DEFAULTS[key], name))
        end
    end
end

-- A, B and the relays together each spend a third of the power.
local third = 10 ^ (p.snr_db / 10) / 3
local terminal_boost = is("access", "alternating") and 4 or scheme.terminal_boost
local relay_boost = is("relay_power", "peak") and 1 or scheme.relay_boost

medium { kind = "radio", sample_rate = SAMPLE_RATE, noise = 1 }
links {
    fading = p.fading, doppler = is("fading", "jakes") and p.doppler * SAMPLE_RATE or nil,
    delay = p.delay .. " samples", reciprocal = true,
}
node { "A", power = terminal_boost * third }
node { "B", power = terminal_boost * third }
for r = 1, p.relays do
    keys.relays[r] = "R" .. r
    node { keys.relays[r], power = relay_boost * third / p.relays }
end
group(keys)
