-- Two terminals and two relays over links that the paper's experiment does not have.
local p = params {
    scheme = "anc-hd", subcarriers = 64, blocks = 4, cp = "auto", modulation = "qpsk",
    subcarrier_diversity = false, delay_diversity = false, baseline_cp = "common",
    relay_gain = unset, guard_subcarriers = unset, ici_passes = 0,
    stagger_relays = false, cancel_direct = false,
    across_db = unset, direct_db = unset, -- links between the relays, and between the terminals
    noise = 0, fading = "block",
    spread = 60, -- the largest lag of any link
    uneven = false, -- each link has taps and a gain of its own, and each node a power
    longest = 0, -- every delay is drawn for each frame, up to this
    offset = 0, -- added to the delays from R2
    diamonds = 1, -- apart from each other; each has an offset of one sample more than the last
    cut = "", -- links such as "A>R1,R2>B"
    r2_up_db = 0, r2_down_db = 0,
}

medium { kind = "acoustic", sample_rate = 3000, noise = p.noise }

local count = 0
local function connect(from, to, gain_db, offset)
    count = count + 1
    local spread = p.uneven and 1 + (count * 5) % p.spread or p.spread
    link {
        from, to, one_way = true, fading = p.fading,
        tap_lags = { 0, spread }, tap_gains = { 1, 1 },
        gain_db = gain_db - (p.uneven and count % 3 * 5 or 0),
        delay = random_delay {
            from = offset .. " samples", to = (offset + p.longest) .. " samples",
        },
        connected = not table.concat(list(p.cut), ","):find(from .. ">" .. to, 1, true),
    }
end

local function diamond(a, b, r1, r2, offset)
    for i, name in ipairs { a, b, r1, r2 } do
        node { name, power = p.uneven and i * i / 4 or 1 }
    end
    for _, terminal in ipairs { a, b } do
        connect(terminal, r1, 0, 0)
        connect(r1, terminal, 0, 0)
        connect(terminal, r2, p.r2_up_db, 0)
        connect(r2, terminal, p.r2_down_db, offset)
    end
    if p.across_db then
        connect(r1, r2, p.across_db, 0)
        connect(r2, r1, p.across_db, 0)
    end
    if p.direct_db then link { a, b, gain_db = p.direct_db, fading = "none" } end
    group {
        scheme = p.scheme, terminals = { a, b }, relays = { r1, r2 }, measure_sinr = true,
        subcarriers = p.subcarriers, blocks = p.blocks, cp = p.cp, modulation = p.modulation,
        subcarrier_diversity = p.subcarrier_diversity, delay_diversity = p.delay_diversity,
        baseline_cp = p.baseline_cp, relay_gain = p.relay_gain,
        guard_subcarriers = p.guard_subcarriers, ici_passes = p.ici_passes,
        stagger_relays = p.stagger_relays, cancel_direct = p.cancel_direct, isolated = true,
    }
end

for i = 0, p.diamonds - 1 do
    local suffix = i > 0 and "_" .. i or ""
    diamond("A" .. suffix, "B" .. suffix, "R1" .. suffix, "R2" .. suffix, p.offset + i)
end
