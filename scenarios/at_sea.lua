-- Each family, from its paper's assumptions to none of them, at one energy for each data bit.
-- docs/at-sea.md has the results, and the query that checks the energies.
local p = params {
    design = "jbd+track",
    step = 6,
    ebn0_db = 115, -- what all nodes send for a data bit, over the noise at a receiver
    speed = 1.5, -- m/s, of B towards A
    tracking_error = "1 cm/s",
}

-- Up to 6, a step keeps those before it. Step 7 is step 3 with pilots.
local real_delays = p.step >= 1
local overhearing = p.step >= 2
local multipath = p.step >= 3
local motion = p.step >= 4 and p.step <= 6
local tracking = motion and p.step >= 5
local pilots = p.step >= 6

-- A design's name begins with its scheme. `frames` is for the steps with motion, which are slow.
local names, designs = {}, {}
local function design(name, relays, frames, keys)
    names[#names + 1] = name
    designs[name] = { relays = relays, frames = frames, keys = keys }
end
design("anc-fd", 2, 10, { subcarriers = 256, blocks = 8 })
design("anc-hd", 2, 10, { subcarriers = 256, blocks = 8 })
design("anc-hd+options", 2, 150,
       { subcarriers = 256, blocks = 8, stagger_relays = true, cancel_direct = true })
design("anc-stbc", 2, 100, { subcarriers = 256, blocks = 8 })
design("jbd", 1, 40, { subcarriers = 256, blocks = 40 })
design("jbd+track", 1, 500, { subcarriers = 256, blocks = 24, detector = "track" })
design("jbd-dstc+track", 2, 80, { subcarriers = 256, blocks = 30, detector = "track" })
design("oneway-af", 1, 200, { subcarriers = 256, blocks = 15, modulation = "qpsk" })
design("ddst-skew", 2, 100, { blocks = 71 })
design("ncdstc-3phase", 2, 100, { blocks = 35 })
design("dlcstc-loop", 2, 30, { block_length = 210 })
design("dlcstc-hd", 2, 30, { block_length = 210 })
design("pnc-xor", 1, 6, { block_length = 1400 })
design("af", 1, 10, { block_length = 1400, gain = "fixed" })
design("df", 1, 30, { block_length = 1400 })
design("direct", 0, 50, { block_length = 700 })
design("zp-ofdm", 0, 1000, { blocks = 8 })
design("zp-ofdm+hop", 0, 200, { blocks = 8 }) -- from R1 to B, on half of the energy

-- total_ebn0_db less the source level over the noise, as measured at steps 0 to 7. It holds the
-- prefixes, pilots, references, relays and code. Where relays howl, it stays as at step 1.
local costs_db = {
    ["anc-fd"] =         {  6.4,  6.4,  6.4,  6.4,  6.4,  6.4,  6.4,  6.4 },
    ["anc-hd"] =         {  5.1,  5.1,  5.1,  5.1,  5.1,  5.1,  5.1,  5.1 },
    ["anc-hd+options"] = {  5.1,  5.1,  5.4,  7.3,  8.5,  8.3,  8.8,  7.5 },
    ["anc-stbc"] =       {  8.4,  8.4,  8.4,  9.4, 10.7, 10.5, 10.8,  9.5 },
    ["jbd"] =            {  5.2, 10.1, 10.1, 11.0, 12.1, 12.1, 12.1, 11.1 },
    ["jbd+track"] =      {  5.3, 10.2, 10.2, 11.1, 12.1, 12.1, 12.1, 11.1 },
    ["jbd-dstc+track"] = {  6.7, 11.7, 11.7, 12.6, 13.9, 13.6, 13.6, 12.6 },
    ["oneway-af"] =      {  3.6,  3.6,  3.6,  6.0,  7.4,  7.1,  7.1,  6.0 },
    ["ddst-skew"] =      {  6.4,  6.0,  6.0,  4.2,  3.7,  3.8,  3.8,  4.2 },
    ["ncdstc-3phase"] =  {  3.5,  3.5,  3.5,  3.5,  3.5,  3.5,  3.5,  3.5 },
    ["dlcstc-loop"] =    {  5.2,  5.2,  5.2,  5.2,  5.0,  5.0, 10.5,  8.6 },
    ["dlcstc-hd"] =      {  5.2,  5.2,  5.2,  5.0,  5.0,  5.0, 10.5,  8.5 },
    ["pnc-xor"] =        {  5.2,  5.2,  5.2,  5.2,  5.2,  5.2,  6.5,  5.9 },
    ["af"] =             {  6.4,  6.4,  6.4,  6.4,  6.4,  6.4,  7.7,  7.1 },
    ["df"] =             {  6.5,  6.5,  6.5,  3.5,  3.5,  3.5,  5.8,  4.8 },
    ["direct"] =         {  0.4,  0.4,  0.4,  0.4,  0.4,  0.4,  2.8,  1.7 },
    ["zp-ofdm"] =        {  3.5,  3.5,  3.5,  5.4,  5.4,  5.4,  5.4,  5.4 },
    ["zp-ofdm+hop"] =    {  3.5,  3.5,  3.5,  5.4,  5.4,  5.4,  5.4,  5.4 },
}

local chosen = designs[p.design] or error("design must be one of " .. table.concat(names, ", "))
local cost_db = costs_db[p.design][p.step + 1] or error("step must be a whole number from 0 to 7")
local scheme, one_hop = p.design:match("^[^+]+"), p.design == "zp-ofdm+hop"
local sample_rate, noise_density = 4000, 38.6 -- Hz; dB re 1 uPa^2/Hz, as in a wind of 5 m/s
local noise_db = noise_density + 10 * math.log(sample_rate, 10)
local level = noise_db + p.ebn0_db - cost_db - (one_hop and 3 or 0)

medium {
    kind = "acoustic", sample_rate = sample_rate, carrier = "25 kHz", water_depth = 50, wind = 5,
    noise_density = noise_density, motion = motion and "continuous" or "held",
}

local places = { A = { 0, 0, -15 }, R1 = { 2900, 200, -20 }, R2 = { 3100, -300, -35 } }
local source, relays = one_hop and "R1" or "A", { table.unpack({ "R1", "R2" }, 1, chosen.relays) }
for _, name in ipairs { source, table.unpack(relays) } do
    node { name, position = places[name], source_level = level }
end
node {
    "B", source_level = level,
    mobility = constant_velocity {
        from = { 6000, 0, -30 }, velocity = { motion and -p.speed or 0, 0, 0 },
    },
}

links { fading = "static" }
if multipath then
    links { channel = image_method { bottom = "silt" }, dynamic_range_db = 20 }
else
    links { spreading = 1.78 } -- loses as much as the image method does here
end
if not real_delays and not scheme:find("^anc") then -- long delays are the subject of anc's paper
    links { delay = 0 }
end

local keys = chosen.keys
keys.scheme, keys.terminals, keys.relays = scheme, { source, "B" }, relays
keys.overhearing, keys.pilots = overhearing, pilots and 256 or 0
if tracking and scheme ~= "zp-ofdm" then
    keys.tracking, keys.tracking_error = "resample", p.tracking_error
end
group(keys)

mac { fec = "conv", decisions = "soft" }

study {
    frames = p.step <= 2 and 800 or math.max(chosen.frames, motion and 0 or 300),
    sweep = { design = names, step = { 0, 1, 2, 3, 4, 5, 6, 7 } },
}
