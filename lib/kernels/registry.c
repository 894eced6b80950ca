/* The table of the compiled instances of instance.c. */
#include "kernels/job.h"

#define RULES(EACH, isa, dimension, k) EACH(isa, dimension, k, 0) EACH(isa, dimension, k, 1)
#define LOW_DEGREES(EACH, isa, d)                                                                  \
  RULES(EACH, isa, d, 1) RULES(EACH, isa, d, 2) RULES(EACH, isa, d, 3) RULES(EACH, isa, d, 4)
#define ALL_DEGREES(EACH, isa, d)                                                                  \
  LOW_DEGREES(EACH, isa, d) RULES(EACH, isa, d, 5) RULES(EACH, isa, d, 6) RULES(EACH, isa, d, 7)
#define MAPPED(EACH, isa, d) EACH(isa, d, 1, 2) EACH(isa, d, 2, 2) EACH(isa, d, 3, 2)
#define INSTANCES(EACH, isa)                                                                       \
  ALL_DEGREES(EACH, isa, 1)                                                                        \
  ALL_DEGREES(EACH, isa, 2)                                                                        \
  LOW_DEGREES(EACH, isa, 3) MAPPED(EACH, isa, 1) MAPPED(EACH, isa, 2) MAPPED(EACH, isa, 3)

#define DECLARE(isa, dimension, k, rule)                                                           \
  extern const pd_kernels PD_KERNELS_NAME(isa, dimension, k, rule);
#define ENTRY(isa, dimension, k, rule)                                                             \
  [(dimension)-1][(k)-1][rule] = &PD_KERNELS_NAME(isa, dimension, k, rule),

#ifdef PD_HAVE_ISA_baseline
INSTANCES(DECLARE, baseline)
#endif
#ifdef PD_HAVE_ISA_avx2
INSTANCES(DECLARE, avx2)
#endif
#ifdef PD_HAVE_ISA_avx512
INSTANCES(DECLARE, avx512)
#endif

const pd_kernels *pd_find_kernels(pd_isa isa, int dimension, int degree, int variant) {
  static const pd_kernels *const table[PD_ISA_COUNT][3][PD_MAX_DEGREE][PD_VARIANTS] = {
#ifdef PD_HAVE_ISA_baseline
      [PD_ISA_BASELINE] = {INSTANCES(ENTRY, baseline)},
#endif
#ifdef PD_HAVE_ISA_avx2
      [PD_ISA_AVX2] = {INSTANCES(ENTRY, avx2)},
#endif
#ifdef PD_HAVE_ISA_avx512
      [PD_ISA_AVX512] = {INSTANCES(ENTRY, avx512)},
#endif
  };
  return table[isa][dimension - 1][degree - 1][variant];
}
