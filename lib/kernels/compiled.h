/* Lists of what lib/make/library.mk compiles, for the tables of kernels. */
#ifndef PD_KERNELS_COMPILED_H
#define PD_KERNELS_COMPILED_H

#define PD_LOW_DEGREES(EACH, isa, d) EACH(isa, d, 1) EACH(isa, d, 2) EACH(isa, d, 3) EACH(isa, d, 4)
#define PD_ALL_DEGREES(EACH, isa, d)                                                               \
  PD_LOW_DEGREES(EACH, isa, d) EACH(isa, d, 5) EACH(isa, d, 6) EACH(isa, d, 7)

/* EACH(isa, dimension, degree) for every shape of one instruction set. */
#define PD_SHAPES(EACH, isa)                                                                       \
  PD_ALL_DEGREES(EACH, isa, 1) PD_ALL_DEGREES(EACH, isa, 2) PD_LOW_DEGREES(EACH, isa, 3)

/* Likewise for those that mapped meshes have. */
#define PD_MAPPED_DEGREES(EACH, isa, d) EACH(isa, d, 1) EACH(isa, d, 2) EACH(isa, d, 3)
#define PD_MAPPED_SHAPES(EACH, isa)                                                                \
  PD_MAPPED_DEGREES(EACH, isa, 1) PD_MAPPED_DEGREES(EACH, isa, 2) PD_MAPPED_DEGREES(EACH, isa, 3)

#ifdef PD_HAVE_ISA_baseline
#define PD_WITH_BASELINE(EACH) EACH(baseline, PD_ISA_BASELINE)
#else
#define PD_WITH_BASELINE(EACH)
#endif
#ifdef PD_HAVE_ISA_avx2
#define PD_WITH_AVX2(EACH) EACH(avx2, PD_ISA_AVX2)
#else
#define PD_WITH_AVX2(EACH)
#endif
#ifdef PD_HAVE_ISA_avx512
#define PD_WITH_AVX512(EACH) EACH(avx512, PD_ISA_AVX512)
#else
#define PD_WITH_AVX512(EACH)
#endif

/* EACH(name, pd_isa) for every instruction set of the build. */
#define PD_ISAS(EACH) PD_WITH_BASELINE(EACH) PD_WITH_AVX2(EACH) PD_WITH_AVX512(EACH)

#endif
