#include "plugins/cooperative/cooperative.h"

static const rs_param params[] = {
    COOP_PARAMS,
    {RS_PARAM(coop_config, gain, CHOICE), .fallback = "variable", .choices = "variable|fixed",
     .help = "a relay's gain follows the fading of its input, or only the mean"},
    {0},
};

const rs_plugin relaysim_plugin = {
    COOP_PLUGIN,
    .name = "af",
    .summary = "one-way amplify-and-forward in orthogonal slots",
    .params = params,
};
