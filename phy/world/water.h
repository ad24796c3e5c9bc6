/* Empirical formulas for sound in the sea. Frequencies are in Hz, depths in m, temperatures in
 * degrees Celsius, salinities in parts per thousand and wind speeds in m/s. */
#ifndef RS_PHY_WORLD_WATER_H
#define RS_PHY_WORLD_WATER_H

#include <relaysim/api.h>

/* Source level of one acoustic watt sent in all directions, dB re 1 uPa at 1 m. */
#define RS_ONE_WATT_DB 170.8

/* Absorption, dB/km. */
double rs_thorp(double frequency);
double rs_francois_garrison(double frequency, double temperature, double salinity, double depth,
                            double ph);

/* Turbulence, shipping (0 to 1), wind and thermal noise together, dB re 1 uPa^2/Hz. */
double rs_ambient_noise(double frequency, double shipping, double wind);

/* Sound speed, m/s. */
double rs_mackenzie(double temperature, double salinity, double depth);

/* PSS-78, from conductivity in mS/cm, ITS-90 temperature and sea pressure in dbar. */
double rs_practical_salinity(double conductivity, double temperature, double pressure);

/* UNESCO 1983. Pressure is in dbar above the atmosphere's, and latitude in degrees. */
double rs_depth_from_pressure(double pressure, double latitude);

/* Loss at each bounce off the surface, dB. Grazing angles are in radians. */
double rs_surface_loss(double frequency, double wind, double grazing);

typedef struct rs_seabed {
    double speed;   /* m/s */
    double density; /* relative to the water's */
    double loss;    /* dB per wavelength */
} rs_seabed;

/* Rayleigh's coefficient for a fluid half-space. */
rs_complex rs_bottom_reflection(const rs_seabed *seabed, double water_speed, double grazing);

#endif
