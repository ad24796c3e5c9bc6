/* Reads mac { }. One that names a group overrides, key by key, those that are for all groups. */
#ifndef RS_MAC_LINK_MAC_SPEC_H
#define RS_MAC_LINK_MAC_SPEC_H

#include "mac/traffic/spec.h"

extern const rs_param rs_mac_params[], rs_mac_group_param[];

rs_status rs_macs_read(rs_traffic *traffic, const rs_value_list *macs, const rs_reader *reader);

/* With no flow: *specs gets an item for each group. */
rs_status rs_macs_read_codes(const rs_network *network, const rs_value_list *macs,
                             const rs_reader *reader, rs_mac_spec **specs);

void rs_mac_describe(const rs_mac_spec *mac, size_t group, rs_recorder *recorder);

#endif
