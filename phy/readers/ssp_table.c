/* Profiles in tables. A first pass finds the casts and weighs what the columns mean, and a second
 * reads the cast that is wanted. */
#include "phy/readers/ssp_table.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "phy/world/keys.h"
#include "phy/world/water.h"

/* The names of eight letters are SeaDataNet's. */
static const rs_field fields[] = {
    [DEPTH] = {"depth|d|dep|depths|deph|depthwater|ctddepth|dephpr01|adepzz01|*depth",
               RS_MEASURE_DEPTH, RS_SEABED_WORDS "|layer|secchi|terminal"},
    [SPEED] =
        {"speed|soundspeed|soundvelocity|speedofsound|c|sv|svp|ssp|ss|svel|velocity|sndspd|sosun|"
         "soundvel|soundvelocitycalculated|speedofsoundinseawater|svelxxxx|*soundspeed|"
         "*soundvelocity",
         RS_MEASURE_SPEED, "average|avg|mean|harmonic"},
    [Z] = {"z|height|elevation", RS_MEASURE_LENGTH, NULL},
    [PRESSURE] = {"pressure|pres|press|p|ctdprs|prespr01|presadjusted|*pressure|*pres",
                  RS_MEASURE_PRESSURE,
                  "air|atmospheric|barometric|partial|internal|tare|vapor|vapour"},
    [TEMPERATURE] = {"temperature|temp|t|ctdtmp|temppr01|tempst01|temps901|tempcc01|tempadjusted|"
                     "*temperature|*temp",
                     RS_MEASURE_TEMPERATURE, "air|internal|potential|pot|conservative|dew"},
    [SALINITY] = {"salinity|sal|psal|s|ctdsal|psalst01|psalpr01|psltzz01|psalcc01|psaladjusted|"
                  "salnty|*salinity",
                  RS_MEASURE_SALINITY, NULL},
    [CONDUCTIVITY] = {"conductivity|cond|cndc|ctdcond|cndcst01|*conductivity",
                      RS_MEASURE_CONDUCTIVITY, "specific|sp"},
    [CAST] =
        {"cast|station|stnnbr|stn|stationid|stationnumber|stationname|castno|castid|castnumber|"
         "profile|profileid|profilenumber|cyclenumber|platformnumber|platformcode|cruise|expocode",
         RS_MEASURE_TEXT, NULL},
    /* Named so that their words stay together where blanks separate headings. */
    [SEABED] = {"seabed|bottomdepth|botdepth|seabeddepth|seafloordepth", RS_MEASURE_TEXT, NULL},
    {0},
};

/* Of the headings that fit the pressure, one that says "sea" or "gauge" is the surest. */
static void prefer_sea_pressure(rs_sheet *table)
{
    for (size_t c = 0; c < table->column_count; c++) {
        const rs_sheet_column *column = &table->columns[c];
        rs_sheet_place *place = &table->found[PRESSURE];
        if (column->field == PRESSURE && rs_cell_holds(column->heading, "sea|gauge") &&
            !rs_sheet_column_of(table, PRESSURE)->stated &&
            !rs_cell_holds(rs_sheet_column_of(table, PRESSURE)->heading, "sea|gauge")) {
            place->column = (int)c;
            place->rival = -1;
            place->unit = rs_heading_read(column->heading, fields).unit;
        }
    }
}

static rs_status choose_columns(ssp_table *self, const rs_value *options)
{
    rs_sheet *table = &self->table;
    rs_error *err = self->file->err;
    if (table->dialect->depth_is_seabed && rs_sheet_has(table, DEPTH) &&
        !rs_sheet_column_of(table, DEPTH)->stated)
        rs_sheet_ignore(table, DEPTH);
    if (rs_sheet_has(table, DEPTH))
        rs_sheet_ignore(table, Z);
    if (!rs_sheet_has(table, level_field(table)))
        return rs_sheet_need(table, DEPTH, err);
    prefer_sea_pressure(table);

    const bool salinity_given = !isnan(self->file->salinity);
    if (rs_sheet_has(table, SPEED) || rs_sheet_has(table, SALINITY))
        RS_TRY(rs_refuse_keys(options, "sound_speed_profile", "salinity",
                              "a file with neither sound speed nor salinity", err));
    if (rs_sheet_has(table, SPEED) || rs_sheet_has(table, SALINITY) || salinity_given)
        rs_sheet_ignore(table, CONDUCTIVITY);
    if (rs_sheet_has(table, SPEED) || !rs_sheet_has(table, TEMPERATURE)) {
        rs_sheet_ignore(table, TEMPERATURE);
        rs_sheet_ignore(table, SALINITY);
        return rs_sheet_need(table, SPEED, err);
    }
    if (salinity_given || rs_sheet_has(table, CONDUCTIVITY) ||
        rs_sheet_need(table, SALINITY, err) == RS_OK)
        return RS_OK;
    if (self->header.third_unknown)
        return RS_FAIL_IN(err, self->file->text, self->header.lines,
                          "a miniCTD's third column may be conductivity or salinity; give the "
                          "option columns = { third = \"conductivity (mS/cm)\" }, or columns = { "
                          "third = \"salinity\" }");
    return RS_FAIL(err, RS_EINPUT, "%s; or give the option salinity", err->message);
}

