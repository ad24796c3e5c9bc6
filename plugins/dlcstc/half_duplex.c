/* dlcstc-hd: two half-duplex relays store a block, and send it in a second slot, each convolved
 * with its own row of a Fourier matrix. */
#include "plugins/dlcstc/instance.h"

#include <inttypes.h>

static const rs_param params[] = {
    DLC_BLOCK_PARAMS("3"),
    DLC_DIRECT_LINK_PARAM,
    DLC_CODE_LENGTH_PARAM,
    {0},
};

static rs_status place(const dlc_config *c, const rs_link_info *source, dlc_turn *turn,
                       rs_error *err)
{
    const dlc_delay_range delays = dlc_delays_of(source);
    const int64_t tail = c->code_length - 1, lead = max64(delays.first, tail);
    int64_t stored = c->block_length + delays.last - delays.first;
    int64_t second_slot = delays.first + stored + c->padding;
    if (!c->align) {
        if (c->padding < lead)
            return RS_FAIL(err, RS_EINPUT,
                           "padding is %d, so a block overflows its slot; it needs %" PRId64
                           " or more, or align = true",
                           c->padding, lead);
        second_slot = c->block_length + c->padding;
        stored = min64(stored, second_slot - lead);
    }
    *turn = (dlc_turn){{delays.first, delays.first + stored},
                       {second_slot, second_slot + stored + tail},
                       c->code_length,
                       1};
    return RS_OK;
}

static void design(dlc_channels *channels, int64_t shift, int from, int to, dlc_code *codes)
{
    (void)shift;
    const rs_node *node = channels->node;
    const int length = dlc_config_of(node)->code_length;
    for (int k = from; k < to; k++) {
        const rs_complex twiddle = cexp(CMPLX(0, 2 * RS_PI * k / length));
        codes[k].taps[0] = dlc_levelling_gain(node, k, dlc_mean_input(node, k) * length);
        for (int m = 1; m < length; m++)
            codes[k].taps[m] = codes[k].taps[m - 1] * twiddle;
    }
}

const dlc_scheme dlc_this_scheme = {
    .relays = 2, .half_duplex = true, .place = place, .design = design};

const rs_plugin relaysim_plugin = {
    DLC_PLUGIN_COMMON,
    .name = "dlcstc-hd",
    .summary = "one-way; two half-duplex relays with a convolutional code",
    .citation = DLC_CITATION,
    .params = params,
    .wire = dlc_wire,
    .plan = dlc_plan,
    .frame = dlc_frame,
    .heard = dlc_heard,
};
