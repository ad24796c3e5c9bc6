/* The physical world: where nodes are, and what the water or air does to a signal between two of
 * them. It deals in metres, seconds and decibels; the medium turns those into samples.
 *
 * Each struct is filled from its parameter table, beside the medium's own keys of the same
 * declaration, and then checked and completed by its `prepare`. They are constant afterwards. */
#ifndef RS_PHY_WORLD_WORLD_H
#define RS_PHY_WORLD_WORLD_H

#include <relaysim/random.h>

#include "core/params.h"

typedef enum rs_wave { RS_WAVE_ACOUSTIC, RS_WAVE_RADIO } rs_wave;

typedef enum rs_absorption {
    RS_ABSORPTION_THORP,
    RS_ABSORPTION_FRANCOIS_GARRISON,
    RS_ABSORPTION_NONE,
} rs_absorption;

/* medium { } */
typedef struct rs_environment {
    rs_wave kind;
    double sample_rate; /* Hz */
    double carrier;     /* Hz; NaN if not stated */
    bool link_budget;   /* set by the network before any `prepare` */

    const rs_value *sound_speed;
    double speed;                /* of the wave, m/s; the least, if there is a profile */
    const struct rs_ssp *layers; /* from the surface to the seabed; NULL if uniform */
    double water_depth;          /* m; NaN if not stated */
    rs_absorption absorption;
    double temperature, salinity, ph, wind, shipping;
    double noise_temperature; /* K */
    double noise_density;     /* dB re 1 uPa^2/Hz, or dBm/Hz; NaN unless there is a link budget */
} rs_environment;

extern const rs_param rs_environment_params[];
rs_status rs_environment_prepare(rs_environment *environment, const rs_value *declared,
                                 const rs_reader *reader);

/* node { }: its position or mobility, and its levels under a link budget. */
typedef struct rs_site {
    double source_level; /* dB re 1 uPa at 1 m, or dBm; NaN unless there is a link budget */
    double watts;        /* radiated at that level; likewise */
    double noise_db;     /* noise power in one sample, in the unit of source_level; likewise */
    bool moves;
    bool random;          /* its trajectory differs from one replication to the next */
    double still_until_s; /* a track begins only then */

    const rs_value *position, *mobility, *stated_level;
    double noise_figure_db; /* dB */
    struct rs_trajectory *trajectory;
} rs_site;

extern const rs_param rs_site_params[];
rs_status rs_site_prepare(rs_site *site, const rs_environment *environment,
                          const rs_value *declared, const rs_reader *reader);

/* After every site is prepared: gives geographic tracks one origin and one clock. */
rs_status rs_sites_align(rs_site *const *sites, size_t count, const rs_reader *reader);

/* links { } and link { }: the model of loss and of physical multipath. */
typedef struct rs_channel_model {
    bool has_paths; /* it gives paths of its own, in place of tap_lags and tap_gains */

    const rs_value *channel;
    const struct rs_waveguide *waveguide; /* the one or the other, if it has paths */
    const struct rs_bellhop *arrivals;
    const struct rs_measured_use *measured; /* gives taps, but no paths and no loss */
    const struct rs_playback *playback;     /* the same in samples; the network sets it */
    double dynamic_range_db;                /* dB */
    double loss_db;                         /* NaN to work it out */
    double spreading, exponent, reference_distance, reference_loss_db;
    double shadowing_db, shadowing_distance;
} rs_channel_model;

extern const rs_param rs_channel_model_params[];

/* `declared` is the declaration itself, without the defaults that it inherits. */
rs_status rs_channel_model_prepare(rs_channel_model *model, const rs_environment *environment,
                                   const rs_value *declared, const rs_reader *reader);

/* A distance beyond which the model's mean loss exceeds `loss_db`, with room for shadowing and for
 * paths that add up; HUGE_VAL if the loss does not grow with distance. */
double rs_range_at_loss(const rs_environment *environment, const rs_channel_model *model,
                        double loss_db);

/* One node's motion in one replication. Times may be asked in any order. */
typedef struct rs_mover rs_mover;

rs_mover *rs_mover_create(const rs_site *site, rs_stream stream); /* NULL when out of memory */
void rs_mover_destroy(rs_mover *mover);
rs_status rs_mover_position(rs_mover *mover, double time_s, double position[3], rs_error *err);

typedef struct rs_path {
    double delay_s;  /* the whole travel time */
    rs_complex gain; /* re 1 m, with spreading and losses; no shadowing or carrier phase */
    int id;          /* the same for the same path at another time */
} rs_path;

/* What becomes of a signal sent at one time. Start it as zeros and use it again and again. */
typedef struct rs_propagation {
    double distance_m;
    double delay_s;      /* of the first arrival: c d = |rx(t + d) - tx(t)| */
    double loss_db;      /* with shadowing; over all paths, if any; 0 without a link budget */
    double doppler_hz;   /* the carrier's shift, positive when closing; 0 with no carrier */
    double spread_hz;    /* largest shift among scatterers, for Jakes fading; likewise */
    const char *warning; /* static text if a model is used outside its range, else NULL */
    rs_path *paths;      /* only if the model has_paths; malloc'd, for the caller to free */
    size_t path_count, path_capacity;
} rs_propagation;

/* `shadowing` is the pair's own stream, the same in both directions and at every call. */
rs_status rs_propagate(const rs_environment *environment, const rs_channel_model *model,
                       rs_mover *from, rs_mover *to, double time_s, const rs_stream *shadowing,
                       rs_propagation *result, rs_error *err);

#endif