/* One depth for all rows makes no profile. */
static rs_status check_one_level(const ssp_table *self)
{
    const rs_ssp *profile = self->file->profile;
    bool speeds_differ = false;
    for (size_t i = 1; i < profile->count; i++) {
        if (profile->rows[i].depth != profile->rows[0].depth)
            return RS_OK;
        speeds_differ |= profile->rows[i].speed != profile->rows[0].speed;
    }
    if (!speeds_differ || self->file->part == RS_CAST_ALL)
        return RS_OK;
    return RS_FAIL_IN(self->file->err, self->file->text, self->table.header_line,
                      "every row has the depth %g m, which may be the seabed's; head the depth of "
                      "the readings with the option columns, or average them with cast = \"all\"",
                      profile->rows[0].depth);
}

static rs_ssp_row row_of(ssp_table *self)
{
    const rs_sheet *table = &self->table;
    const double *values = table->values, pressure = values[PRESSURE] - self->air_pressure;
    const double depth = rs_sheet_has(table, PRESSURE)
                             ? rs_depth_from_pressure(pressure, self->file->latitude)
                             : values[level_field(table)];
    if (rs_sheet_has(table, SPEED))
        return (rs_ssp_row){depth, values[SPEED]};
    double salinity = rs_sheet_has(table, SALINITY) ? values[SALINITY] : self->file->salinity;
    if (rs_sheet_has(table, CONDUCTIVITY)) {
        if (fabs(depth) < 1 && values[CONDUCTIVITY] < self->seen.most_conductivity / 100)
            return (rs_ssp_row){depth, 0}; /* in air */
        /* A metre of sea weighs 1.01 dbar to within 2 %, which moves the salinity by under 0.04. */
        salinity = rs_practical_salinity(values[CONDUCTIVITY], values[TEMPERATURE],
                                         isnan(pressure) ? 1.01 * fabs(depth) : pressure);
    }
    return (rs_ssp_row){depth, rs_mackenzie(values[TEMPERATURE], salinity, fabs(depth))};
}

static rs_status read_row(ssp_table *self)
{
    rs_sheet *table = &self->table;
    double latitude;
    if (rs_cell_number(rs_sheet_cell(table, self->latitude_column), table->decimal, &latitude) &&
        fabs(latitude) <= 90)
        self->file->latitude = latitude;
    bool whole;
    const rs_status status = rs_sheet_read(table, &whole, self->file->err);
    self->file->profile->rows_in_file += table->gap != RS_GAP_EMPTY || !table->options.skip_missing;
    if (status == RS_EINPUT && table->gap == RS_GAP_FILL &&
        fabs(rs_sheet_peek(table, level_field(table))) < 1) {
        rs_account_drop(table->account, "in air or with no echo", 1);
        return RS_OK;
    }
    RS_TRY(status);
    return whole ? rs_ssp_file_add(self->file, row_of(self), table->rows.line_number) : RS_OK;
}

/* Goes through the rows for the names of their casts, and with `reading` reads those wanted. It
 * also notes the name of the cast whose place in the file is the number that is wanted. */
static rs_status go_through(ssp_table *self, bool reading, char nth[RS_PART_NAME_BYTES])
{
    rs_parts *casts = &self->file->casts;
    char *end;
    const size_t place = strtoul(casts->wanted, &end, 10);
    rs_parts_forget(casts);
    rs_casts_rewind(&self->casts);
    RS_TRY(rs_sheet_begin(&self->table, self->file->err));
    for (bool wanted = false;;) {
        RS_TRY(rs_sheet_next(&self->table, self->file->err));
        if (self->table.ended)
            return RS_OK;
        if (rs_casts_name(&self->casts, &self->table))
            RS_TRY(rs_parts_add(casts, rs_cell_of(self->casts.name), &wanted, self->file->err));
        if (!reading && casts->count == place && !*end && !*nth)
            memcpy(nth, self->casts.name, sizeof self->casts.name);
        if (reading && wanted)
            RS_TRY(read_row(self));
    }
}

