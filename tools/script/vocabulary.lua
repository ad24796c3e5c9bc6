-- The words of a scenario: declarations, constructors, params and include. It returns the
-- function that runs the main script.
local host = ...
local fail, sorted_keys = host.fail, host.keys
local ipairs, rawget, setmetatable, tostring, type = ipairs, rawget, setmetatable, tostring, type
local globals = _G

local function expect_loading(word)
    if host.loaded() then fail(word .. " cannot be called from a function of time") end
end

local function expect_braces(word, argument, extra)
    if type(argument) ~= "table" or extra ~= nil then
        fail(word .. " takes one table: write " .. word .. " { ... }")
    end
end

local function copy(t)
    local result = {}
    for _, key in ipairs(sorted_keys(t)) do result[key] = rawget(t, key) end
    return result
end

for _, what in ipairs {
    "medium", "node", "interferer", "links", "link", "group", "mesh", "flow", "mac", "routing",
    "study",
} do
    globals[what] = function(declaration, extra)
        expect_loading(what)
        expect_braces(what, declaration, extra)
        host.declare(what, declaration)
    end
end

for _, kind in ipairs {
    "constant_velocity", "waypoints", "random_waypoint", "gauss_markov", "drift", "image_method",
    "random_delay", "periodic", "poisson", "on_off", "saturated",
} do
    globals[kind] = host.tag(function(keys, extra)
        if keys == nil then keys = {} end
        expect_braces(kind, keys, extra)
        return host.tag(copy(keys), kind, keys)
    end, kind)
end

function globals.list(value)
    return type(value) == "table" and value or { value }
end

-- A value may be nil, so each is held in a box: { value = , place = }.
local function boxes_of(t, word)
    local boxes, places = {}, host.written(t)
    for _, name in ipairs(sorted_keys(places)) do boxes[name] = { place = places[name] } end
    for _, name in ipairs(sorted_keys(t)) do
        if type(name) ~= "string" then fail("each entry of " .. word .. " must be name = value") end
        boxes[name] = { value = rawget(t, name), place = places[name] }
    end
    return boxes
end

local function unknown_parameter(name, known, script_name)
    local nearest = host.nearest(name, sorted_keys(known))
    return script_name .. " has no parameter '" .. name .. "'; " ..
        (nearest and "the nearest is '" .. nearest .. "'" or "it declares none")
end

-- The table that a script reads its parameters from.
local function view_of(boxes, script_name)
    local values = {}
    for _, name in ipairs(sorted_keys(boxes)) do values[name] = boxes[name].value end
    return setmetatable(values, {
        __index = function(_, name)
            if type(name) == "string" and not boxes[name] then
                fail(unknown_parameter(name, boxes, script_name))
            end
        end,
    })
end

-- The scripts that are running, the main one first. Each has the `overrides` that it was given,
-- the parameters that it `declared`, and those `reached` through it or what it included.
local running = {}
local recorded = {}

-- An override goes to the outermost script that declares the name, and the outermost override
-- wins. From there the value passes inwards, unless an include on the way gives another.
local function inherited(name)
    local found, pending
    for _, script in ipairs(running) do
        if script.overrides[name] and not pending then
            found, pending = script.overrides[name], true
        end
        if script.declared[name] then found, pending = script.declared[name], false end
    end
    return found
end

local function declare_parameter(script, name, default)
    if script.reached[name] then
        fail("the parameter '" .. name .. "' is already declared" ..
             (script.declared[name] and "" or "; put params before include"), default.place)
    end
    local box = inherited(name) or default
    recorded[name] = recorded[name] or box
    local is_list = type(default.value) == "table" and rawget(default.value, 1) ~= nil
    if is_list and type(box.value) ~= "table" and type(box.value) == type(default.value[1]) then
        box = { value = { box.value } }
    end
    script.declared[name], script.reached[name] = box, box
end

function globals.params(defaults, extra)
    expect_loading("params")
    expect_braces("params", defaults, extra)
    local script, boxes = running[#running], boxes_of(defaults, "params")
    for _, name in ipairs(sorted_keys(boxes)) do declare_parameter(script, name, boxes[name]) end
    return view_of(script.declared, script.name)
end

-- For the message about an unknown name: `snr_db` may be meant as `p.snr_db`.
function host.visible_names()
    local names = sorted_keys(recorded)
    for i, name in ipairs(names) do names[i] = "p." .. name end
    return names
end

local function run(chunk, name, path, overrides)
    for _, script in ipairs(running) do
        if script.path == path then fail(name .. " includes itself") end
    end
    local script = {
        name = name, path = path, overrides = boxes_of(overrides, "include's overrides"),
        declared = {}, reached = {},
    }
    running[#running + 1] = script
    local _ <close> = setmetatable({}, { __close = function() running[#running] = nil end })
    local result = chunk()
    for _, key in ipairs(sorted_keys(script.overrides)) do
        if not script.reached[key] then
            fail(unknown_parameter(key, script.reached, name), script.overrides[key].place)
        end
    end
    return result, script.reached
end

function globals.include(file, overrides)
    expect_loading("include")
    if overrides ~= nil and type(overrides) ~= "table" then
        fail("include's overrides must be a table, not " .. tostring(overrides))
    end
    local chunk, name, path = host.load(file)
    local result, reached = run(chunk, name, path, overrides or {})
    local outer = running[#running].reached
    for _, key in ipairs(sorted_keys(reached)) do outer[key] = outer[key] or reached[key] end
    if result ~= nil then return result end
    return view_of(reached, name)
end

return function(chunk, name, path, overrides)
    run(chunk, name, path, overrides)
    local parameters = {}
    for i, key in ipairs(sorted_keys(recorded)) do parameters[i] = { key, recorded[key].value } end
    host.record(parameters)
end
