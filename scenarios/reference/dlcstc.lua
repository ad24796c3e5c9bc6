-- The experiment of Liu, Xia and Zhang (2013): space-time codes from full-duplex relays.
-- See docs/schemes/dlcstc.md.
-- Delays are in samples. A key that does not apply to the scheme is ignored.
local p = params {
    -- or dlcstc-loop, dlcstc-hd, selfcode, direct, toeplitz, crosstalk-cancel
    scheme = "dlcstc-crosstalk",
    snr_db = 20, -- Es/N0 of one link
    snr_relay_db = unset, snr_dest_db = unset, -- snr_db
    modulation = "qpsk",
    block_length = 20,
    blocks = 1,
    padding = unset, -- 6 for dlcstc-crosstalk and dlcstc-loop, else 3
    relay_delay = unset, -- 2; selfcode 1
    code_length = 3,
    sr_delay_max = unset, -- 1; selfcode 0
    rd_delay_max = 2, -- of the direct link too
    sr_delays = unset, rd_delays = unset, -- fixed ones instead, one for each relay
    sd_delay = unset,
    direct_link = false,
    loop_db = 0, crosstalk_db = 0,
    antennas = 3,
    detector = "mmse-dfe", -- or mmse, zf
    loop_form = "fir", -- or recursive
    estimator = "zf", -- or mmse
    relay_gain = "average", -- or instant
    fading = "static",
}

-- `keys` are those that the plugin takes besides the common ones.
local schemes = {
    ["dlcstc-crosstalk"] = { relays = 2, loop = true, crosstalk = true, padding = 6,
                             keys = "detector direct_link relay_delay relay_gain" },
    ["dlcstc-loop"] = { relays = 2, loop = true, padding = 6,
                        keys = "detector direct_link relay_delay code_length loop_form" },
    ["dlcstc-hd"] = { relays = 2, keys = "detector direct_link code_length" },
    ["crosstalk-cancel"] = { relays = 2, loop = true, crosstalk = true,
                             keys = "detector direct_link relay_delay estimator" },
    selfcode = { relays = 1, loop = true, direct = true, relay_delay = 1, sr_delay_max = 0,
                 keys = "detector relay_delay code_length loop_form" },
    toeplitz = { relays = 0, direct = true, keys = "detector antennas" },
    direct = { relays = 0, direct = true, keys = "" },
}

local function expect(key, holds, expectation)
    if not holds then
        local shown = {}
        for i, item in ipairs(list(p[key])) do shown[i] = tostring(item) end
        error(("%s is %s; expected %s"):format(key, table.concat(shown, ","), expectation), 2)
    end
end

local function whole(key, least, value)
    local number = type(value) == "number" and math.tointeger(value)
    expect(key, number and number >= least, ("a whole number, %d or more"):format(least))
    return number
end

local function noise(key)
    if p[key] == nil then key = "snr_db" end
    expect(key, type(p[key]) == "number", "a number")
    return 10 ^ (-p[key] / 10)
end

local name = tostring(p.scheme):lower()
local scheme = schemes[name]
expect("scheme", scheme, "dlcstc-crosstalk, dlcstc-loop, dlcstc-hd, selfcode, direct, toeplitz " ..
       "or crosstalk-cancel")
expect("fading", tostring(p.fading):lower() == "static", "static, as in the paper")
local relay_gain = tostring(p.relay_gain):lower()
local instant = relay_gain == "instant"
expect("relay_gain", relay_gain == "average" or name == "dlcstc-crosstalk",
       "average, as only dlcstc-crosstalk has another")
for key, default in pairs { padding = 3, relay_delay = 2, sr_delay_max = 1 } do
    if p[key] == nil then p[key] = scheme[key] or default end
end
for _, key in ipairs { "sr_delay_max", "rd_delay_max", "sr_delays", "rd_delays", "sd_delay" } do
    for _, samples in ipairs(p[key] ~= nil and list(p[key]) or {}) do whole(key, 0, samples) end
end
whole("relay_delay", 1, p.relay_delay)
whole("code_length", 2, p.code_length)
whole("antennas", 1, p.antennas)

-- The delays of `count` links, fixed or drawn for each frame, and the longest that can occur.
local function delays(fixed_key, max_key, count)
    local result, longest = {}, 0
    local fixed = p[fixed_key] ~= nil and list(p[fixed_key])
    expect(fixed_key, not fixed or count == 0 or #fixed == count,
           count == 1 and "one delay" or "one delay for each of the 2 relays")
    for i = 1, count do
        local samples = fixed and whole(fixed_key, 0, fixed[i]) or whole(max_key, 0, p[max_key])
        result[i] = samples .. " samples"
        if not fixed and samples > 0 then result[i] = random_delay { from = 0, to = result[i] } end
        longest = math.max(longest, samples)
    end
    return result, longest
end

local inward, latest = delays("sr_delays", "sr_delay_max", scheme.relays)
local onward = delays("rd_delays", "rd_delay_max", scheme.relays)

local function expect_at_least(key, least, reason)
    expect(key, whole(key, 0, p[key]) >= least, ("%d or more, %s"):format(least, reason))
end

if name == "dlcstc-crosstalk" then
    expect_at_least("padding", p.relay_delay + latest,
                    "or a relay may never forward the last symbol")
elseif name == "dlcstc-hd" then
    expect_at_least("padding", math.max(latest, p.code_length - 1),
                    "or a block overflows its slot")
elseif name == "crosstalk-cancel" then
    expect_at_least("relay_delay", latest + 1, "or a relay sends a symbol before it has heard it")
    expect_at_least("padding", p.relay_delay, "or the relays send into the next block")
end

medium { kind = "radio", sample_rate = "1 MHz", noise = noise("snr_dest_db") }

-- Without a relay the source has the power of both, or 1 for each antenna.
node { "S", power = name == "direct" and 2 or name == "toeplitz" and p.antennas or 1 }
node { "D" }

-- A plugin's relay keeps to its power with its noise counted. The paper's gains leave the noise
-- out, so its relays really send that much more.
local relay_noise = scheme.relays > 0 and noise("snr_relay_db")
local noise_on_top = not instant and name ~= "crosstalk-cancel"
local relays = {}
links { fading = "static", reciprocal = false, delay = 0 }
for k = 1, scheme.relays do
    local relay = "R" .. k
    relays[k] = relay
    node { relay, noise = relay_noise, power = noise_on_top and 1 + relay_noise or 1 }
    link { "S", relay, one_way = true, delay = inward[k] }
    link { relay, "D", one_way = true, delay = onward[k] }
    if scheme.loop then link { relay, relay, loop_db = p.loop_db } end
end
if scheme.crosstalk then link { "R1", "R2", gain_db = p.crosstalk_db } end
if scheme.direct or p.direct_link then
    link { "S", "D", one_way = true, delay = delays("sd_delay", "rd_delay_max", 1)[1] }
end

local settings = { scheme = name, terminals = { "S", "D" }, relays = relays }
for key in ("modulation block_length blocks padding " .. scheme.keys):gmatch("%S+") do
    settings[key] = p[key]
end
if name ~= "direct" then settings.align = false end -- the codes are meant to bear the delays
group(settings)