static rs_status choose_cast(ssp_table *self)
{
    rs_ssp_file *file = self->file;
    rs_parts *casts = &file->casts;
    char nth[RS_PART_NAME_BYTES] = "";
    RS_TRY(rs_casts_find(&self->casts, &self->table, CAST, file->err));
    if (casts->stated || !rs_casts_are_one(&self->casts))
        RS_TRY(go_through(self, false, nth));
    if (casts->count == 1 && rs_sheet_has(&self->table, CAST) && casts->stated &&
        !rs_parts_have_wanted(casts)) {
        self->casts.columns[self->casts.column_count++] = self->table.found[CAST].column;
        RS_TRY(go_through(self, false, nth));
    }
    if (casts->stated && !rs_parts_have_wanted(casts) && !casts->some_numbers && *nth)
        rs_parts_want(casts, &(rs_value){.type = RS_VALUE_TEXT, .text = nth});
    if (casts->stated && !rs_parts_have_wanted(casts))
        return RS_FAIL(file->err, RS_EINPUT,
                       "%s: there is no cast %s; the file has %zu (%s), and the option cast also "
                       "takes \"down\", \"up\" and \"all\"",
                       file->text->name, casts->wanted, casts->count, casts->some);
    if (!casts->stated && casts->count > 1 && file->part != RS_CAST_ALL)
        return RS_FAIL(file->err, RS_EINPUT,
                       "%s: the file has %zu casts (%s); choose one with the option cast%s, or "
                       "average them with cast = \"all\"",
                       file->text->name, casts->count, casts->some,
                       casts->some_numbers ? "" : ", by name or by its place from 1");
    if (casts->count > 1)
        rs_account_note(self->table.account, "cast %s, of %zu in the file",
                        casts->stated ? casts->wanted : "\"all\"", casts->count);
    self->table.sections_allowed = casts->count > 1;
    return RS_OK;
}

static void find_latitude(ssp_table *self)
{
    static const rs_field latitude[] = {{"latitude|lat", RS_MEASURE_LATITUDE, NULL}, {0}};
    const rs_sheet *table = &self->table;
    self->latitude_column = -1;
    if (!isnan(self->file->latitude))
        return;
    self->file->latitude = isnan(self->header.latitude) ? 45 : self->header.latitude;
    for (size_t c = table->column_count; table->dialect->has_gaps && c-- > 0;)
        if (rs_heading_read(table->columns[c].heading, latitude).field == 0)
            self->latitude_column = (int)c;
}

static void describe(ssp_table *self)
{
    rs_sheet *table = &self->table;
    rs_sheet_ignore(table, CAST);
    if (self->casts.column_count > 0)
        table->found[CAST].column = self->casts.columns[0];
    rs_sheet_describe(table);
    if (rs_sheet_has(table, PRESSURE))
        rs_account_note(table->account, "depth is from %s, at latitude %.4g",
                        self->air_pressure > 0 ? "absolute pressure less 10.1325 dbar"
                                               : "sea pressure",
                        self->file->latitude);
    if (!rs_sheet_has(table, SPEED))
        rs_account_note(table->account, "speed is by Mackenzie's formula%s",
                        rs_sheet_has(table, CONDUCTIVITY) ? ", and salinity by PSS-78" : "");
}

static rs_status read_table(ssp_table *self, const rs_value *options)
{
    rs_ssp_file *file = self->file;
    const rs_ssp_header *header = &self->header;
    RS_TRY(rs_ssp_header_read(file->text, file->format, &self->header, file->err));
    self->format = (rs_sheet_format){fields,
                                     .unnamed = {[2] = "depth,speed"},
                                     .dialect = header->dialect,
                                     .headings = header->headings[0] ? header->headings : NULL,
                                     .header_lines = header->lines,
                                     .width = header->width,
                                     .more_cells = header->more_cells,
                                     .fill_mark = header->bad_flag};
    RS_TRY(rs_sheet_open(&self->table, file->text, &self->format, &file->table_options,
                         &file->profile->account, file->err));
    file->from_instrument = self->table.dialect->has_gaps;
    RS_TRY(choose_columns(self, options));
    RS_TRY(rs_ssp_table_first_pass(self));
    RS_TRY(choose_cast(self));
    find_latitude(self);
    RS_TRY(go_through(self, true, NULL));
    describe(self);
    return check_one_level(self);
}

rs_status rs_ssp_read_table(rs_ssp_file *file, const rs_value *options)
{
    ssp_table self = {.file = file};
    const rs_status status = read_table(&self, options);
    rs_casts_free(&self.casts);
    rs_sheet_close(&self.table);
    return status;
}
