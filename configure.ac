AC_INIT([hexcyte], [0.3.0])
AC_CONFIG_SRCDIR([src/base/error.h])
AC_CONFIG_AUX_DIR([build-aux])
AC_CONFIG_HEADERS([config.h])
AM_INIT_AUTOMAKE([foreign subdir-objects tar-ustar -Wall])
AM_SILENT_RULES([yes])

AC_CHECK_PROGS([ANY_COMPILER], [gcc cc clang])
AS_IF([test -z "$CC$ANY_COMPILER"], [AC_MSG_ERROR([not found: a C compiler. On Debian: apt-get install gcc libc6-dev])])
AC_PROG_CC
AC_USE_SYSTEM_EXTENSIONS
: "${ARFLAGS=cr}"
AC_SUBST([ARFLAGS])
AM_PROG_AR
AC_PROG_RANLIB

dnl HX_MISSING(WHAT, DEBIAN-PACKAGE) adds to one list, so that a single run names everything.
AC_DEFUN([HX_MISSING], [missing="$missing${missing:+, }$1" missing_packages="$missing_packages $2"])
missing= missing_packages=

AC_OPENMP
AS_IF([test "$ac_cv_prog_c_openmp" = unsupported], [HX_MISSING([OpenMP], [libomp-dev])])
AS_IF([test "$enable_openmp" = no], [AC_MSG_ERROR([hexcyte needs OpenMP; leave out --disable-openmp])])

