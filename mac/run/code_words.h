/* Under mac { fec = ... } with no flow, each of a group's frames carries as many code words of
 * random data as fit, and their errors are counted after decoding. */
#ifndef RS_MAC_RUN_CODE_WORDS_H
#define RS_MAC_RUN_CODE_WORDS_H

#include "mac/traffic/spec.h"

static inline bool rs_sends_code_words(const rs_mac_spec *mac)
{
    return rs_value_field(mac->declared, "fec") != NULL;
}

/* Fails unless a word fits each direction of the frame. */
rs_status rs_code_words_fit(const rs_mac_spec *mac, const rs_group_spec *group, const rs_plan *plan,
                            rs_error *err);

/* Both directions of one group, with one frame under way at a time. */
typedef struct rs_code_words rs_code_words;

/* NULL when out of memory. */
rs_code_words *rs_code_words_create(const rs_mac_spec *mac, const rs_network *network, size_t group,
                                    const rs_phy_options *options);
void rs_code_words_destroy(rs_code_words *words);

/* Fills and starts the frame last planned. `ended` gets it once its words have been counted. */
rs_status rs_code_words_start(rs_code_words *words, rs_phy *phy, rs_frame *planned,
                              void (*ended)(void *context, rs_frame *frame), void *context,
                              rs_error *err);

void rs_code_words_record(const rs_code_words *words);

#endif
