/* Reads routing { }. */
#ifndef RS_MAC_ROUTING_ROUTING_SPEC_H
#define RS_MAC_ROUTING_ROUTING_SPEC_H

#include "mac/traffic/spec.h"

extern const rs_param rs_routing_params[];

rs_status rs_routing_read(rs_traffic *traffic, const rs_value_list *routings,
                          const rs_reader *reader);

#endif
