#include "plugins/cooperative/cooperative.h"

static const rs_param params[] = {
    COOP_PARAMS,
    {RS_PARAM(coop_config, crc_bits, INT), .fallback = "32", .min = 8, .max = 32,
     .help = "sent after the data; a relay forwards only a block that passes"},
    {RS_PARAM(coop_config, incremental, BOOL), .fallback = "false",
     .help = "the frame ends without the relays' slots if the direct block passes"},
    {0},
};

const rs_plugin relaysim_plugin = {
    COOP_PLUGIN,
    .name = "df",
    .summary = "one-way selective decode-and-forward in orthogonal slots",
    .params = params,
};