m4_ifndef([PKG_PROG_PKG_CONFIG], [m4_fatal([pkg-config's macros are missing; on Debian: apt-get install pkgconf])])
PKG_PROG_PKG_CONFIG
AS_IF([test -z "$PKG_CONFIG"], [HX_MISSING([pkg-config], [pkgconf])])
PKG_CHECK_MODULES([SBML], [libsbml], [], [HX_MISSING([libSBML], [libsbml5-dev])])
PKG_CHECK_MODULES([XML], [libxml-2.0], [], [HX_MISSING([libxml2], [libxml2-dev])])
PKG_CHECK_MODULES([ZLIB], [zlib >= 1.2.11], [], [HX_MISSING([zlib], [zlib1g-dev])])
PKG_CHECK_MODULES([ZIP], [libzip], [], [HX_MISSING([libzip], [libzip-dev])])
PKG_CHECK_MODULES([TIFF], [libtiff-4 >= 4.5], [], [HX_MISSING([libtiff 4.5], [libtiff-dev])])
PKG_CHECK_MODULES([MPI], [ompi-c], [], [HX_MISSING([Open MPI], [libopenmpi-dev openmpi-bin])])

dnl Where libiconv is installed, its header renames the functions, so the test must include it.
AC_CACHE_CHECK([for the library that has iconv], [hx_cv_iconv], [
    hx_saved_libs=$LIBS hx_cv_iconv=missing
    for hx_library in "" -liconv; do
        LIBS="$hx_library $hx_saved_libs"
        AC_LINK_IFELSE([AC_LANG_PROGRAM([[#include <iconv.h>]], [[return !iconv_open("", "");]])],
            [hx_cv_iconv=${hx_library:--lc}; break])
    done
    LIBS=$hx_saved_libs])
AS_CASE([$hx_cv_iconv], [missing], [HX_MISSING([iconv], [libc6-dev])], [-liconv], [LIBS="-liconv $LIBS"])

dnl SUNDIALS 7 keeps its context and generic functions in a library of their own.
CVODE_LIBS="-lsundials_cvode -lsundials_nvecserial -lsundials_sunlinsolklu -lsundials_sunmatrixsparse -lklu"
AC_SUBST([CVODE_LIBS])
AC_COMPUTE_INT([hx_sundials], [SUNDIALS_VERSION_MAJOR], [#include <sundials/sundials_config.h>], [hx_sundials=0])
AS_IF([test "$hx_sundials" -ge 7], [CVODE_LIBS="$CVODE_LIBS -lsundials_core"])
AS_IF([test "$hx_sundials" -lt 6], [HX_MISSING([SUNDIALS 6 or 7], [libsundials-dev])],
    [AC_CHECK_LIB([sundials_sunlinsolklu], [SUNLinSol_KLU], [:], [HX_MISSING([SUNDIALS with KLU], [libsundials-dev])],
        [$CVODE_LIBS -lm])])
AC_ARG_VAR([KLU_CFLAGS], [C compiler flags that find klu.h])
AS_IF([test -z "${KLU_CFLAGS+set}"],
    [KLU_CFLAGS=$(${PKG_CONFIG:-false} --cflags KLU 2>/dev/null || echo -I/usr/include/suitesparse)
     KLU_CFLAGS=$(echo " $KLU_CFLAGS" | sed 's/ -I/ -isystem /g')])
hx_saved_cppflags=$CPPFLAGS
CPPFLAGS="$CPPFLAGS $KLU_CFLAGS"
AC_CHECK_HEADER([klu.h], [], [HX_MISSING([KLU], [libsuitesparse-dev])])
CPPFLAGS=$hx_saved_cppflags
AS_IF([test -n "$missing"], [AC_MSG_ERROR([not found: $missing. On Debian: apt-get install$missing_packages])])

dnl Debian's "hdf5" may be the build for MPI, which is not needed.
AC_ARG_WITH([hdf5], AS_HELP_STRING([--without-hdf5], [do not write reports.h5 for BioSimulators]))
AS_IF([test "$with_hdf5" != no], [
    hx_hdf5=hdf5
    PKG_CHECK_EXISTS([hdf5-serial], [hx_hdf5=hdf5-serial])
    PKG_CHECK_MODULES([HDF5], [$hx_hdf5], [],
        [AS_IF([test "$with_hdf5" = yes], [AC_MSG_ERROR([not found: HDF5. On Debian: apt-get install libhdf5-dev])],
            [AC_MSG_WARN([without HDF5, hexcyte -i is refused. On Debian: apt-get install libhdf5-dev])])])])
AM_CONDITIONAL([HDF5], [test -n "$HDF5_LIBS"])

PKG_CHECK_MODULES([CMOCKA], [cmocka], [], [HX_MISSING([cmocka], [libcmocka-dev])])
AC_CHECK_PROG([HAVE_PYTHON3], [python3], [yes], [no])
AS_IF([test "$HAVE_PYTHON3" = no], [HX_MISSING([Python 3], [python3])])
AC_CHECK_PROG([HAVE_MPIRUN], [mpirun], [yes], [no])
AS_IF([test "$HAVE_MPIRUN" = no], [HX_MISSING([mpirun], [openmpi-bin])])
AS_IF([test -n "$missing"], [AC_MSG_WARN([make check needs $missing. On Debian: apt-get install$missing_packages])])

AC_ARG_ENABLE([werror], AS_HELP_STRING([--enable-werror], [treat compiler warnings as errors]))
WARNINGS="-Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wstrict-prototypes -Wmissing-prototypes -Wformat=2 -Wvla"
dnl Whole constants are enumerators here, and a double of 0 means "not given". Unlike GCC, clang warns of each
dnl enumerator that meets a double, and of each double that is tested.
AC_CHECK_DECL([__clang__], [WARNINGS="$WARNINGS -Wno-enum-float-conversion -Wno-float-conversion"])
AS_IF([test "$enable_werror" = yes], [WARNINGS="$WARNINGS -Werror"])
AC_SUBST([WARNINGS])

AC_ARG_ENABLE([assertions], AS_HELP_STRING([--enable-assertions], [check the engine's invariants while it runs]))
AS_IF([test "$enable_assertions" = yes], [AC_DEFINE([HX_ASSERTIONS], [1], [Check assertions.])])

AC_CANONICAL_HOST
AM_CONDITIONAL([X86_KERNELS], [test "$host_cpu" = x86_64])
AS_IF([test "$host_cpu" = x86_64], [AC_DEFINE([HX_X86_KERNELS], [1], [Build the AVX2 and AVX-512 hop kernels.])])

AC_CONFIG_FILES([Makefile])
AC_OUTPUT
