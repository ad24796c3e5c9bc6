/* The parameters, which all four schemes share so that one script can sweep over them. */
#ifndef ANC_CONFIG_H
#define ANC_CONFIG_H

#include <relaysim/constellation.h>
#include <relaysim/param.h>
#include <relaysim/plan.h>

#include "plugins/common/band.h"

enum { ANC_RELAYS = 2 };

/* The first two are delay tolerant. The others have an uplink phase and then a downlink phase. */
typedef enum anc_scheme { ANC_FD, ANC_HD, ANC_STBC, ANC_OFDM } anc_scheme;

typedef enum anc_relay_gain { ANC_GAIN_AVERAGE, ANC_GAIN_FIXED } anc_relay_gain;
typedef enum anc_baseline_cp { ANC_CP_COMMON, ANC_CP_PER_PHASE } anc_baseline_cp;

typedef struct anc_config {
    rs_modulation modulation;
    int subcarriers, guard_subcarriers, blocks, cp;
    anc_relay_gain relay_gain;
    bool subcarrier_diversity, delay_diversity;
    int ici_passes;
    bool stagger_relays, cancel_direct;
    bool equal_rate;
    anc_baseline_cp baseline_cp;
    bool measure_sinr;
    rs_int_list pep_blocks;
} anc_config;

/* Indices of wiring->metrics. */
enum { ANC_METRIC_PEP, ANC_METRIC_SINR /* + terminal */ };

extern const rs_param anc_params[];

static inline bool anc_is_delay_tolerant(anc_scheme scheme)
{
    return scheme == ANC_FD || scheme == ANC_HD;
}

/* The pairwise-error experiment sets the symbols x against x - d. This is d for one block. */
static inline double anc_pep_difference(const anc_config *config, int64_t block)
{
    for (size_t i = 0; i < config->pep_blocks.count; i++)
        if (config->pep_blocks.values[i] == block)
            return 2;
    return 0;
}

rs_status anc_wire(anc_scheme scheme, const rs_group_info *group, rs_wiring *wiring, rs_error *err);

#endif
