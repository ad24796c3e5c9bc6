/* One node of a scheme, in whichever role. */
#ifndef DLC_INSTANCE_H
#define DLC_INSTANCE_H

#include "plugins/dlcstc/model.h"
#include "plugins/dlcstc/relay.h"
#include "plugins/dlcstc/soft.h"

typedef struct dlc_destination {
    dlc_model model;
    dlc_detector detector;
    rs_sample *windows; /* [block][sample], if a window comes in several parts */
    uint8_t *bits;      /* of one block */
    dlc_soft soft;      /* if soft values are wanted */
} dlc_destination;

typedef struct dlc_instance {
    dlc_channels channels;
    dlc_relay relay;
    dlc_destination destination;
} dlc_instance;

void dlc_frame(void *self, rs_node *node, const uint8_t *bits);
void dlc_heard(void *self, rs_node *node, const rs_window *window);

/* The members of rs_plugin that are the same for every scheme. */
#define DLC_PLUGIN_COMMON                                                                          \
    RS_PLUGIN_HEADER, .version = "1.0", .config_size = sizeof(dlc_config),                         \
                      .schedule_size = sizeof(dlc_schedule), .instance_size = sizeof(dlc_instance)

#define DLC_CITATION                                                                               \
    "Y. Liu, X.-G. Xia and H. Zhang, \"Distributed linear convolutional space-time coding for "    \
    "two-relay full-duplex asynchronous cooperative networks\", IEEE Trans. Wireless Commun., "    \
    "2013"

#endif
