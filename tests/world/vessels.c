/* Vessels' tracks as archives and loggers export them, with made-up numbers. */
#include "tests/world/support.h"

/* Each goes from 60 S, 5 W by a thousandth of a degree to the south and the west in 100 s. */
static const char *const exports[][3] = {
    {"AIS (MarineCadastre)", "node = 11",
     "MMSI,BaseDateTime,LAT,LON,SOG,VesselName\n11,2023-01-09T00:01:40,-60.001,-5.001,2.4,A\n"
     "11,2023-01-09T00:00:30,-12,-5,0,A\n"
     "22,2023-01-09T00:00:05,,,0,B\n11,2023-01-09T00:00:00,-60,-5,2.4,A\n"},
    {"AIS (Danish Maritime Authority)", "node = 11",
     "# Timestamp,Type of mobile,MMSI,Latitude,Longitude,Navigational status,ROT,SOG,COG,Heading,"
     "IMO,Callsign,Name,Ship type,ETA,A,B,C,D\n"
     "01/02/2024 23:59:00,Class A,11,-60,-5,Under way using engine,,2.4,,,Unknown,,,Cargo,,,,,\n"
     "01/02/2024 23:59:00,Class A,11,-60.00001,-5,Moored,,2.4,,,Unknown,,,Cargo,,,,,\n"
     "01/02/2024 23:59:10,Class A,11,91.000000,0.000000,Unknown value,,,,,Unknown,,,,,,,,\n"
     "01/02/2024 23:59:10,Base Station,2,56,8,Unknown value,,,,,Unknown,,,Undefined,,,,,\n"
     "02/02/2024 00:00:40,Class A,11,-60.001,-5.001,Moored,,2.4,,,Unknown,,,Cargo,,,,,\n"},
    {"ERDDAP CSV", "node = b",
     "wmo,time,latitude,longitude\n,UTC,degrees_north,degrees_east\na,2020-01-01T00:00:00Z,1,1\n"
     "b,2020-01-01T00:00:00Z,-60,355\nb,2020-01-01T00:00:50Z,NaN,NaN\n"
     "b,2020-01-01T00:01:40Z,-60.001,354.999\n"},
    {"ODV spreadsheet", "",
     "//<DataType>Trajectories</DataType>\nCruise\tStation\tType\tyyyy-mm-ddThh:mm:ss.sss\t"
     "Longitude [degrees_east]\tLatitude [degrees_north]\tBot. Depth [m]\n"
     "C\t1\tB\t2020-01-01T00:00:00.000\t-5\t-60\t900\n"
     "C\t2\tB\t2020-01-01T00:01:40.000\t-5.001\t-60.001\t900\n"},
    {"NMEA 0183", "",
     "0,N,00500.0,W*00\n2024-02-29T23:59:50 "
     "$GPGGA,235950,6000.000,S,00500.000,W,1,08,0.9,0.0,M,,M,,*59\n"
     "$GPGSV,1,1,00*79\n$GPRMC,000010,V,0000.000,N,00000.000,E,,,010324,,*0F\n"
     "$GPGGA,000020,6100.000,S,00500.000,W,1,08,0.9,0.0,M,,M,,*00\n"
     "$GNRMC,000130.00,A,6000.060,S,00500.060,W,2.4,207,010324,,*3A\n$GPRMC,000131,A,60"},
    {"NMEA 0183", "node = IN",
     "$INGGA,235950,6000.000,S,00500.000,W,1\n$GPGGA,235951,6000.010,S,00500.000,W,1\n"
     "$INGGA,000130,6000.060,S,00500.060,W,1\n"},
    {"table", "", "t,lat,N/S,lon,E/W\n0,60,S,5,W\n100,60.001,S,5.001,W\n"},
    {"table", "", "t,lat,lon,a,b\n0,60,5,South,West\n100,-60.001,5.001,South,West\n"},
    {"table", "", "t,lat,lon,wind\n0,-60,-5,E\n100,-60.001,-5.001,E\n"},
    {"table", "", "t,lat,lon\n0,60.0S,W 5\n100,60\u00b000'03.6\"S,5 00.06 W\n"},
    {"table", "", "t,lat (ddmm),,lon (ddmm),H\n0,6000.00,S,00500.00,W\n100,6000.06,S,00500.06,W\n"},
    {"table", "", "t,lat deg,lat min,lon deg,lon min\n0,-60,0,-5,0\n100,-60,0.06,-5,0.06\n"},
    {"table", "node = Ada",
     "t,Schiff,lat,lon\n0,Ada,-60,-5\n5,Bo,-60.1,-5\n100,Ada,-60.001,-5.001\n105,Bo,-60.1,-5\n"},
    {"table", "node = 1",
     "t,tag,lat,lon\n0,1,-60,-5\n100,1,-60.001,-5.001\n110,2,-60.1,-5\n210,2,-60.101,-5\n"},
    {"table", "node = 1",
     "id,t,Nr,lat,lon\n1,0,1,-60,-5\n2,5,2,-60.1,-5\n3,100,1,-60.001,-5.001\n4,105,2,-60.1,-5\n"},
    {"table", "", "t,lat,lon,hemisphere\n0,60,5,SW\n100,60.001,5.001,SW\n"},
    {"table", "", "t,lat,lon,dir\n0,-60,-5,NE\n100,-60.001,-5.001,NE\n"},
    {"table", "", "t,X (deg),Y (deg)\n0,-5,-60\n100,-5.001,-60.001\n"},
    {"table", "skip_missing = true",
     "t,lat,lon\n0,-60,-5\n1,-9,-9\n2,-60,181\n100,-60.001,-5.001\n"},
    {"table", "node = a",
     "t,name,lat,lon\n0,a,-60,-5\n100,a,-60.001,-5.001\n9e4,b,-60.1,-5\n9.01e4,b,-60.101,-5\n"},
    {"table", "lines = {3, 4}", "t,lat,lon\n-5,0,0\n0,-60,-5\n100,-60.001,-5.001\n200,0,0\n"},
    {"table", "columns = {Zeit = time, Breite = lat, Laenge = lon}",
     "Zeit;Breite;Laenge\n0;-60;-5,0\n100;-60,001;-5,001\n"},
    {"table", "fill_values = {0.5}", "t,lat,lon\n0,-60,-5\n9,0.5,0.5\n100,-60.001,-5.001\n"},
};

