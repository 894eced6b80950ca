/* The table of the compiled instances of diffusion/instance.c. */
#include "kernels/diffusion/job.h"

#define LOW_DEGREES(EACH, isa, d) EACH(isa, d, 1) EACH(isa, d, 2) EACH(isa, d, 3) EACH(isa, d, 4)
#define ALL_DEGREES(EACH, isa, d)                                                                  \
  LOW_DEGREES(EACH, isa, d) EACH(isa, d, 5) EACH(isa, d, 6) EACH(isa, d, 7)
#define INSTANCES(EACH, isa)                                                                       \
  ALL_DEGREES(EACH, isa, 1) ALL_DEGREES(EACH, isa, 2) LOW_DEGREES(EACH, isa, 3)

#define DECLARE(isa, dimension, k) extern const pd_term_kernel PD_DIFFUSION_NAME(isa, dimension, k);
#define ENTRY(isa, dimension, k) [(dimension)-1][(k)-1] = &PD_DIFFUSION_NAME(isa, dimension, k),

#ifdef PD_HAVE_ISA_baseline
INSTANCES(DECLARE, baseline)
#endif
#ifdef PD_HAVE_ISA_avx2
INSTANCES(DECLARE, avx2)
#endif
#ifdef PD_HAVE_ISA_avx512
INSTANCES(DECLARE, avx512)
#endif

const pd_term_kernel *pd_find_diffusion_kernel(pd_isa isa, int dimension, int degree) {
  static const pd_term_kernel *const table[PD_ISA_COUNT][3][PD_MAX_DEGREE] = {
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
  return table[isa][dimension - 1][degree - 1];
}
