/* The functions take the number of the pattern's components as a constant. */
#include "terms/push.h"

#define UNROLLED _Pragma("GCC unroll 3")

/* The cells, and what the pattern's variation d about a cell's mean does to them. */
typedef struct {
  pd_pair density[PD_MAX_MODES];
  pd_pair momentum[PD_MAX_MODES][3];
  pd_pair force[PD_MAX_MODES][3]; /* rho d */
  pd_pair work;                   /* the mean of m . d */
  pd_pair inertia;                /* of rho d . d */
  pd_pair_mask safe;
} pushed_cells;

PD_INLINE pd_pair dot(int components, const pd_pair *a, const pd_pair *b) {
  const pd_pair planar = a[0] * b[0] + a[1] * b[1];
  return components == 2 ? planar : planar + a[2] * b[2];
}

/* The averages' internal energy per mass. */
PD_INLINE pd_pair specific_heat(const pd_push *push, const pushed_cells *cells, pd_pair inverse) {
  pd_pair field[3];
  UNROLLED
  for (int c = 0; c < 3; ++c)
    field[c] = pd_load_pair(push->bundle + push->field_at[c]);
  return inverse * (pd_load_pair(push->bundle + push->energy_at) - 0.5 * dot(3, field, field) -
                    0.5 * inverse * dot(3, cells->momentum[0], cells->momentum[0]));
}

PD_INLINE void load_cells(const pd_push *push, pushed_cells *cells) {
  const int modes = push->products->modes;
  const ptrdiff_t run = modes * push->lanes;
  const double *density = push->bundle;
  for (int mode = 0; mode < modes; ++mode, density += push->lanes) {
    cells->density[mode] = pd_load_pair(density);
    UNROLLED
    for (int c = 0; c < 3; ++c)
      cells->momentum[mode][c] = pd_load_pair(density + (PD_MOMENTUM + c) * run);
  }
}

PD_INLINE void find_force(int components, const pd_push *push, pushed_cells *cells) {
  const pd_mode_products *const products = push->products;
  const pd_product_term *term = products->term;
  for (int mode = 0; mode < products->modes; ++mode) {
    pd_pair sum[3] = {{0}};
    for (; term < products->term + products->first[mode + 1]; ++term) {
      const pd_pair density = term->weight * cells->density[term->mode];
      UNROLLED
      for (int c = 0; c < components; ++c)
        sum[c] += density * push->pattern[term->varying][c];
    }
    UNROLLED
    for (int c = 0; c < 3; ++c)
      cells->force[mode][c] = sum[c];
  }
}

/* With the strength s, the variation changes the average's heat by s q + s^2 r / 2, which is at
 * least -q^2 / (2 r). A cell in which that could take half the heat gets only the boost. */
PD_INLINE void examine(int components, const pd_push *push, pushed_cells *cells) {
  const pd_mode_products *const products = push->products;
  if (products->modes < 1) /* for the analyser */
    __builtin_unreachable();
  load_cells(push, cells);
  find_force(components, push, cells);
  pd_pair work = {0};
  pd_pair inertia = {0};
  for (int mode = 1; mode < products->modes; ++mode) {
    const double norm = products->term[mode - 1].weight;
    work += norm * dot(components, cells->momentum[mode], push->pattern[mode]);
    inertia += norm * dot(components, cells->force[mode], push->pattern[mode]);
  }
  const pd_pair *const force = cells->force[0];
  const pd_pair inverse = 1 / cells->density[0];
  const pd_pair q = (work - dot(components, cells->momentum[0], force) * inverse) * inverse;
  const pd_pair r = (inertia - dot(components, force, force) * inverse) * inverse;
  cells->safe = (pd_pair_mask)(q * q < r * specific_heat(push, cells, inverse));
  cells->work = pd_masked(cells->safe, work);
  cells->inertia = pd_masked(cells->safe, inertia);
}

PD_INLINE void measure(int components, const pd_push *push, pd_pair_sum *sums) {
  pushed_cells cells;
  examine(components, push, &cells);
  const pd_pair *const mean = push->pattern[0];
  pd_pair inertia = cells.inertia;
  UNROLLED
  for (int c = 0; c < components; ++c) {
    const pd_pair varying = pd_masked(cells.safe, cells.force[0][c]);
    const pd_pair force = cells.density[0] * mean[c] + varying;
    inertia += (force + varying) * mean[c];
    pd_pair_sum_add(&sums[PD_PUSH_MOMENTUM + c], pd_masked(push->used, cells.momentum[0][c]));
    pd_pair_sum_add(&sums[PD_PUSH_FORCE + c], pd_masked(push->used, force));
  }
  const pd_pair work = dot(components, cells.momentum[0], mean) + cells.work;
  pd_pair_sum_add(&sums[PD_PUSH_MASS], pd_masked(push->used, cells.density[0]));
  pd_pair_sum_add(&sums[PD_PUSH_WORK], pd_masked(push->used, work));
  pd_pair_sum_add(&sums[PD_PUSH_INERTIA], pd_masked(push->used, inertia));
}

/* The energy gains the change of velocity times the momentum midway. */
PD_INLINE void apply(int components, const pd_push *push, double strength, const double *drift) {
  const pd_mode_products *const products = push->products;
  const int modes = products->modes;
  const ptrdiff_t lanes = push->lanes;
  const pd_pair_mask used = push->used;
  double *const bundle = push->bundle;
  double *const energy = bundle + push->energy_at;
  pushed_cells cells;
  pd_pair boost[3];
  examine(components, push, &cells);
  const pd_pair varied = pd_masked(cells.safe, (pd_pair){strength, strength});
  UNROLLED
  for (int c = 0; c < 3; ++c)
    boost[c] = strength * (push->pattern[0][c] - drift[c]);
  for (int mode = 0; mode < modes; ++mode) {
    UNROLLED
    for (int c = 0; c < components; ++c) {
      const pd_pair change = cells.density[mode] * boost[c] + varied * cells.force[mode][c];
      cells.momentum[mode][c] += 0.5 * change;
      pd_add_pair(used, change, bundle + ((PD_MOMENTUM + c) * modes + mode) * lanes);
    }
  }
  const pd_product_term *term = products->term;
  for (int mode = 0; mode < modes; ++mode) {
    pd_pair work = {0};
    for (; term < products->term + products->first[mode + 1]; ++term)
      work +=
          term->weight * dot(components, cells.momentum[term->mode], push->pattern[term->varying]);
    pd_add_pair(used, dot(components, cells.momentum[mode], boost) + varied * work,
                energy + mode * lanes);
  }
}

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
    measure(2, push, sums);
  else
    measure(3, push, sums);
}

void pd_push_apply(const pd_push *push, double strength, const double *drift) {
  if (push->components == 2)
    apply(2, push, strength, drift);
  else
    apply(3, push, strength, drift);
}
