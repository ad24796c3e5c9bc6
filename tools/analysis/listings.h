/* The tables of the report. */
#ifndef RS_TOOLS_ANALYSIS_LISTINGS_H
#define RS_TOOLS_ANALYSIS_LISTINGS_H

typedef struct listing {
    const char *heading;
    const char *query; /* a name, or SQL as in queries.sql */
} listing;

/* Each ends with zeros. Routes are for a trace in which some flow has more than one hop to take. */
extern const listing problem_tables[], flow_tables[], route_tables[], group_tables[];
extern const listing set_up_tables[];

extern const listing assumption_table;

#endif
