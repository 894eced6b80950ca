AC_PREREQ([2.69])
AC_INIT([posdiv], m4_esyscmd_s([sed -n 's/^#define POSDIV_VERSION_[A-Z]* //p' include/posdiv/core.h | paste -sd. -]))
AC_CONFIG_SRCDIR([include/posdiv/posdiv.h])

dnl Started in the source tree, configure moves to build/, so that all products stay there.
m4_divert_text([DEFAULTS], [
if test -f include/posdiv/posdiv.h && test -f configure; then
  mkdir -p build && cd build && exec $SHELL ../configure "$[]@"
fi])

dnl POSDIV_FIND(VARIABLE, MODULES, IF-FOUND, IF-NOT)
dnl Sets VARIABLE_CFLAGS and VARIABLE_LIBS from the first of the pkg-config MODULES that exists,
dnl unless the user has set VARIABLE_LIBS.
AC_DEFUN([POSDIV_FIND], [
  AC_ARG_VAR([$1_CFLAGS], [compiler flags for $1, in place of pkg-config's])
  AC_ARG_VAR([$1_LIBS], [linker flags for $1, in place of pkg-config's])
  AC_MSG_CHECKING([for $1])
  for module in $2; do
    if test -z "$$1_LIBS" && $PKG_CONFIG --exists $module 2>/dev/null; then
      $1_CFLAGS=`$PKG_CONFIG --cflags $module`
      $1_LIBS=`$PKG_CONFIG --libs $module`
    fi
  done
  AC_MSG_RESULT([${$1_LIBS:-no}])
  AS_IF([test -n "$$1_LIBS"], [$3], [$4])])

dnl POSDIV_TRY_ISA(NAME, FLAGS, MACRO): adds NAME to ISAS if FLAGS make the compiler define MACRO.
AC_DEFUN([POSDIV_TRY_ISA], [
  AC_MSG_CHECKING([whether $CC compiles for $1])
  saved_cflags=$CFLAGS
  CFLAGS="$CFLAGS $2"
  AC_COMPILE_IFELSE([AC_LANG_PROGRAM([], [return $3;])],
                    [ISAS="$ISAS $1"; AC_MSG_RESULT([yes])], [AC_MSG_RESULT([no])])
  CFLAGS=$saved_cflags
  AC_SUBST([ISA_FLAGS_$1], ["$2"])])

: ${CFLAGS=-O2}
AC_PROG_CC
AC_OPENMP
AS_IF([test "$ac_cv_prog_c_openmp" = unsupported], [AC_MSG_ERROR([$CC has no OpenMP])])

dnl Clang warns of each loop that it leaves rolled. Its OpenMP runtime is not the one that another
dnl compiler, such as the Fortran one, would link. If it may fuse products across statements, mirrored
dnl cells round differently, and a symmetric flow does not stay so.
AC_SUBST([KERNEL_CONTRACTION], [fast])
AC_COMPILE_IFELSE([AC_LANG_PROGRAM([], [return __clang__;])], [
  AC_SUBST([CLANG_WARNINGS], [-Wno-pass-failed])
  KERNEL_CONTRACTION=on
  for word in `$CC $OPENMP_CFLAGS '-###' -x c /dev/null 2>&1 | tr -d '"'`; do
    AS_CASE([$word], [-lomp], [LIBS="$word $LIBS"],
            [-L*], [test -f "${word@%:@-L}/libomp.so" && LIBS="$word $LIBS"])
  done])

AC_SUBST([ISAS], [baseline])
POSDIV_TRY_ISA([avx2], [-mavx2 -mfma], [__AVX2__])
POSDIV_TRY_ISA([avx512], [-mavx512f -mavx512dq -mavx512vl -mfma], [__AVX512F__])

dnl GCC 12 can give two live arrays of an inlined kernel the same place on the stack.
AC_MSG_CHECKING([whether $CC takes -fstack-reuse=none])
saved_cflags=$CFLAGS
CFLAGS="$CFLAGS -Werror -fstack-reuse=none"
AC_COMPILE_IFELSE([AC_LANG_SOURCE([extern int unused;])],
                  [STACK_FLAGS=-fstack-reuse=none; AC_MSG_RESULT([yes])], [AC_MSG_RESULT([no])])
CFLAGS=$saved_cflags
AC_SUBST([STACK_FLAGS])

AC_ARG_VAR([PKG_CONFIG], [the pkg-config program])
AC_ARG_VAR([PKG_CONFIG_PATH], [more folders for pkg-config to search])
AC_CHECK_PROGS([PKG_CONFIG], [pkg-config pkgconf], [false])
POSDIV_FIND([GSL], [gsl], [],
            [AC_MSG_ERROR([GSL is missing: install libgsl-dev and pkg-config, or use ./quickstart])])

dnl Only self-gravity needs FFTW. Its threads library has the lock for its planner.
AC_ARG_WITH([fftw], [AS_HELP_STRING([--with-fftw], [require FFTW, for self-gravity;
  --without-fftw leaves that out (default: use FFTW if it is found)])], [], [with_fftw=auto])
AC_SUBST([HAVE_FFTW], [no])
AS_IF([test "$with_fftw" != no], [POSDIV_FIND([FFTW], [fftw3], [
  saved_cppflags=$CPPFLAGS saved_libs=$LIBS
  AS_CASE([$FFTW_LIBS], [*fftw3_threads*], [], [FFTW_LIBS="-lfftw3_threads $FFTW_LIBS"])
  CPPFLAGS="$CPPFLAGS $FFTW_CFLAGS" LIBS="$FFTW_LIBS $LIBS -lm $OPENMP_CFLAGS"
  AC_LINK_IFELSE([AC_LANG_PROGRAM([@%:@include <fftw3.h>], [fftw_make_planner_thread_safe();])],
                 [HAVE_FFTW=yes FFTW_CFLAGS="$FFTW_CFLAGS -DPD_HAVE_FFTW"])
  AC_CHECK_FUNC([fftw_planner_nthreads], [FFTW_CFLAGS="$FFTW_CFLAGS -DPD_HAVE_FFTW_PLANNER_NTHREADS"])
  CPPFLAGS=$saved_cppflags LIBS=$saved_libs])])
AS_IF([test "$with_fftw,$HAVE_FFTW" = yes,no],
      [AC_MSG_ERROR([--with-fftw: install libfftw3-dev, or FFTW 3.3.6 or later with --enable-threads])])
AS_IF([test "$HAVE_FFTW" = no], [FFTW_CFLAGS= FFTW_LIBS=])

dnl A compiler wrapper brings its own MPI, to which pkg-config must not add another. The Fortran
dnl compiler and hosts that link statically need the wrapper's libraries by name.
AC_DEFUN([POSDIV_FIND_MPI], [
  AC_MSG_CHECKING([whether $CC brings MPI])
  AC_LINK_IFELSE([AC_LANG_PROGRAM([@%:@include <mpi.h>], [return MPI_Init(0, 0);])],
                 [wrapper=yes], [wrapper=no])
  AC_MSG_RESULT([$wrapper])
  AS_IF([test "$wrapper" = no], [POSDIV_FIND([MPI], [ompi-c mpi-c mpich])],
        [test -z "$MPI_LIBS"], [
    for word in `$CC -show 2>/dev/null`; do
      AS_CASE([$word], [-I*], [MPI_CFLAGS="$MPI_CFLAGS $word"], [-[[Ll]]*], [MPI_LIBS="$MPI_LIBS $word"])
    done])])

dnl Any HDF5 will do but a parallel one of another MPI. That of the same MPI comes first, as a host
dnl is likely to use it too.
AC_DEFUN([POSDIV_TRY_MPI], [
  saved_cppflags=$CPPFLAGS saved_libs=$LIBS
  CPPFLAGS="$CPPFLAGS $MPI_CFLAGS"
  AC_COMPILE_IFELSE([AC_LANG_PROGRAM([@%:@include <mpi.h>], [return OPEN_MPI;])], [family=openmpi], [family=mpich])
  POSDIV_FIND([HDF5], [hdf5-$family hdf5-serial hdf5])
  CPPFLAGS="$CPPFLAGS $HDF5_CFLAGS" LIBS="$HDF5_LIBS $MPI_LIBS $LIBS"
  AC_MSG_CHECKING([whether MPI and HDF5 work together])
  AC_LINK_IFELSE([AC_LANG_PROGRAM([@%:@include <hdf5.h>
@%:@include <mpi.h>], [return MPI_Init(0, 0) + H5open();])], [
    loaded=`ldd conftest$EXEEXT 2>/dev/null | $AWK '/^[[ \t]]*libmpi(ch)?\.so/ { printf " %s", $[]1 }'`
    AS_CASE([$loaded], [*libmpi*libmpi*], [obstacle="two MPIs would be loaded:$loaded. Set HDF5_CFLAGS
and HDF5_LIBS to a serial HDF5, or to one that was built with this MPI"], [HAVE_MPI=yes])],
    [obstacle="no program links with MPI and HDF5: install libhdf5-openmpi-dev, or set CC=mpicc"])
  AC_MSG_RESULT([$HAVE_MPI])
  CPPFLAGS=$saved_cppflags LIBS=$saved_libs])

AC_PROG_AWK
AC_ARG_WITH([mpi], [AS_HELP_STRING([--with-mpi], [require MPI; --without-mpi leaves it out
  (default: use it if it is found)])], [], [with_mpi=auto])
AC_SUBST([HAVE_MPI], [no])
AS_IF([test "$with_mpi" != no], [
  given_hdf5_cflags=$HDF5_CFLAGS given_hdf5_libs=$HDF5_LIBS
  POSDIV_FIND_MPI
  POSDIV_TRY_MPI
  AS_IF([test "$HAVE_MPI" = no], [HDF5_CFLAGS=$given_hdf5_cflags HDF5_LIBS=$given_hdf5_libs])])
AS_IF([test "$with_mpi,$HAVE_MPI" = yes,no], [AC_MSG_ERROR([--with-mpi: $obstacle])])
AS_IF([test "$HAVE_MPI" = no], [
  MPI_CFLAGS= MPI_LIBS=
  POSDIV_FIND([HDF5], [hdf5-serial hdf5], [],
              [AC_MSG_ERROR([HDF5 is missing: install libhdf5-dev, or use ./quickstart])])])

AC_ARG_ENABLE([driver], [AS_HELP_STRING([--disable-driver],
  [build only the library, which needs none of inih, muparser, Cairo, libpng and Jansson])],
  [], [enable_driver=yes])
AC_SUBST([HAVE_DRIVER], [$enable_driver])
AS_IF([test "$enable_driver" = yes], [
  missing=
  POSDIV_FIND([INIH], [inih], [], [missing="$missing libinih-dev"])
  POSDIV_FIND([MUPARSER], [muparser], [], [missing="$missing libmuparser-dev"])
  POSDIV_FIND([CAIRO], [cairo], [], [missing="$missing libcairo2-dev"])
  POSDIV_FIND([PNG], [libpng], [], [missing="$missing libpng-dev"])
  POSDIV_FIND([JANSSON], [jansson], [], [missing="$missing libjansson-dev"])
  AS_IF([test -n "$missing"], [AC_MSG_ERROR([posdiv-run needs$missing: install what is missing,
use ./quickstart, or configure with --disable-driver])])])

AC_ARG_ENABLE([fortran], [AS_HELP_STRING([--disable-fortran],
  [leave out the Fortran module (default: build it if a compiler is found)])],
  [], [enable_fortran=auto])
AC_ARG_VAR([FC], [the Fortran compiler])
AC_ARG_VAR([FCFLAGS], [flags for the Fortran compiler])
: ${FCFLAGS=-O2}
AS_IF([test "$enable_fortran" = no], [FC=], [AC_CHECK_PROGS([FC], [gfortran flang ifx nvfortran])])
AS_IF([test "$enable_fortran,$FC" = yes,], [AC_MSG_ERROR([no Fortran compiler: set FC])])

dnl p4est serves one example. It has no pkg-config file, and must be of the same MPI.
AC_ARG_WITH([p4est], [AS_HELP_STRING([--with-p4est], [require p4est for its example;
  --without-p4est leaves that out (default: build it if p4est is found)])], [], [with_p4est=auto])
AC_ARG_VAR([P4EST_LIBS], [linker flags for p4est and libsc])
: ${P4EST_LIBS='-lp4est -lsc'}
AC_SUBST([HAVE_P4EST], [no])
AS_IF([test "$with_p4est" != no && test "$HAVE_MPI" = yes], [
  saved_cppflags=$CPPFLAGS saved_libs=$LIBS
  CPPFLAGS="$CPPFLAGS $MPI_CFLAGS" LIBS="$P4EST_LIBS $MPI_LIBS $LIBS"
  AC_LINK_IFELSE([AC_LANG_PROGRAM([@%:@include <p4est.h>], [p4est_init(0, 0); return MPI_Finalize();])], [
    AS_CASE([`ldd conftest$EXEEXT 2>/dev/null | $AWK '/^[[ \t]]*libmpi(ch)?\.so/ { printf " %s", $[]1 }'`],
            [*libmpi*libmpi*], [], [HAVE_P4EST=yes])])
  CPPFLAGS=$saved_cppflags LIBS=$saved_libs])
AS_IF([test "$with_p4est,$HAVE_P4EST" = yes,no],
      [AC_MSG_ERROR([--with-p4est: install libp4est-dev, built with the MPI in use])])

dnl Only the tests need these.
POSDIV_FIND([CHECK], [check])
AC_ARG_VAR([PYTHON], [a Python 3 with pytest, NumPy, h5py and yt, for the tests])
AC_PATH_PROG([PYTHON], [python3], [python3], [/usr/bin$PATH_SEPARATOR$PATH])

AC_CONFIG_FILES([config.mk:lib/make/config.mk.in Makefile:lib/make/forward.mk.in])
AC_OUTPUT
AC_MSG_NOTICE([instruction sets: $ISAS; MPI: $HAVE_MPI; FFTW: $HAVE_FFTW; posdiv-run: $HAVE_DRIVER; Fortran: ${FC:-no}; p4est: $HAVE_P4EST])
