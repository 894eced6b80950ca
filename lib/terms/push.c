/* The push at any degree, from the table of products. */
#include "terms/push.h"

/* NOLINTBEGIN(bugprone-macro-parentheses): the last arguments are declared here. */
#define MODES(shape) (shape).products->modes
#define NORM(shape, mode) (shape).products->term[(mode)-1].weight
#define FOR_MODES(shape, first, mode) for (int mode = first; mode < MODES(shape); ++mode)
#define FOR_TERMS(shape, mode, each)                                                               \
  for (const pd_product_term *each = (shape).products->term + (shape).products->first[mode];       \
       each < (shape).products->term + (shape).products->first[(mode) + 1]; ++each)
/* NOLINTEND(bugprone-macro-parentheses) */

typedef pd_push cell_push;
typedef pd_pair cell_values;
typedef pd_pair_mask cell_mask;
typedef pd_pair_sum cell_sums;

PD_INLINE void add_to_sum(cell_sums *sums, int mean, cell_values term) {
  pd_pair_sum_add(&sums[mean], term);
}

#include "terms/push_cells.h"

void pd_push_prepare(const pd_layout *layout, const pd_mode_products *products, int components,
                     pd_push *push) {
  push->products = products;
  push->components = components;
  push->lanes = layout->lanes;
  push->energy_at = pd_fluid_at(layout->dimension, layout->degree, PD_ENERGY) * push->lanes;
  for (int c = 0; c < 3; ++c)
    push->field_at[c] =
        pd_average_at(layout->dimension, layout->degree, PD_FIELD + c) * push->lanes;
}

void pd_push_measure(const pd_push *push, pd_pair_sum *sums) {
  if (push->components == 2)
    measure((push_shape){2, 0, push->products}, push, sums);
  else
    measure((push_shape){3, 0, push->products}, push, sums);
}

void pd_push_apply(const pd_push *push, double strength, const double *drift) {
  if (push->components == 2)
    apply((push_shape){2, 0, push->products}, push, strength, drift);
  else
    apply((push_shape){3, 0, push->products}, push, strength, drift);
}
