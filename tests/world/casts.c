/* Casts as instruments and archives export them, with made-up numbers. */
#include <stdlib.h>

#include "phy/world/water.h"
#include "tests/world/support.h"

#define MIDAS                                                                                      \
    "Model Name :\tMIDAS\nParameters :\t1;2;\n15;0.0;1.0\n15;0.0;1.0\n15;0.0;1.0\n15;0.0;1.0\n"

/* Each has 1510 m/s at the surface and 1490 m/s at 100 dbar, which is 99.17 m at 45 degrees. */
static const char *const measured[][3] = {
    {"Sippican .edf", "",
     "// MK21 EXPORT DATA FILE\nDepth Coeff. 1 : 0.0\n"
     "Depth (m) - Temperature (\xB0"
     "C) - Sound Velocity (m/s)\n0.0\t15.0\t1510.0\n99.17\t9.0\t1490.0\t*\n"},
    {"Sippican .edf", "",
     "Num Data Fields : 3\nField1 : Time (sec)\nField2 : Depth (ft)\nField3 : Sound Velocity "
     "(m/s)\n"
     "// Data\n0.0 0.0 1510.0\n15.1 325.36 1490.0\n"},
    {"Valeport", "",
     MIDAS "Date / Time\tSOUND VELOCITY;DBAR\tPRESSURE;C\tTEMPERATURE;\t\n"
           "01/02/2020 10:00:00\t0.000\t-0.06\t15\t\n01/02/2020 10:00:01\t1510\t0\t15\t\n"
           "01/02/2020 10:01:00\t1490\t100\t9\t\n"},
    {"Valeport", "",
     MIDAS "Date / Time\tPRESSURE;M\tCalc. SALINITY; PSU\tCalc. SOUND VELOCITY;M/SEC\n"
           "01/02/2020 10:00:01\t0\t35\t1510\n01/02/2020 10:01:00\t99.17\t35\t1490\n"},
    {"Valeport", "",
     "[HEADER]\nLatitude=999\nCal=0.00;1.00;0.00\n[COLUMNS]\nDepth=Float;m;\n[DATA]\n"
     "Date/Time\tDepth\tPressure\tSound Velocity\n\tm\tdBar\tMs-1\n"
     "2022/07/12 23:13:51.750\t99.17\t100\t1490\t\n2022/07/12 23:13:52.750\t50\t50\t3072.7\t\n"
     "2022/07/12 23:13:53.750\t0\t0\t1510\t\n"},
    {"Valeport", "", "RapidSV: S/N 1\nPressure units: dBar\n00.000\t1510.0\n100.00\t1490.0\n"},
    {"RBR", "",
     "Time,Temperature,Pressure,Temperature,Sea pressure,Speed of sound\n"
     "2020-11-06 11:07:32.000,15,10.13,15,0,1510\n2020-11-06 11:09:32.000,9,110.13,9,100,1490\n"},
    {"RBR", "",
     "Model=XR-620\nChannel[1].name=Pressure\nChannel[1].calibration=1 2 3 4\n"
     "   Date & Time   Pres  SoSUN\n16-Mar-2019 00:00:00.000 10.1325 1510\n16-Mar-2019 "
     "00:01:00.000 110.1325 1490\n"},
    {"RBR", "",
     "//Creator: RBR Ltd\n//Time(yyyy-mm-dd HH:MM:ss.FFF),  Pressure(dbar),  Speed_of_sound(m/s)\n"
     "2015-09-19 08:32:16.000,   10.1325,  1510\n2015-09-19 08:33:16.000,  110.1325,  1490\n"},
    {"ODV spreadsheet", "cast = b",
     "Cruise:METAVAR:TEXT:20;Station:METAVAR:TEXT:20;Depth [m]:PRIMARYVAR:DOUBLE;Sound "
     "speed:DOUBLE\n"
     "C;a;0;1400\n;b;0;1510\n;;99.17;1490\n"},
    {"table", "", "pressure,sv\n10.1,0\n10.1325,1510\n110.1325,1490\n"},
    {"table", "", "depth,pressure,sv\n900,0,1510\n900,100,1490\n"},
    {"table", "", "Sound speed against depth\n0 1510\n99.17 1490\nMean 1500\n"},
    {"Hypack VEL", "", "FTP NEW 3 40.0 -70.0 10:00 02/01/2020\n0.0 1510\n99.17 1490\n"},
    {"CARIS SVP", "cast = 2",
     "[SVP_VERSION_2]\na.svp\nSection 2020-032 10:00:00 40:00:00 -70:00:00\n3 1400\n"
     "Section 2020-032 12:00:00 40:00:00 -70:00:00 made by X\n0 1510\n99.17 1490\n"},
    {"Bellhop environment", "",
     "'Shelf, 2'  ! title\n12000.0\n1\n'CVWF'\n10 35 8 50\n51,0.0,99.17 ! mesh\n"
     "0.0 1510.0 0.0 1.0 /\n99.17, 1490/\n'A' 0.0\n99.17 1600 0 1.8 /\n"},
    {"table", "cast = 2", "depth,c\n0,1400\n50,1400\n99,1400\n0,1510\n99.17,1490\n"},
    {"table", "cast = 2", "depth,c\n5,1400\n50,1400\nNext day\ndepth,c\n0,1510\n99.17,1490\n"},
    {"table", "cast = Kiel",
     "Ort,depth,c\nOslo,0,1400\nOslo,9,1400\nKiel,0,1510\nKiel,99.17,1490\n"},
    {"table", "cast = May",
     "depth,month,c\n0,Jan,1400\n0,May,1510\n99.17,Jan,1400\n99.17,May,1490\n"},
    {"table", "cast = {'B/1', down}",
     "cruise,station,depth,c\nA,1,0,1400\nA,2,0,1400\nB,1,0,1510\n,,99.17,1490\n,,50,1400\n"},
};

