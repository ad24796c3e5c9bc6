relaysim_SOURCES += tools/study/connection.c tools/study/connection.h tools/study/child.c \
	tools/study/child.h tools/study/cluster.c tools/study/cluster.h tools/study/enrol.c \
	tools/study/enrol.h tools/study/guard.c tools/study/guard.h tools/study/inputs.c \
	tools/study/inputs.h tools/study/merge.c tools/study/options.c tools/study/options.h \
	tools/study/progress.c tools/study/progress.h tools/study/rank.c tools/study/rank.h \
	tools/study/recall.c tools/study/recall.h tools/study/replay.c tools/study/results.c \
	tools/study/results.h tools/study/rule.c tools/study/rule.h tools/study/run.c \
	tools/study/schedule.c tools/study/schedule.h tools/study/sigmf.c tools/study/sigmf.h \
	tools/study/spool.c tools/study/spool.h tools/study/study.c tools/study/study.h \
	tools/study/supervisor.c tools/study/supervisor.h tools/study/sweep.c tools/study/sweep.h \
	tools/study/worker.c tools/study/worker.h
relaysim_SOURCES += tools/study/probe.c tools/study/probe.h tools/study/unused.c \
	tools/study/unused.h

if HAVE_MPI
bin_PROGRAMS += relaysim-mpi
relaysim_mpi_SOURCES = tools/study/bridge.c tools/study/connection.c core/array.c
relaysim_mpi_CPPFLAGS = $(AM_CPPFLAGS) $(MPI_CFLAGS)
relaysim_mpi_LDADD = $(MPI_LIBS)
endif
