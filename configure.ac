AC_INIT([hexcyte], [0.1.0])
AC_CONFIG_SRCDIR([src/base/error.h])
AC_CONFIG_AUX_DIR([build-aux])
AC_CONFIG_HEADERS([config.h])
AM_INIT_AUTOMAKE([foreign subdir-objects tar-ustar -Wall])
AM_SILENT_RULES([yes])

AC_PROG_CC
AC_USE_SYSTEM_EXTENSIONS
: "${ARFLAGS=cr}"
AC_SUBST([ARFLAGS])
AM_PROG_AR
AC_PROG_RANLIB
AC_OPENMP
PKG_PROG_PKG_CONFIG

PKG_CHECK_MODULES([SBML], [libsbml])
PKG_CHECK_MODULES([XML], [libxml-2.0])
PKG_CHECK_MODULES([ZLIB], [zlib])
PKG_CHECK_MODULES([ZIP], [libzip])
PKG_CHECK_MODULES([MPI], [ompi-c])
PKG_CHECK_MODULES([CMOCKA], [cmocka])
AC_SUBST([CVODE_LIBS], ["-lsundials_cvode -lsundials_nvecserial"])

AC_ARG_ENABLE([werror], AS_HELP_STRING([--enable-werror], [treat compiler warnings as errors]))
WARNINGS="-Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wstrict-prototypes -Wmissing-prototypes -Wformat=2 -Wvla"
AS_IF([test "$enable_werror" = yes], [WARNINGS="$WARNINGS -Werror"])
AC_SUBST([WARNINGS])

AC_CANONICAL_HOST
AM_CONDITIONAL([X86_KERNELS], [test "$host_cpu" = x86_64])
AS_IF([test "$host_cpu" = x86_64], [AC_DEFINE([HX_X86_KERNELS], [1], [Build the AVX2 and AVX-512 hop kernels.])])

AC_CONFIG_FILES([Makefile])
AC_OUTPUT