TEST_EACH(every_export_gives_the_same_speeds, RS_COUNT(measured))
{
    const rs_ssp *profile = profile_of(measured[_i][2], measured[_i][1]);
    ck_assert_str_eq(profile->account.format, measured[_i][0]);
    ck_assert_uint_eq(profile->count, 2);
    ASSERT_NEAR(rs_ssp_at(profile, 0), 1510, 1e-9);
    ASSERT_NEAR(rs_ssp_at(profile, 99.17 / 2), 1500, 2e-3);
    if (*measured[_i][1])
        ASSERT_CONTAINS(profile_fault(measured[_i][2], ""), "choose one with the option cast");
}

/* Each has salinity 35 and 15 degrees (IPTS-68) at the surface, and one more good row. */
static const char *const computed[][3] = {
    {"ODV spreadsheet", "cast = 7",
     "//<Encoding>UTF-8</Encoding>\nCruise\tStation\tType\tLatitude [degrees_north]\tBot. Depth "
     "[m]\t"
     "PRESPR01 [decibar=10000 pascals]\tQV:SEADATANET\tTemperature [degC]\tQF\tSalinity [psu]\tQF\n"
     "C\t6\tB\t30\t4000\t0\t1\t5\t0\t33\t0\n\t\t\t\t\t50\t1\t4\t0\t33\t0\n"
     "C\t7\tB\t30\t3000\t0\t1\t14.9964\t0\t35\t0\n\t\t\t\t\t20\t1\t30\t8\t35\t0\n"
     "\t\t\t\t\t30\t1\t\t1\t35\t0\n\t\t\t\t\t50\t1\t14\t4\t35\t0\n"},
    {"WOCE/CCHDO exchange", "",
     "CTD,20130709X\nNUMBER_HEADERS = 3\nLATITUDE = 32.5\nDEPTH = 166\n"
     "CTDPRS,CTDPRS_FLAG_W,CTDTMP,CTDTMP_FLAG_W,CTDSAL,CTDSAL_FLAG_W\nDBAR,,ITS-90,,PSS-78,\n"
     "  0.0,2, 14.9964,2, 35.0,2\n  2.0,2, 14.9,2,-999.0000,9\n  4.0,2, 14.9,2, 12.0,4\n"
     "  6.0,2, 14.9,2, 35.0,2\nEND_DATA\n"},
    {"WOCE/CCHDO exchange", "cast = 2",
     "BOTTLE,20130709X\nEXPOCODE,STNNBR,CASTNO,BTLNBR,DEPTH,CTDPRS,CTDTMP,CTDSAL\n"
     ",,,,METERS,DBAR,ITS-90,PSS-78\nX,1,1,1,900,800,4,34\nX,1,1,2,900,0,9,34\n"
     "X,2,1,1,950,900,4,34\nX,2,1,2,950,0,14.9964,35\nEND_DATA\n"},
    {"ERDDAP CSV", "cast = 2",
     "time,latitude,pres,temp,psal\nUTC,degrees_north,decibar,degree_Celsius,1e-3\n"
     "2018-09-01T07:58:00Z,30,0,20,36\n2018-09-01T07:58:00Z,30,100,18,36\n"
     "2018-09-11T07:58:00Z,30,0,14.9964,35\n2018-09-11T07:58:00Z,30,50,NaN,35\n"
     "2018-09-11T07:58:00Z,30,100,14,35\n"},
    {"Argo CSV", "",
     "PLATFORM_CODE,DATE (YYYY-MM-DDTHH:MI:SSZ),PRES (decibar),PRES_QC,PSAL (psu),PSAL_QC,"
     "TEMP (degree_Celsius),TEMP_QC,PRES_ADJUSTED (decibar)\n19,2002-11-30T04:23:36Z,0,1,35,1,"
     "14.9964,1,\n19,2002-11-30T04:23:36Z,5,1,3,4,14,1,\n19,2002-11-30T04:23:36Z,9,1,35,1,14,1,\n"},
    {"Argo CSV", "",
     "platform_number,pres,pres_adjusted,temp,psal\n1,NaN,0,14.9964,35\n1,NaN,9,14,35\n"},
    {"WOCE/CCHDO exchange", "",
     "STNNBR 1 CASTNO 1\n CTDPRS CTDTMP CTDSAL QUALT1\n DBAR DEG C PSS-78 *\n ****** ****** ****** "
     "*\n"
     " 0.0 14.9964 35.0 222\n 2.0 14.0 -9.0 229\n 4.0 14.0 35.0 222\n"},
    {"Sea-Bird .cnv", "",
     "# name 0 = prDM: P\n# name 1 = t090C: T\n# name 2 = c0S/m: C\n*END*\n"
     "0.1 20 0.0001\n0 14.9964 4.2914\n10 14 4.2\n"},
    {"Valeport", "",
     "MiniCTD: S/N 1\nPressure units: dBar\n0.1\t20\t-0.013\n0\t14.9964\t42.914\n9\t14\t42\n"},
    {"table", "", "depth,temp,Conductivity (\u00b5S/cm)\n0,14.9964,42914\n10,14,42000\n"},
};

