/* The keys of mac { } that choose its code. */
#ifndef RS_MAC_LINK_CODE_SPEC_H
#define RS_MAC_LINK_CODE_SPEC_H

#include "mac/traffic/spec.h"

/* Unsets the keys that belong to codes other than `fec`. */
rs_status rs_code_keys_drop(rs_value *gathered, rs_fec fec, const rs_reader *reader);

/* Checks the code's keys and fills in `coding`. `named` keeps the LDPC codes that were built. */
rs_status rs_code_settle(rs_mac_spec *mac, bool has_flows, rs_ldpc *named[RS_CCSDS_512 + 1],
                         const rs_reader *reader);

#endif
