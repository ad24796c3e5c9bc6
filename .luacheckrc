max_line_length = 100

stds.scenario = {
    read_globals = {
        "params", "unset", "list", "include",
        "medium", "node", "links", "link", "group", "mesh", "flow", "mac", "routing", "study",
        "interferer", "sigmf",
        "constant_velocity", "waypoints", "random_waypoint", "gauss_markov", "drift",
        "image_method", "random_delay", "periodic", "poisson", "on_off", "saturated",
        "track", "sound_speed_profile", "bellhop", "traffic_file", "alist", "measured",
    },
}
std = "lua54+scenario"

-- These build a scenario's globals.
files["tools/script"] = { std = "lua54", globals = { "_G" } }
