relaysim_SOURCES += tools/analysis/arrange.c tools/analysis/arrange.h \
	tools/analysis/curves.c tools/analysis/curves.h tools/analysis/fairness.c tools/analysis/fairness.h \
	tools/analysis/quantities.c tools/analysis/quantities.h \
	tools/analysis/figure.c \
	tools/analysis/figure.h tools/analysis/gnuplot.c tools/analysis/gnuplot.h \
	tools/analysis/kinds.h tools/analysis/latency.c tools/analysis/map.c tools/analysis/named.c \
	tools/analysis/named.h tools/analysis/plot.c tools/analysis/render.c tools/analysis/render.h \
	tools/analysis/report.c tools/analysis/rows.c tools/analysis/rows.h \
	tools/analysis/selection.c tools/analysis/selection.h tools/analysis/sql.c \
	tools/analysis/sweeps.c tools/analysis/timeline.c
relaysim_SOURCES += tools/analysis/listings.c tools/analysis/listings.h tools/analysis/response.c

ANALYSIS_TEXTS = tools/analysis/queries.sql.inc tools/analysis/report.css.inc
BUILT_SOURCES += $(ANALYSIS_TEXTS)
CLEANFILES += $(ANALYSIS_TEXTS)
EXTRA_DIST += $(ANALYSIS_TEXTS:.inc=) tools/analysis/figures

# make figures FIGURES='jbd*' RUN_FLAGS='--precision 2%' narrows and sharpens them.
FIGURES = *
.PHONY: figures
figures: all
	RUN_FLAGS='$(RUN_FLAGS)' $(srcdir)/tools/analysis/figures ./relaysim figures \
		$(srcdir)/scenarios/papers/$(FIGURES).lua
