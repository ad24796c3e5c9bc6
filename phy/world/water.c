#include "phy/world/water.h"

#include <math.h>

/* The formulas are in kHz. This one has its own branch below 400 Hz. */
double rs_thorp(double frequency)
{
    const double f = frequency / 1000, f2 = f * f;
    const double boric_acid = 0.11 * f2 / (1 + f2);
    if (f < 0.4)
        return 0.002 + boric_acid + 0.011 * f2;
    return boric_acid + 44 * f2 / (4100 + f2) + 2.75e-4 * f2 + 0.003;
}

static double relaxation(double f, double relaxation_f)
{
    return relaxation_f / (relaxation_f * relaxation_f + f * f);
}

/* Two chemical relaxations and the viscosity of pure water. */
double rs_francois_garrison(double frequency, double temperature, double salinity, double depth,
                            double ph)
{
    const double f = frequency / 1000, t = temperature, s = salinity, d = depth, kelvin = t + 273;
    const double c = 1412 + 3.21 * t + 1.19 * s + 0.0167 * d;
    const double boric_acid = 8.86 / c * pow(10, 0.78 * ph - 5) *
                              relaxation(f, 2.8 * sqrt(s / 35) * pow(10, 4 - 1245 / kelvin));
    const double magnesium_sulphate =
        21.44 * s / c * (1 + 0.025 * t) * (1 - 1.37e-4 * d + 6.2e-9 * d * d) *
        relaxation(f, 8.17 * pow(10, 8 - 1990 / kelvin) / (1 + 0.0018 * (s - 35)));
    const double viscosity = t < 20 ? 4.937e-4 + t * (-2.59e-5 + t * (9.11e-7 - t * 1.5e-8))
                                    : 3.964e-4 + t * (-1.146e-5 + t * (1.45e-7 - t * 6.5e-10));
    const double pure_water = viscosity * (1 - 3.83e-5 * d + 4.9e-10 * d * d);
    return f * f * (boric_acid + magnesium_sulphate + pure_water);
}

double rs_ambient_noise(double frequency, double shipping, double wind)
{
    const double f = frequency / 1000;
    const double parts_db[] = {
        17 - 30 * log10(f),                                                /* turbulence */
        40 + 20 * (shipping - 0.5) + 26 * log10(f) - 60 * log10(f + 0.03), /* shipping */
        50 + 7.5 * sqrt(wind) + 20 * log10(f) - 40 * log10(f + 0.4),       /* wind */
        -15 + 20 * log10(f),                                               /* thermal */
    };
    double power = 0;
    for (int i = 0; i < 4; i++)
        power += pow(10, parts_db[i] / 10);
    return 10 * log10(power);
}

double rs_mackenzie(double temperature, double salinity, double depth)
{
    const double t = temperature, s = salinity - 35, d = depth;
    return 1448.96 + t * (4.591 + t * (-5.304e-2 + t * 2.374e-4)) + 1.340 * s + 1.630e-2 * d +
           1.675e-7 * d * d - 1.025e-2 * t * s - 7.139e-13 * t * d * d * d;
}

/* Fofonoff and Millard, Algorithms for computation of fundamental properties of seawater, UNESCO
 * Technical Papers in Marine Science 44, section 1. It was fitted for salinities of 2 to 42. */
double rs_practical_salinity(double conductivity, double temperature, double pressure)
{
    const double t = 1.00024 * temperature /* IPTS-68 */, p = pressure;
    const double ratio = fmax(conductivity, 0) / 42.914;
    const double by_temperature =
        0.6766097 + t * (2.00564e-2 + t * (1.104259e-4 + t * (-6.9698e-7 + t * 1.0031e-9)));
    const double by_pressure =
        1 + p * (2.070e-5 + p * (-6.370e-10 + p * 3.989e-15)) /
                (1 + t * (3.426e-2 + t * 4.464e-4) + ratio * (4.215e-1 - t * 3.107e-3));
    const double r = sqrt(ratio / (by_pressure * by_temperature));
    const double at_15 =
        0.0080 + r * (-0.1692 + r * (25.3851 + r * (14.0941 + r * (-7.0261 + r * 2.7081))));
    const double slope =
        0.0005 + r * (-0.0056 + r * (-0.0066 + r * (-0.0375 + r * (0.0636 - r * 0.0144))));
    return at_15 + slope * (t - 15) / (1 + 0.0162 * (t - 15));
}

double rs_depth_from_pressure(double pressure, double latitude)
{
    const double p = pressure, x = pow(sin(latitude * RS_PI / 180), 2);
    const double gravity = 9.780318 * (1 + x * (5.2788e-3 + x * 2.36e-5)) + 1.092e-6 * p;
    return p * (9.72659 + p * (-2.2512e-5 + p * (2.279e-10 - p * 1.82e-15))) / gravity;
}

/* Extinction in the layer of bubbles, which fades quickly below the 6 m/s at which waves break. */
double rs_surface_loss(double frequency, double wind, double grazing)
{
    if (wind == 0)
        return 0;
    const double bubbles = pow(fmax(wind, 6), 1.57) * exp(1.2 * fmin(wind - 6, 0));
    return 1.26e-3 * bubbles * pow(frequency / 1000, 0.85) / sin(grazing);
}

/* (m sin g - sqrt(n^2 - cos^2 g)) / (m sin g + sqrt(n^2 - cos^2 g)), for the density ratio m and a
 * complex index of refraction n. */
rs_complex rs_bottom_reflection(const rs_seabed *seabed, double water_speed, double grazing)
{
    const double db_per_unit_loss = 40 * RS_PI / log(10);
    const rs_complex index =
        water_speed / seabed->speed * CMPLX(1, -seabed->loss / db_per_unit_loss);
    const rs_complex root = csqrt(index * index - pow(cos(grazing), 2));
    const rs_complex decaying = CMPLX(creal(root), -fabs(cimag(root)));
    const double impedance = seabed->density * sin(grazing);
    return (impedance - decaying) / (impedance + decaying);
}
