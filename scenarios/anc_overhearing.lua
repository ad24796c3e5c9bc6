-- Two options of anc-hd for relays that hear each other, and terminals that do too.
-- That is the rule under a link budget. See docs/schemes/anc.md.
local p = params { overhearing = true, stagger_relays = false, cancel_direct = false }

medium { kind = "acoustic", sample_rate = "3 kHz", carrier = "13.5 kHz" }
node { "A", position = { 0, 0, -20 }, source_level = 145 }
node { "B", position = { 3000, 0, -30 }, source_level = 145 }
node { "R1", position = { 1400, 300, -15 }, source_level = 145 }
node { "R2", position = { 1500, -400, -25 }, source_level = 145 }
links { fading = "static" }

group {
    scheme = "anc-hd", terminals = { "A", "B" }, relays = { "R1", "R2" }, blocks = 20,
    overhearing = p.overhearing, stagger_relays = p.stagger_relays, cancel_direct = p.cancel_direct,
}

mac { fec = "conv" }
flow { "A", "B", arrivals = saturated {}, bytes = 64 }
flow { "B", "A", arrivals = saturated {}, bytes = 64 }

study {
    duration = "5 min", replications = 4,
    sweep = { stagger_relays = { false, true }, cancel_direct = { false, true } },
}
