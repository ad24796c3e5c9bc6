/* The signal processing of zp-ofdm. None of it sees the host: it has the format and the samples.
 *
 *     chirp | padding | block | padding | ... | block | padding | chirp
 *
 * Times are in samples, and frequencies in cycles per sample. */
#ifndef RS_PLUGINS_ZP_MODEM_H
#define RS_PLUGINS_ZP_MODEM_H

#include <relaysim/constellation.h>
#include <relaysim/ofdm.h>

#define ZP_BAND 0.8 /* the share of the sample rate that the chirps and the subcarriers fill */

enum { ZP_MAX_CANDIDATES = 6 };

/* What the two modems have agreed on. */
typedef struct zp_format {
    rs_modulation modulation;
    int subcarriers, blocks, padding, pilot_spacing, chirp_length;
    int edge;                /* subcarriers -edge to edge are in use, and both are pilots */
    int pilots, nulls, data; /* how many of those are of each kind */
    double carrier;          /* may be 0 */
    double max_drift;        /* the largest speed over that of the wave */
} zp_format;

static inline int zp_period(const zp_format *f)
{
    return f->subcarriers + f->padding;
}

/* Block number `blocks` is the second chirp. */
static inline int zp_block_start(const zp_format *f, int block)
{
    return f->chirp_length + f->padding + block * zp_period(f);
}

static inline int zp_length(const zp_format *f)
{
    return zp_block_start(f, f->blocks) + f->chirp_length;
}

static inline size_t zp_block_bits(const zp_format *f)
{
    return (size_t)f->data * (size_t)rs_modulation_bits(f->modulation);
}

/* The shift of the carrier that goes with a frame which lasts 1 + drift times as long. */
static inline double zp_shift(const zp_format *f, double drift)
{
    return -f->carrier * drift / (1 + drift);
}

/* The bin of subcarrier k, which may be negative, in a DFT of `size`. */
static inline int zp_bin(int k, int size)
{
    return k >= 0 && k < size ? k : k < 0 && k >= -size ? k + size : (k % size + size) % size;
}

/* One end, for one frame. Starts as zeros but for the format. */
typedef struct zp_modem {
    const zp_format *format;
    rs_dft *dft;
    int *nulls, *data; /* their bins */
    rs_sample *pilots; /* their symbols, from subcarrier -edge up */
    struct zp_allocation *memory;
    bool out_of_memory;
} zp_modem;

/* Each sender's name gives other pilots. Calls that return false have run out of memory. */
bool zp_open(zp_modem *modem, const char *sender);
void zp_close(zp_modem *modem);

/* Zeros that last until zp_close. The host's rs_alloc would keep them for each of a network's
 * thousands of groups. */
void *zp_calloc(zp_modem *modem, size_t count, size_t size);
#define ZP_CALLOC(modem, type, count) ((type *)zp_calloc((modem), (size_t)(count), sizeof(type)))

/* Fills chirp[n] with the chirp at time n - delay. */
void zp_chirp(const zp_format *f, double delay, rs_sample *chirp);

/* The zp_length samples of a frame, or NULL. */
rs_sample *zp_transmit(zp_modem *modem, const uint8_t *bits, double power);

/* What the receiver has heard, scaled to a mean power of 1. */
typedef struct zp_recording {
    const rs_sample *samples; /* [antenna][count] */
    int antennas, count;
} zp_recording;

/* Where a frame lies in a recording. A path's lag is how much later it comes than this. */
typedef struct zp_timing {
    double middle; /* the arrival of the frame's middle */
    double drift;
    double strongest_lag;
    int first_lag; /* of the subcarriers / pilot_spacing lags that the pilots must tell apart */
} zp_timing;

static inline double zp_arrival(const zp_format *f, const zp_timing *timing, double sent)
{
    return timing->middle + (sent - zp_length(f) / 2.0) * (1 + timing->drift);
}

/* The timings that the chirps allow, the likeliest first. Returns how many: 0 for no frame. */
int zp_find_chirps(zp_modem *modem, const zp_recording *heard,
                   zp_timing candidates[ZP_MAX_CANDIDATES]);

/* Settles on a timing by the null subcarriers, and undoes its Doppler. Returns
 * spectra[block][antenna][bin], or NULL. */
rs_sample *zp_undo_doppler(zp_modem *modem, const zp_recording *heard, const zp_timing *candidates,
                           int candidate_count, zp_timing *timing);

/* Estimates the channels and combines the antennas. Fills symbols and snr, which are
 * [block][data] and start as zeros. */
bool zp_equalise(zp_modem *modem, const rs_sample *spectra, int antennas, int first_lag,
                 rs_sample *symbols, float *snr);

#endif
