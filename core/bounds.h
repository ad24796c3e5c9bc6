/* Bounds on input, set well above real use. docs/limits.md lists them. */
#ifndef RS_CORE_BOUNDS_H
#define RS_CORE_BOUNDS_H

enum {
    RS_MAX_NODES = 4096,
    RS_MAX_GROUPS = 1 << 16,
    RS_MAX_PILOTS = 1 << 16, /* samples of one sounding */
    RS_MAX_NAME_BYTES = 64,
    RS_MAX_TAPS = 4096,             /* of one link */
    RS_MAX_SPREAD = 1 << 22,        /* samples from a link's first tap to its last */
    RS_MAX_FRAME_BITS = 1 << 26,    /* in one direction */
    RS_MAX_BLOCK_SAMPLES = 1 << 26, /* of one send or window, over all antennas and lanes */
    RS_MAX_FRAME_BYTES = 1 << 30,   /* of samples and working memory, for one node and frame */
    RS_MAX_FLOWS = 16384,
    RS_MAX_PACKET_BYTES = 65000, /* with its headers, a MAC frame has a length of 16 bits */
    RS_MAX_QUEUE = 1000000,      /* packets of one flow */
    RS_MAX_ARQ_WINDOW = 1024,
    RS_MAX_SENSE_SAMPLES = 1 << 22,
    RS_MAX_POINTS = 100000,
    RS_MAX_WORKERS = 4096, /* forked by one process */
    RS_MAX_SHARDS = 100000,
    RS_MAX_SCRIPT_FILE_BYTES = 1 << 24,
    RS_MAX_SCRIPT_BYTES = 1 << 29,    /* of memory, with all that it declares */
    RS_MAX_SCRIPT_STEPS = 100000000,  /* Lua instructions */
    RS_MAX_FUNCTION_STEPS = 10000000, /* in one call of a function of time */
    RS_MAX_SCRIPT_S = 30,             /* of CPU time */
    RS_MAX_SCRIPT_CALL_S = 2,         /* within one library call */
    RS_MAX_FILE_ROWS = 1 << 24,       /* points of a track, rows of a profile, cells of a line */
    RS_MAX_FILE_BYTES = 1 << 29,      /* of a data file, before and after decompression */
};

#define RS_MAX_COUNT 1e15 /* of frames, errors or replications, and a seed: exact in a double */
#define RS_MAX_DELAY_S 86400.0
#define RS_MAX_DURATION_S (100 * 86400.0)
#define RS_MAX_COORDINATE_M 1e9
#define RS_MAX_SPEED 1e8 /* m/s; a node must also stay below half the speed of the wave */
#define RS_MAX_DEPTH_M 20000.0
#define RS_MAX_LEVEL_DB 300.0    /* beyond it, products of samples leave the range of a float */
#define RS_MAX_ROUTE_UPDATES 1e8 /* in one replication */
#define RS_MAX_FLOW_PACKETS 1e10 /* in one replication */

#endif