/* On WGS-84 at 60 degrees, a thousandth of a degree is 55.800 m east and 111.412 m north. */
TEST_EACH(every_export_gives_the_same_track, RS_COUNT(exports))
{
    const rs_track *track = track_of(exports[_i][2], exports[_i][1]);
    ck_assert_str_eq(track->account.format, exports[_i][0]);
    ck_assert_uint_eq(track->count, 2);
    ASSERT_POINT(track_at(track, 50), -55.800 / 2, -111.412 / 2, 0, 2e-3);
    if (strncmp(exports[_i][1], "node", 4) == 0)
        ASSERT_CONTAINS(track_fault(exports[_i][2], ""), "choose one with the option node");
}

TEST(nmea_dates_reach_back_to_the_fixes_before_them)
{
    ck_assert_double_eq(track_of(exports[4][2], "")->epoch, 1709251190); /* 2024-02-29 23:59:50 */
}

/* Laps of a circle, with columns that split the rows in every way but by vehicle. */
TEST(one_vehicle_is_not_taken_for_several)
{
    char *file = "t,x,y,parity,lap,sector,mode\n";
    for (int t = 0; t < 120; t++)
        file = format_text("%s%d,%.3f,%.3f,%d,%d,%d,%s\n", file, t, 900 * cos(t * RS_PI / 20),
                           900 * sin(t * RS_PI / 20), t % 2, t / 40, t / 5 % 8, t < 9 ? "a" : "b");
    ck_assert_uint_eq(track_of(file, "")->count, 120);
}

TEST(nines_within_the_reach_of_a_track_are_real)
{
    ck_assert_uint_eq(track_of("t,x,y,z\n0,0,0,-2\n9999,-999,99,-9\n99999,-2000,0,-3\n", "")->count,
                      3);
}

TEST(other_formats_are_named)
{
    static const char *const cases[][2] = {
        {"<?xml version='1.0'?>\n<kml xmlns='x'/>", "gpsbabel -i kml"},
        {"<fcd-export>\n</fcd-export>", "xml2csv.py"},
        {"{ \"type\": \"LineString\", \"coordinates\": [[5, 60], [5, 61]] }", "GeoJSON; convert"},
        {"!AIVDM,1,1,,A,10000,0*00\n", "still encoded"},
        {"'L'\n2\n0 1500\n10 1520\n", ".bty"},
        {"2\n0 10\n1500 1510\n1490 1495\n", ".ssp"},
        {"'BELLHOP- a'\n50\n1 1 1\n9 1\n0\n100\n'rz'\n", ".ray"},
        {"'2D'\n100\n1 10\n", "bellhop() reads it"},
    };
    for (size_t i = 0; i < RS_COUNT(cases); i++) {
        ASSERT_CONTAINS(track_fault(cases[i][0], ""), cases[i][1]);
        ASSERT_CONTAINS(profile_fault(cases[i][0], ""), cases[i][1]);
    }
    ASSERT_CONTAINS(arrivals_fault("'a'\n50\n1\n'CVW'\n", ""), "environment (.env)");
}
