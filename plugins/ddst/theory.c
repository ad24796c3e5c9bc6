/* Closed forms for aligned, flat, constant Rayleigh links. Equation numbers are Bameri's. */
#include "plugins/ddst/ddst.h"

#include <math.h>

enum { MAX_BOUND_WORDS = 1 << 12 }; /* which no codebook exceeds */

/* Mean powers in a sample at a terminal. */
typedef struct powers {
    double signal, noise;
    double echo, weakest_echo; /* through all relays, and through one */
} powers;

static bool is_papers_channel(const rs_group_info *group, const rs_plan *plan)
{
    const timetable *table = plan->schedule;
    for (int relay = RS_FIRST_RELAY; relay < group->members; relay++)
        for (int end = RS_A; end <= RS_B; end++) {
            const rs_link_info *up = rs_plan_link(plan, end, relay);
            if (!is_rayleigh(up) || !is_rayleigh(rs_plan_link(plan, relay, end)) || !up->reciprocal)
                return false;
        }
    return table->ideal;
}

static double received_power(const rs_group_info *group, const rs_plan *plan, int from, int to)
{
    return group->power[from] * rs_plan_link(plan, from, to)->mean_gain;
}

/* (18), (19) and (21), for any powers and gains. */
static powers powers_at(const rs_group_info *group, const rs_plan *plan, int receiver)
{
    const timetable *table = plan->schedule;
    const double zeta = echo_share(group->config);
    powers p = {.noise = group->noise[receiver], .weakest_echo = INFINITY};
    for (int relay = RS_FIRST_RELAY; relay < group->members; relay++) {
        const double gain =
            received_power(group, plan, relay, receiver) / table->heard_power[UPLINK][relay];
        const double echo = 2 * zeta * zeta * gain * received_power(group, plan, receiver, relay);
        p.signal += gain * received_power(group, plan, RS_PARTNER(receiver), relay);
        p.noise += gain * group->noise[relay];
        p.echo += echo;
        p.weakest_echo = fmin(p.weakest_echo, echo);
    }
    return p;
}

static void add_sinr(rs_theory *theory, int receiver, rs_theory_kind kind, double sinr)
{
    if (sinr > 0 && isfinite(sinr))
        rs_theory_add(theory, receiver, SINR_METRIC, kind, "closed form", 10 * log10(sinr));
}

/* A bound that has reached 0 or 1 says nothing. */
static void add_bler(rs_theory *theory, int receiver, rs_theory_kind kind, const char *name,
                     double value)
{
    if (value > 0 && value < 1)
        rs_theory_add(theory, receiver, "bler", kind, name, value);
}

/* (23). No two unitary words differ by more than a word and its negative. */
static double echo_bound(const powers *p, int size)
{
    const double delta = 2 * size * p->signal / (size * p->weakest_echo + p->noise);
    return erfc(sqrt(delta / 2)) / 2;
}

/* The SNR that every link has, if they and the relays' antennas are all alike; otherwise 0. */
static double common_snr(const rs_group_info *group, const rs_plan *plan)
{
    const double snr = received_power(group, plan, RS_A, RS_RELAY(0)) / group->noise[RS_RELAY(0)];
    for (int r = 0; r < group->relays; r++)
        for (int end = RS_A; end <= RS_B; end++) {
            const int relay = RS_RELAY(r);
            const double up = received_power(group, plan, end, relay) / group->noise[relay];
            const double down = received_power(group, plan, relay, end) / group->noise[end];
            if (!(fabs(up / snr - 1) < 1e-6 && fabs(down / snr - 1) < 1e-6) ||
                antennas_of(group->config, r) != antennas_of(group->config, 0))
                return 0;
        }
    return snr;
}

/* |det(X(a) - X(b))|^2. The eigenvalues of the difference's Gram matrix are energy +- coupling. */
static double squared_determinant(const codebook *book, const rs_sample *a, const rs_sample *b)
{
    rs_complex d[RS_MAX_CODE_SIZE] = {0};
    double energy = 0;
    for (size_t i = 0; i < book->size; i++) {
        d[i] = a[i] - b[i];
        energy += rs_abs2(d[i]);
    }
    const double coupling =
        book->code == RS_SP2 ? 2 * creal(conj(d[0]) * d[3] - conj(d[1]) * d[2]) : 0;
    const double pair = energy * energy - coupling * coupling;
    return book->size == 2 ? pair : pair * pair;
}

