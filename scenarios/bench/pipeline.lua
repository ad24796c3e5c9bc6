-- One saturated link, with `depth` frames on their way at once.
local p = params { depth = 100 }

medium { kind = "acoustic", sample_rate = 4000, snr_db = 10 }
node { "A" }
node { "B" }
link { "A", "B", delay = p.depth * 0.1 }
group {
    scheme = "direct", terminals = { "A", "B" },
    modulation = "bpsk", block_length = 400, padding = 0,
}
flow { "A", "B", arrivals = saturated {}, bytes = 32 }
mac { access = "pipelined" }
study { duration = 10000, replications = 1 }
