/* traffic_file(file): a table of the times and sizes of a flow's packets. */
#ifndef RS_MAC_TRAFFIC_TRAFFIC_FILE_H
#define RS_MAC_TRAFFIC_TRAFFIC_FILE_H

#include "core/text/account.h"
#include "core/value.h"

typedef struct rs_listed_packet {
    double time_s;
    size_t bytes;
} rs_listed_packet;

/* The object of an rs_value of kind "traffic_file". It has at least one packet. */
typedef struct rs_traffic_file {
    rs_listed_packet *packets; /* in the order of time */
    size_t count, largest_bytes;
    rs_account account;
} rs_traffic_file;

/* `options` is a table or NULL, and is not kept. Clock times count from the first row. */
rs_status rs_traffic_file_load(const char *path, const rs_value *options, rs_traffic_file **file,
                               rs_error *err);
void rs_traffic_file_free(rs_traffic_file *file);

#endif