/* The mean over words of the sum over their rivals of 1 / |det|^2. */
static double distance_spectrum(const codebook *book)
{
    rs_sample words[MAX_BOUND_WORDS][RS_MAX_CODE_SIZE];
    const size_t count = (size_t)1 << book->bits;
    double sum = 0;
    for (size_t a = 0; a < count; a++) {
        codebook_word(book, a, words[a]);
        for (size_t b = 0; b < a; b++)
            sum += 2 / squared_determinant(book, words[a], words[b]);
    }
    return sum / (double)count;
}

/* top (top - 1) ... with `count` factors. */
static double falling(int top, int count)
{
    double product = 1;
    for (int i = 0; i < count; i++)
        product *= top - i;
    return product;
}

static double choose(int n, int k)
{
    return falling(n, k) / falling(k, k);
}

/* The constant g_c of Theorem 4, for n relays of m antennas. */
static double printed_constant(int n, int m)
{
    double below = 0;
    for (int i = 0; i < m; i++)
        below += exp(-m) * pow(m, i) / falling(i, i);
    return pow(2 + n * n, n) * (1 - below) +
           (pow(2, n) + pow(n, n + 1) * falling(n + m - 1, n) / pow(m, n)) * below;
}

/* The expectation over the fading that g_c is meant to bound. */
static double fading_constant(int n, int m)
{
    double sum = 0;
    for (int k = 0; k <= n; k++)
        sum += choose(n, k) * pow(2 * m, k) * falling(n * m - k - 1, n - k);
    return sum / pow(m - 1, n);
}

/* (27) to (30). */
static void add_union_bounds(const config *c, double snr, rs_theory *theory)
{
    const codebook book = codebook_of(c);
    const int n = (int)book.size, m = antennas_of(c, 0);
    const double common = distance_spectrum(&book) / pow(snr, n);
    for (int receiver = RS_A; receiver <= RS_B; receiver++) {
        add_bler(theory, receiver, RS_THEORY_UPPER_BOUND, "union bound as printed",
                 common * printed_constant(n, m) * pow(16, n));
        add_bler(theory, receiver, RS_THEORY_UPPER_BOUND, "union bound",
                 common * fading_constant(n, m) * pow(8, n) / 2);
        add_bler(theory, receiver, RS_THEORY_APPROXIMATION, "union asymptote",
                 common * fading_constant(n, m) * choose(2 * n - 1, n) * pow(2, n));
    }
}

void skew_theory(const rs_group_info *group, const rs_plan *plan, rs_theory *theory)
{
    const config *c = group->config;
    if (!is_papers_channel(group, plan))
        return;
    for (int receiver = RS_A; receiver <= RS_B; receiver++) {
        const powers p = powers_at(group, plan, receiver);
        add_sinr(theory, receiver, RS_THEORY_EXACT, p.signal / (p.echo + p.noise));
        if (echo_share(c) > 0 && c->detector == DIFFERENTIAL)
            add_bler(theory, receiver, RS_THEORY_LOWER_BOUND, "echo bound",
                     echo_bound(&p, group->relays));
    }
    const double snr = common_snr(group, plan);
    if (echo_share(c) == 0 && c->detector == DIFFERENTIAL && snr > 0)
        add_union_bounds(c, snr, theory);
}

/* The estimate of the echo takes up one part in `blocks` of the partner's signal and of the noise.
 * That weakens the signal, and leaves a false echo. */
void blind_theory(const rs_group_info *group, const rs_plan *plan, rs_theory *theory)
{
    const config *c = group->config;
    if (!is_papers_channel(group, plan) || c->window != 0 || c->refine != 0)
        return;
    for (int receiver = RS_A; receiver <= RS_B; receiver++) {
        const powers p = powers_at(group, plan, receiver);
        const double share = 1.0 / c->blocks;
        add_sinr(theory, receiver, RS_THEORY_APPROXIMATION,
                 (1 - share) * p.signal / (share * p.signal + p.noise));
    }
}
