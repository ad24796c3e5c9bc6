#include "phy/dsp/interpolator.h"

#include <gsl/gsl_poly.h>
#include <gsl/gsl_sf_bessel.h>
#include <gsl/gsl_sf_trig.h>
#include <math.h>

#define KAISER_BETA 4.3

static double windowed_sinc(double x)
{
    const double edge = x / (RS_FARROW_TAPS / 2.0);
    return gsl_sf_sinc(x) * gsl_sf_bessel_I0(KAISER_BETA * sqrt(fmax(0, 1 - edge * edge))) /
           gsl_sf_bessel_I0(KAISER_BETA);
}

void rs_interpolator_design(rs_farrow *filter)
{
    /* Each tap is interpolated at Chebyshev-Lobatto nodes. They include both ends, so a delay of
     * whole samples passes the signal unchanged. */
    enum { TERMS = RS_FARROW_TERMS };
    double nodes[TERMS], values[TERMS], differences[TERMS], powers[TERMS], work[TERMS];
    for (int i = 0; i < TERMS; i++)
        nodes[i] = -0.5 * cos(RS_PI * i / (TERMS - 1));
    for (int k = 0; k < RS_FARROW_TAPS; k++) {
        for (int i = 0; i < TERMS; i++)
            values[i] = windowed_sinc(k - (RS_FARROW_TAPS - 1) / 2.0 - nodes[i]);
        gsl_poly_dd_init(differences, nodes, values, TERMS);
        gsl_poly_dd_taylor(powers, 0, differences, nodes, TERMS, work);
        for (int p = 0; p < TERMS; p++)
            filter->at[p][k] = (float)powers[p];
    }
}
