-- Two cars from an ns-2 trace talk by radio through a roadside unit, with shadowing and fading.
local p = params { source_level = "23 dBm", scheme = "oneway-af" }

medium { kind = "radio", sample_rate = "1 MHz", carrier = "5.9 GHz" }

local function radio(declaration)
    declaration.source_level, declaration.noise_figure_db = p.source_level, 7
    node(declaration)
end
radio { "car0", mobility = track("data/crossroads.tcl", { node = 0 }) }
radio { "car1", mobility = track("data/crossroads.tcl", { node = 1 }) }
radio { "roadside", position = { 10, 10, 6 } }

-- The fading's Doppler spread follows from each car's speed and the carrier.
links {
    exponent = 2.2,
    shadowing_db = 4,
    shadowing_distance = "25 m",
    tap_gains = { 1, 0.4 },
    fading = "jakes",
}

-- Short blocks, since a differential scheme needs the channel to last from one to the next.
group {
    scheme = p.scheme,
    terminals = { "car0", "car1" },
    relays = { "roadside" },
    subcarriers = 8,
    blocks = 20,
}
mac { fec = "conv", arq = "selective-repeat" }

flow { "car0", "car1", arrivals = periodic { interval = "100 ms" }, bytes = 50 }
flow { "car1", "car0", arrivals = periodic { interval = "100 ms" }, bytes = 50 }

study { duration = "40 s", replications = 4 }
