noinst_LTLIBRARIES += plugins/cooperative/libcooperative.la
plugins_cooperative_libcooperative_la_SOURCES = plugins/cooperative/cooperative.h \
	plugins/cooperative/destination.c plugins/cooperative/gains.c plugins/cooperative/plan.c \
	plugins/cooperative/senders.c plugins/cooperative/theory.c
plugins_cooperative_libcooperative_la_LIBADD = plugins/common/libflat.la $(GSL_LIBS) -lm

pkglib_LTLIBRARIES += plugins/af.la plugins/df.la
plugins_af_la_SOURCES = plugins/cooperative/af.c
plugins_af_la_LDFLAGS = $(PLUGIN_LINK_FLAGS)
plugins_af_la_LIBADD = plugins/cooperative/libcooperative.la
plugins_df_la_SOURCES = plugins/cooperative/df.c
plugins_df_la_LDFLAGS = $(PLUGIN_LINK_FLAGS)
plugins_df_la_LIBADD = plugins/cooperative/libcooperative.la
