/* The first pass over a profile's table, which weighs what its columns mean. */
#include "phy/readers/ssp_table.h"

#include <math.h>

static const double atmosphere = 10.1325; /* dbar */

static void weigh_row(rs_sheet *table, evidence *seen)
{
    const double depth = rs_sheet_peek(table, DEPTH), pressure = rs_sheet_peek(table, PRESSURE);
    const double conductivity = rs_sheet_peek(table, CONDUCTIVITY);
    seen->depth_steps += fabs(depth - seen->last_depth) > 0;
    seen->pressure_steps += fabs(pressure - seen->last_pressure) > 0;
    seen->below_probe |= depth > 1.1 * pressure + 3;
    seen->above_probe |= depth < 0.9 * pressure - 12;
    seen->least_pressure = fmin(seen->least_pressure, pressure);
    seen->most_conductivity = fmax(seen->most_conductivity, conductivity);
    if (rs_sheet_peek(table, SPEED) == 0 || conductivity < 0.005 ||
        rs_sheet_peek(table, SALINITY) < 0.015)
        seen->atmosphere_in_air |= fabs(pressure - atmosphere) < 0.7;
    seen->last_depth = isnan(depth) ? seen->last_depth : depth;
    seen->last_pressure = isnan(pressure) ? seen->last_pressure : pressure;
}

static rs_status gather(ssp_table *self)
{
    rs_sheet *table = &self->table;
    self->seen = (evidence){.last_depth = NAN, .last_pressure = NAN, .least_pressure = INFINITY};
    rs_casts_free(&self->casts);
    self->casts = (rs_casts){.labels = rs_labels_start(table)};
    table->sections_allowed = true;
    RS_TRY(rs_sheet_begin(table, self->file->err));
    for (size_t section = 0;;) {
        RS_TRY(rs_sheet_next(table, self->file->err));
        if (table->ended)
            return RS_OK;
        weigh_row(table, &self->seen);
        const double level = rs_sheet_peek(table, level_field(table));
        if (!isfinite(level))
            continue;
        RS_TRY(rs_casts_add(&self->casts, table, level,
                            table->section > section && self->casts.count > 0, self->file->err));
        section = table->section;
    }
}

/* A depth that stands still below a moving probe is the seabed's. One column may also be empty. */
static rs_status settle_levels(ssp_table *self)
{
    rs_sheet *table = &self->table;
    const rs_sheet_place *pressure = &table->found[PRESSURE];
    rs_scale scale;
    if (level_field(table) != PRESSURE &&
        (pressure->rival >= 0 || !rs_scale_of(pressure->unit, RS_MEASURE_PRESSURE, &scale)))
        rs_sheet_ignore(table, PRESSURE);
    RS_TRY(gather(self));
    const evidence *seen = &self->seen;
    const bool seabed = 2 * seen->depth_steps <= seen->pressure_steps && seen->pressure_steps > 0 &&
                        seen->below_probe && !seen->above_probe;
    if (rs_sheet_has(table, DEPTH) && rs_sheet_has(table, PRESSURE) &&
        !rs_sheet_column_of(table, DEPTH)->stated && (seabed || self->casts.count == 0)) {
        rs_account_note(table->account, "\"%.*s\" %s, so the pressure is used",
                        RS_CELL_SHOWN(rs_sheet_column_of(table, DEPTH)->written),
                        seabed ? "is the depth of the seabed" : "is empty");
        rs_sheet_ignore(table, DEPTH);
        RS_TRY(gather(self));
    }
    if (level_field(table) != PRESSURE)
        rs_sheet_ignore(table, PRESSURE);
    return RS_OK;
}

/* A pressure may include the atmosphere's. The heading may say so, or the readings in air; RBR's
 * "Pressure" does. A cast that starts at about 10 dbar with no such sign may be either. */
static rs_status settle_pressure(ssp_table *self)
{
    const rs_sheet *table = &self->table;
    const evidence *seen = &self->seen;
    if (!rs_sheet_has(table, PRESSURE))
        return RS_OK;
    const rs_text_cell heading = rs_sheet_column_of(table, PRESSURE)->heading;
    const double least = seen->least_pressure;
    const bool raw = rs_sheet_has(table, CONDUCTIVITY) && !rs_sheet_has_unit(table, PRESSURE);
    if (rs_cell_holds(heading, "sea|gauge|psig"))
        return RS_OK;
    if (rs_cell_holds(heading, "abs|total") || rs_cell_is(table->found[PRESSURE].unit, "psia") ||
        (least > 9 && (seen->atmosphere_in_air || (rs_cell_holds(table->preamble, RS_RBR_MARKS) &&
                                                   rs_cell_starts(heading, "pres") &&
                                                   !rs_cell_holds(table->preamble, "Argo")))))
        self->air_pressure = atmosphere;
    else if (least > 9.5 && least < (raw ? 13 : 11) && least != 10 && !table->dialect->has_gaps)
        return rs_sheet_ambiguous(
            table, PRESSURE,
            "the pressure starts at about 10 dbar, so it may be absolute, with "
            "the atmosphere's in it",
            "absolute pressure", "sea pressure", self->file->err);
    return RS_OK;
}

/* Sea water has 20 to 70 mS/cm. Less may be S/m or brackish water, and more may be uS/cm. */
static rs_status settle_conductivity(const ssp_table *self)
{
    const rs_sheet *table = &self->table;
    const double most = self->seen.most_conductivity;
    if (!rs_sheet_has(table, CONDUCTIVITY) || rs_sheet_has_unit(table, CONDUCTIVITY) ||
        (most > 7 && most < 80))
        return RS_OK;
    return rs_sheet_ambiguous(table, CONDUCTIVITY,
                              most < 80 ? "the conductivity has no unit, and may be in S/m"
                                        : "the conductivity has no unit, and may be in uS/cm",
                              most < 80 ? "conductivity (S/m)" : "conductivity (uS/cm)",
                              "conductivity (mS/cm)", self->file->err);
}

rs_status rs_ssp_table_first_pass(ssp_table *self)
{
    RS_TRY(settle_levels(self));
    RS_TRY(settle_pressure(self));
    return settle_conductivity(self);
}
