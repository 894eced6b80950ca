/* The table of the compiled instances of diffusion/instance.c. */
#include "kernels/compiled.h"
#include "kernels/diffusion/job.h"

#define DECLARE(isa, dimension, k) extern const pd_term_kernel PD_DIFFUSION_NAME(isa, dimension, k);
#define ENTRY(isa, dimension, k) [(dimension)-1][(k)-1] = &PD_DIFFUSION_NAME(isa, dimension, k),
#define DECLARATIONS(isa, index) PD_SHAPES(DECLARE, isa)
#define ENTRIES(isa, index) [index] = {PD_SHAPES(ENTRY, isa)},

PD_ISAS(DECLARATIONS)

const pd_term_kernel *pd_find_diffusion_kernel(pd_isa isa, int dimension, int degree) {
  static const pd_term_kernel *const table[PD_ISA_COUNT][3][PD_MAX_DEGREE] = {PD_ISAS(ENTRIES)};
  return table[isa][dimension - 1][degree - 1];
}
