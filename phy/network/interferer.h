/* What an interferer sends, and when. */
#ifndef RS_PHY_NETWORK_INTERFERER_H
#define RS_PHY_NETWORK_INTERFERER_H

#include "core/params.h"
#include "phy/readers/sigmf.h"

typedef enum rs_signal {
    RS_SIGNAL_NOISE,
    RS_SIGNAL_TONE,
    RS_SIGNAL_CHIRP,
    RS_SIGNAL_RECORDING
} rs_signal;

typedef enum rs_bursts { RS_BURSTS_NONE, RS_BURSTS_PERIODIC, RS_BURSTS_RANDOM } rs_bursts;

/* Frequencies are in Hz from the carrier, and times in seconds. */
typedef struct rs_interferer {
    rs_signal signal;
    const rs_sigmf *recording;
    double centre, bandwidth; /* of all that it sends */
    double low, high;         /* of the part that lies in the medium's band */
    double sweep_time;
    rs_bursts bursts;
    double burst_duration, burst_interval;
    double start, stop; /* NaN if not stated */
} rs_interferer;

typedef struct rs_interferer_keys {
    const rs_value *signal;
    double frequency, offset;
    rs_interferer plain;
} rs_interferer_keys;

extern const rs_param rs_interferer_params[];

/* `keys` are as read from `declared`. The carrier may be NaN. */
rs_status rs_interferer_resolve(const rs_interferer_keys *keys, const rs_value *declared,
                                double carrier, const rs_reader *reader, rs_interferer *result);

#endif
