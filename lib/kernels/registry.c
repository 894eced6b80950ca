/* The table of the compiled instances of instance.c. */
#include "kernels/compiled.h"
#include "kernels/job.h"

#define DECLARE(isa, dimension, k, variant)                                                        \
  extern const pd_kernels PD_KERNELS_NAME(isa, dimension, k, variant);
#define ENTRY(isa, dimension, k, variant)                                                          \
  [(dimension)-1][(k)-1][variant] = &PD_KERNELS_NAME(isa, dimension, k, variant),

#define DECLARE_RULES(isa, d, k) DECLARE(isa, d, k, 0) DECLARE(isa, d, k, 1)
#define RULE_ENTRIES(isa, d, k) ENTRY(isa, d, k, 0) ENTRY(isa, d, k, 1)
#define DECLARE_MAPPED(isa, d, k) DECLARE(isa, d, k, 2)
#define MAPPED_ENTRY(isa, d, k) ENTRY(isa, d, k, 2)
#define ORIGINS(EACH, isa) EACH(isa, 1, 1, 3) EACH(isa, 1, 2, 3)
#define DECLARATIONS(isa, index)                                                                   \
  ORIGINS(DECLARE, isa) PD_SHAPES(DECLARE_RULES, isa) PD_MAPPED_SHAPES(DECLARE_MAPPED, isa)
#define ENTRIES(isa, index)                                                                        \
  [index] = {PD_SHAPES(RULE_ENTRIES, isa) PD_MAPPED_SHAPES(MAPPED_ENTRY, isa) ORIGINS(ENTRY, isa)},

PD_ISAS(DECLARATIONS)

const pd_kernels *pd_find_kernels(pd_isa isa, int dimension, int degree, int variant) {
  static const pd_kernels *const table[PD_ISA_COUNT][3][PD_MAX_DEGREE][PD_VARIANTS] = {
      PD_ISAS(ENTRIES)};
  return table[isa][dimension - 1][degree - 1][variant];
}
