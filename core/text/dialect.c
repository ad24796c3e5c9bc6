#include "core/text/dialect.h"

#include "core/array.h"

const rs_dialect rs_plain_table = {.name = "table"};

/* The first that fits is taken. */
static const rs_dialect dialects[] = {
    {"AIS (Danish Maritime Authority)", .in_header = "type of mobile", .has_gaps = true,
     .ais = true, .dates = RS_DATES_DMY},
    {"AIS (MarineCadastre)", .in_header = "basedatetime|base_date_time", .has_gaps = true,
     .ais = true},
    {"AIS", .in_header = "mmsi", .has_gaps = true, .ais = true},
    {"ODV spreadsheet",
     .in_header = "cruise\tstation|cruise;station|cruise,station,type|bot. depth|:METAVAR",
     .in_preamble = "ODV Spreadsheet|<DataField>", .has_gaps = true},
    {"WOCE/CCHDO exchange", .in_header = "ctdprs", .has_gaps = true, .depth_is_seabed = true},
    {"Argo CSV", .in_header = "platform_number|platform_code|cycle_number|pres_qc",
     .has_gaps = true},
    {"ERDDAP CSV", .in_header = "degrees_north|degree_north|degree_c|\nUTC,|,UTC,degree",
     .has_gaps = true},
    {"RBR", .in_header = "sea pressure|sea_pressure", .in_preamble = RS_RBR_MARKS,
     .has_gaps = true},
    {"Valeport", .in_preamble = "valeport|[COLUMNS]|Model Name :", .has_gaps = true},
    {"CARIS SVP", .in_preamble = "[SVP_VERSION", .has_gaps = true, .sections_are_casts = true},
    {"Hypack VEL", .in_preamble = "FTP NEW", .has_gaps = true, .sections_are_casts = true},
    {"CastAway", .in_preamble = "% Cast time", .has_gaps = true},
};

const rs_dialect *rs_dialect_of(rs_text_cell preamble, rs_text_cell header)
{
    for (const rs_dialect *dialect = dialects; dialect < dialects + RS_COUNT(dialects); dialect++)
        if ((dialect->in_header && rs_cell_holds(header, dialect->in_header)) ||
            (dialect->in_preamble && rs_cell_holds(preamble, dialect->in_preamble)))
            return dialect;
    return &rs_plain_table;
}
