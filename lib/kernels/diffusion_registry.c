/* The table of the compiled instances of diffusion/instance.c. */
#include "kernels/compiled.h"
#include "kernels/diffusion/job.h"

#define DECLARE(isa, d, k) extern const pd_term_kernel PD_DIFFUSION_NAME(isa, d, k, 0);
#define DECLARE_MAPPED(isa, d, k) extern const pd_term_kernel PD_DIFFUSION_NAME(isa, d, k, 2);
#define ENTRY(isa, d, k) [(d)-1][(k)-1][0] = &PD_DIFFUSION_NAME(isa, d, k, 0),
#define MAPPED_ENTRY(isa, d, k) [(d)-1][(k)-1][1] = &PD_DIFFUSION_NAME(isa, d, k, 2),
#define DECLARATIONS(isa, index) PD_SHAPES(DECLARE, isa) PD_MAPPED_SHAPES(DECLARE_MAPPED, isa)
#define ENTRIES(isa, index) [index] = {PD_SHAPES(ENTRY, isa) PD_MAPPED_SHAPES(MAPPED_ENTRY, isa)},

PD_ISAS(DECLARATIONS)

const pd_term_kernel *pd_find_diffusion_kernel(pd_isa isa, int dimension, int degree, bool mapped) {
  static const pd_term_kernel *const table[PD_ISA_COUNT][3][PD_MAX_DEGREE][2] = {PD_ISAS(ENTRIES)};
  return table[isa][dimension - 1][degree - 1][mapped];
}
