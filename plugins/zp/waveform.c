/* What is sent: the chirps, and the place of each pilot, null and data symbol. */
#include <relaysim/random.h>

#include <assert.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "plugins/common/samples.h"
#include "plugins/zp/modem.h"

struct zp_allocation {
    struct zp_allocation *next;
    max_align_t bytes[];
};

void *zp_calloc(zp_modem *modem, size_t count, size_t size)
{
    struct zp_allocation *allocation = calloc(1, sizeof *allocation + count * size);
    if (!allocation) {
        modem->out_of_memory = true;
        return NULL;
    }
    allocation->next = modem->memory;
    modem->memory = allocation;
    return allocation->bytes;
}

/* One null lies at random in each equal share of the band. Evenly spaced nulls would fit more than
 * one frequency offset. */
static void place_nulls_and_data(zp_modem *modem, rs_stream *stream)
{
    const zp_format *f = modem->format;
    const int64_t places = f->nulls + f->data;
    int nulls = 0, data = 0, k = -f->edge;
    for (int64_t share = 0; share < f->nulls; share++) {
        const int size = (int)((share + 1) * places / f->nulls - share * places / f->nulls);
        const int chosen = (int)(rs_stream_uniform(stream) * size);
        for (int i = 0; i < size; i++) {
            k += (k + 1) % f->pilot_spacing == 0 ? 2 : 1;
            *(i == chosen ? &modem->nulls[nulls++] : &modem->data[data++]) =
                zp_bin(k, f->subcarriers);
        }
    }
    assert(nulls == f->nulls && data == f->data && k == f->edge - 1);
}

bool zp_open(zp_modem *modem, const char *sender)
{
    const zp_format *f = modem->format;
    modem->dft = rs_dft_create((size_t)f->subcarriers);
    modem->out_of_memory = !modem->dft;
    modem->nulls = ZP_CALLOC(modem, int, f->nulls);
    modem->data = ZP_CALLOC(modem, int, f->data);
    modem->pilots = ZP_CALLOC(modem, rs_sample, f->pilots);
    if (modem->out_of_memory)
        return false;
    rs_stream stream = rs_stream_make(0, 0, "zp-ofdm", "nulls");
    place_nulls_and_data(modem, &stream);
    stream = rs_stream_make(0, 0, sender, "zp-ofdm pilots");
    uint64_t bits = 0;
    for (int j = 0; j < f->pilots; j++, bits >>= 2) {
        bits = j % 32 == 0 ? rs_stream_bits(&stream) : bits;
        modem->pilots[j] = (bits & 1 ? I : 1) * (bits & 2 ? -1.0F : 1.0F);
    }
    return true;
}

void zp_close(zp_modem *modem)
{
    rs_dft_destroy(modem->dft);
    while (modem->memory) {
        struct zp_allocation *allocation = modem->memory;
        modem->memory = allocation->next;
        free(allocation);
    }
}

/* exp(j pi rate t^2) about the middle, by its first and second differences. */
void zp_chirp(const zp_format *f, double delay, rs_sample *chirp)
{
    const double rate = ZP_BAND / f->chirp_length, t = -delay - f->chirp_length / 2.0;
    const rs_complex bend = cexp(I * 2 * RS_PI * rate);
    rs_complex value = cexp(I * RS_PI * rate * t * t), step = cexp(I * RS_PI * rate * (2 * t + 1));
    for (int n = 0; n < f->chirp_length; n++) {
        chirp[n] = (rs_sample)value;
        value *= step;
        step *= bend;
    }
}

rs_sample *zp_transmit(zp_modem *modem, const uint8_t *bits, double power)
{
    const zp_format *f = modem->format;
    rs_sample *frame = ZP_CALLOC(modem, rs_sample, zp_length(f));
    rs_sample *spectrum = ZP_CALLOC(modem, rs_sample, f->subcarriers);
    rs_sample *symbols = ZP_CALLOC(modem, rs_sample, f->data);
    if (modem->out_of_memory)
        return NULL;
    zp_chirp(f, 0, frame);
    samples_scale(frame, (float)sqrt(power), frame, (size_t)f->chirp_length);
    memcpy(frame + zp_block_start(f, f->blocks), frame, (size_t)f->chirp_length * sizeof *frame);

    for (int j = 0; j < f->pilots; j++)
        spectrum[zp_bin(j * f->pilot_spacing - f->edge, f->subcarriers)] = modem->pilots[j];
    const float gain = (float)sqrt(power * f->subcarriers / (f->pilots + f->data));
    for (int b = 0; b < f->blocks; b++, bits += zp_block_bits(f)) {
        rs_modulate(f->modulation, bits, (size_t)f->data, 1, symbols);
        for (int i = 0; i < f->data; i++)
            spectrum[modem->data[i]] = symbols[i];
        rs_dft_inverse(modem->dft, spectrum, 0, frame + zp_block_start(f, b), 0, 1, gain);
    }
    return frame;
}