TEST_EACH(every_ctd_export_gives_the_same_water, RS_COUNT(computed))
{
    const rs_ssp *profile = profile_of(computed[_i][2], computed[_i][1]);
    ck_assert_str_eq(profile->account.format, computed[_i][0]);
    ck_assert_uint_eq(profile->count, 2);
    ASSERT_NEAR(profile->rows[0].depth, 0, 1e-9);
    ASSERT_NEAR(profile->rows[0].speed, rs_mackenzie(14.9964, 35, 0), 1e-4);
    if (*computed[_i][1])
        ASSERT_CONTAINS(profile_fault(computed[_i][2], ""), "the file has 2 casts");
}

/* A soak, the way down with one stray reading, and the way up, with columns that mark the stages.
 */
TEST(one_cast_is_not_taken_for_several)
{
    char *file = "depth,c,stage,way,minute,flag\n";
    for (int i = 0; i < 220; i++) {
        const int depth = i < 20 ? 10 - abs(i - 10) : 100 - abs(i - 120);
        file = format_text("%s%d,1500,%s,%s,%d,%d\n", file, i == 70 ? 0 : depth,
                           i < 20 ? "soak" : "cast", i < 120 ? "down" : "up", i / 15, i % 7 == 0);
    }
    ck_assert_uint_eq(profile_of(file, "")->rows_in_file, 220);
    ck_assert_uint_eq(profile_of("0 1500\n40 1500\n5 1500\n30 1500\n10 1500\n", "")->count, 5);
}

TEST(an_instrument_may_have_spikes_but_not_the_wrong_unit)
{
    ASSERT_CONTAINS(profile_fault("FTP NEW 3\n0 1500\n10 4950\n20 4920\n", ""),
                    "data:3: the sound speed is 4950");
}

TEST(each_dive_of_a_yo_yo_is_a_cast)
{
    char *file = "";
    for (int i = 0; i < 240; i++)
        file = format_text("%s%d %d\n", file, 40 - abs(i % 80 - 40), 1500 + i / 80);
    ASSERT_CONTAINS(profile_fault(file, ""), "3 casts");
    const rs_ssp *second = profile_of(file, "cast = 2");
    ck_assert_uint_eq(second->count, 41);
    ck_assert_double_eq(rs_ssp_at(second, 0), 1501);
    ck_assert_double_eq(rs_ssp_at(second, 40), 1501);
}
