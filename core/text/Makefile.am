libengine_a_SOURCES += core/text/account.c core/text/account.h core/text/calendar.c \
	core/text/cell.c core/text/cell.h core/text/columns.c core/text/dialect.c core/text/dialect.h \
	core/text/foreign.c core/text/foreign.h core/text/gaps.c core/text/heading.c \
	core/text/heading.h core/text/labels.c core/text/labels.h core/text/layout.c core/text/parts.c \
	core/text/parts.h core/text/rows.c core/text/rows.h core/text/scan.c core/text/scan.h \
	core/text/table.c core/text/table.h core/text/table_private.h core/text/text.c \
	core/text/text.h core/text/times.c core/text/values.c
