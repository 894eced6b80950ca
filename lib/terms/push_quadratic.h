/* The push at the default degree: on a pack of cells, and with its loops unrolled. */
#ifndef PD_TERMS_PUSH_QUADRATIC_H
#define PD_TERMS_PUSH_QUADRATIC_H

#include "numerics/pack.h"
#include "terms/push.h"

/* As a pd_push. The pattern has 2 components in 2D, and else 3. */
typedef struct {
  int dimension;
  ptrdiff_t lanes;
  ptrdiff_t energy_at;
  ptrdiff_t field_at[3];

  double *bundle;
  pd_pack_mask used;
  pd_pack pattern[PD_MAX_MODES][3];
} pd_quadratic_push;

/* The leading parts of the sums, which start as zeros. What they cannot hold goes to `rest`. */
typedef struct {
  pd_pack leading[PD_PUSH_MEANS][2];
  pd_pair_sum *rest;
} pd_quadratic_sums;

static inline bool pd_has_quadratic_push(const pd_layout *layout) {
  return layout->degree == 2 && layout->lanes >= PD_PACK;
}

void pd_quadratic_prepare(const pd_push *model, int dimension, pd_quadratic_push *push);
void pd_quadratic_measure(const pd_quadratic_push *push, pd_quadratic_sums *sums);
void pd_quadratic_apply(const pd_quadratic_push *push, double strength, const double *drift);

/* Adds the leading parts to the rest. */
void pd_quadratic_finish(const pd_quadratic_sums *sums);

#endif
