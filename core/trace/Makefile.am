libengine_a_SOURCES += core/statistics.c core/statistics.h core/trace/catalogue.c \
	core/trace/catalogue.h core/trace/file.c core/trace/file.h core/trace/inserter.c \
	core/trace/estimates.c core/trace/estimates.h core/trace/fields.c core/trace/fields.h \
	core/trace/flow_estimates.c core/trace/flow_estimates.h \
	core/trace/inserter.h core/trace/json.c core/trace/json.h core/trace/query.c \
	core/trace/query.h core/trace/store.c core/trace/store.h core/trace/tally.c core/trace/tally.h
libengine_a_SOURCES += core/trace/journal.c core/trace/journal.h core/trace/parameters.c \
	core/trace/parameters.h core/trace/schema.c core/trace/schema.h

TRACE_SQL = core/trace/schema.sql core/trace/views.sql core/trace/views_errors.sql \
	core/trace/views_network.sql core/trace/views_traffic.sql
TRACE_SQL += core/trace/older.sql
EXTRA_DIST += $(TRACE_SQL)
BUILT_SOURCES += $(TRACE_SQL:=.inc)
CLEANFILES += $(TRACE_SQL:=.inc)
