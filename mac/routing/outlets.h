/* Which edges the flows may come to use, and so need a link layer. */
#ifndef RS_MAC_ROUTING_OUTLETS_H
#define RS_MAC_ROUTING_OUTLETS_H

#include "mac/routing/router.h"

/* Sets largest_payload in the outlet of each. */
rs_status rs_outlets_open(rs_mac_run *run, rs_router *router, rs_error *err);

#endif
