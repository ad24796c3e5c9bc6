AC_INIT([relaysim], [1.1.0])

dnl Autoconf keeps removing a file called core, and stumbles over our folder of that name.
rm () {
    for rm_word; do shift; test "$rm_word" = core || set -- "$[]@" "$rm_word"; done
    command rm "$[]@"
}

AC_CONFIG_AUX_DIR([build-aux])
AC_CONFIG_MACRO_DIRS([m4])
AC_CONFIG_SRCDIR([core/relaysim/api.h])
AC_CONFIG_HEADERS([config.h])
AM_INIT_AUTOMAKE([foreign subdir-objects tar-ustar -Wall -Wno-portability])
AM_SILENT_RULES([yes])

: ${CFLAGS="-O3 -g1"}
AC_PROG_CC
AC_ARG_VAR([CXX], [the C++ compiler, for the peers of the benchmark and a test of the headers])
: ${CXX=c++}
: ${AR_FLAGS=cr} ${ARFLAGS=cr}
AC_SUBST([ARFLAGS])
AM_PROG_AR
LT_INIT([disable-static dlopen])
AC_CANONICAL_HOST

dnl RS_FLAGS_TAKEN(VARIABLE, FLAGS): those of the flags that the compiler takes.
AC_DEFUN([RS_FLAGS_TAKEN], [
    $1=
    for flag in $2; do
        AC_MSG_CHECKING([whether $CC takes $flag])
        saved_CFLAGS=$CFLAGS
        CFLAGS="$CFLAGS -Werror $flag"
        AC_COMPILE_IFELSE([AC_LANG_PROGRAM()], [$1="$$1 $flag"; AC_MSG_RESULT([yes])], [AC_MSG_RESULT([no])])
        CFLAGS=$saved_CFLAGS
    done
    AC_SUBST([$1])])

dnl These let loops over complex samples vectorise. None reorders sums or assumes finite values.
RS_FLAGS_TAKEN([MATH_CFLAGS], [-fno-math-errno -fno-trapping-math -ffp-contract=fast -fcx-limited-range \
    -fopenmp-simd -fno-semantic-interposition])
dnl These interleave the long chains of the noise generator.
RS_FLAGS_TAKEN([INTERLEAVE_CFLAGS], [-fschedule-insns -fsched-pressure])

AC_ARG_ENABLE([werror], [AS_HELP_STRING([--enable-werror], [treat warnings in the source as errors])])
AS_IF([test "$enable_werror" = yes], [WERROR_CFLAGS=-Werror])
AC_SUBST([WERROR_CFLAGS])

AM_CONDITIONAL([X86], [test "$host_cpu" = x86_64])

PKG_CHECK_MODULES([LIBRARY], [sqlite3 >= 3.35 gsl fftw3f zlib expat])

AC_MSG_CHECKING([whether SQLite has its math and JSON functions])
saved_CFLAGS=$CFLAGS saved_LIBS=$LIBS
CFLAGS="$CFLAGS $LIBRARY_CFLAGS" LIBS="$LIBRARY_LIBS $LIBS"
AC_RUN_IFELSE([AC_LANG_PROGRAM([[#include <sqlite3.h>]], [[
    sqlite3 *db;
    return sqlite3_open(":memory:", &db) ||
           sqlite3_exec(db, "SELECT log10(2), json(1)", 0, 0, 0) || sqlite3_close(db);]])],
    [AC_MSG_RESULT([yes])],
    [AC_MSG_RESULT([no])
     AC_MSG_ERROR([the SQLite that programs load lacks them; it must be 3.35 or later, built with
-DSQLITE_ENABLE_MATH_FUNCTIONS, and before 3.38 also with -DSQLITE_ENABLE_JSON1])],
    [AC_MSG_RESULT([assumed, when cross-compiling])])
CFLAGS=$saved_CFLAGS LIBS=$saved_LIBS

PKG_CHECK_MODULES([GSL], [gsl])
PKG_CHECK_MODULES([LUA], [lua5.4], [], [PKG_CHECK_MODULES([LUA], [lua >= 5.4])])
AC_CHECK_LIB([ev], [ev_run], [EV_LIBS=-lev], [AC_MSG_ERROR([libev is missing (Debian: libev-dev)])])
AC_CHECK_LIB([fec], [create_viterbi27], [FEC_LIBS=-lfec],
    [AC_MSG_ERROR([libfec is missing (Debian: libfec-dev)])], [-lm])
AC_SUBST([EV_LIBS])
AC_SUBST([FEC_LIBS])
AC_SEARCH_LIBS([dlopen], [dl])
AC_SEARCH_LIBS([pthread_create], [pthread])

PKG_CHECK_MODULES([CHECK], [check], [have_check=yes], [have_check=no])
AM_CONDITIONAL([HAVE_CHECK], [test "$have_check" = yes])

AC_ARG_WITH([mpi], [AS_HELP_STRING([--without-mpi], [leave out Open MPI even if it is installed])])
have_mpi=no
AS_IF([test "$with_mpi" != no], [PKG_CHECK_MODULES([MPI], [ompi-c], [have_mpi=yes], [:])])
AS_IF([test "$with_mpi$have_mpi" = yesno], [AC_MSG_ERROR([Open MPI is missing (Debian: libopenmpi-dev)])])
AS_IF([test "$have_mpi" = yes], [AC_DEFINE([HAVE_MPI], [1], [Open MPI is installed.])])
AM_CONDITIONAL([HAVE_MPI], [test "$have_mpi" = yes])

dnl The first python3 on PATH may lack what embedding needs, so each is asked in turn.
AC_ARG_WITH([python], [AS_HELP_STRING([--without-python], [leave out schemes in Python])])
AC_ARG_VAR([PYTHON], [the Python to embed: 3.10 or later, with headers, a shared library and NumPy])
have_python=no
AS_IF([test "$with_python" != no], [
    AC_MSG_CHECKING([for a Python with headers, a shared library and NumPy])
    for python in ${PYTHON:-/usr/bin/python3 $(echo "$PATH:" | sed 's|:|/python3 |g')}; do
        python_settings=$("$python" "$srcdir/tools/python/embedding-flags" 2>&AS_MESSAGE_LOG_FD) &&
            eval "$python_settings" && have_python=yes && break
    done
    AS_IF([test "$have_python" = yes], [AC_MSG_RESULT([$PYTHON])],
        [AC_MSG_RESULT([none, so schemes in Python will not load])])])
AS_IF([test "$with_python$have_python" = yesno],
    [AC_MSG_ERROR([Python is missing (Debian: python3-dev python3-numpy); config.log says more])])
AC_SUBST([PYTHON_CFLAGS])
AC_SUBST([PYTHON_LIBS])
AM_CONDITIONAL([HAVE_PYTHON], [test "$have_python" = yes])

AC_ARG_WITH([matio], [AS_HELP_STRING([--without-matio], [leave out libmatio, and so measured channels])])
have_matio=no
AS_IF([test "$with_matio" != no], [PKG_CHECK_MODULES([MATIO], [matio >= 1.5.18 hdf5], [have_matio=yes], [:])])
AS_IF([test "$with_matio$have_matio" = yesno], [AC_MSG_ERROR([libmatio is missing (Debian: libmatio-dev)])])
AS_IF([test "$have_matio" = yes], [AC_DEFINE([HAVE_MATIO], [1], [libmatio is installed.])])
AM_CONDITIONAL([HAVE_MATIO], [test "$have_matio" = yes])

AC_CONFIG_FILES([Makefile])
AC_OUTPUT
