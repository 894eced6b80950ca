/* Passive scalars. A cell stores the density times the fraction. The fraction's variation about the
 * cell's own is found and limited apart, and rides on the limited density and its flux. So a
 * uniform fraction stays uniform. */
#ifndef PD_KERNELS_SCALARS_H
#define PD_KERNELS_SCALARS_H

#include "kernels/nodes.h"
#include "kernels/thermodynamics.h"
#include "kernels/transfer.h"

PD_INLINE int scalar_at(int scalar) {
  return BUNDLE + scalar * MODES;
}

/* Lets the scalars follow a change of the density's modes, at each cell's fractions. `after` may be
 * the bundle that `before` was copied from. */
PD_INLINE void carry_scalars(const pd_layout *layout, const vec *density_before, const vec *before,
                             vec *after) {
  for (int s = 0; s < layout->scalars; ++s) {
    const vec *const old = before + scalar_at(s);
    const vec fraction =
        pick(above(density_before[0], splat(0)), old[0] / density_before[0], splat(0));
    for (int m = 0; m < MODES; ++m)
      after[scalar_at(s) + m] = old[m] + fraction * (after[m] - density_before[m]);
  }
}

/* What a donor gives to the mean of each target, of mass times `weight` at the nodes. */
PD_NOINLINE void find_shares(const transfer_tables *restrict tables, const geometry *cells,
                             const node_values *nodes, const vec *weight, vec *restrict shares) {
  vec arrays[DIM + 1][NODES];
  for (int a = 0; a <= DIM && MAPPED; ++a)
    products_at_nodes(cells, a == 0 ? METRIC_AT(volume) : METRIC_AT(area[a - 1]), arrays[a]);
  for (int n = 0; n < NODES; ++n) {
    PD_UNROLL_LINE
    for (int a = 0; a <= DIM; ++a) {
      const vec value = weight == NULL ? nodes->u[a][n] : weight[n] * nodes->u[a][n];
      arrays[a][n] = MAPPED ? arrays[a][n] * value : value;
    }
  }
  /* Each pass turns lines along the last of the axes left into pairs, in place. */
  PD_UNROLL_LINE
  for (int axis = LAST; axis >= 0; --axis) {
    const int pairs = 1 << (LAST - axis);
    for (int i = 0; i < PD_POWER(LINE, axis); ++i) {
      vec found[DIM][QUADRANTS];
      for (int q = 0; q < pairs; ++q) {
        PD_UNROLL_LINE
        for (int a = 0; a <= axis; ++a) {
          vec line[LINE];
          PD_UNROLL_LINE
          for (int j = 0; j < LINE; ++j)
            line[j] = arrays[a][(i * LINE + j) * pairs + q];
          const vec *const flux = &arrays[axis + 1][(i * LINE + CENTRE) * pairs + q];
          share_line(tables, axis, line, a == 0 ? flux : NULL, &found[a][2 * q],
                     &found[a][2 * q + 1]);
        }
      }
      for (int a = 0; a <= axis; ++a)
        __builtin_memcpy(&arrays[a][i * 2 * pairs], found[a], 2 * pairs * sizeof(vec));
    }
  }
  __builtin_memcpy(shares, arrays[0], QUADRANTS * sizeof(vec));
}

/* The scale, up to 1, at which variations from `least` to `most` stay in the range. */
PD_INLINE vec scale_within(const double *range, vec fraction, vec least, vec most) {
  const vec below = greater(fraction - range[0], splat(0));
  const vec beyond = greater(range[1] - fraction, splat(0));
  return lesser(pick(above(-least, below), below / -least, splat(1)),
                pick(above(most, beyond), beyond / most, splat(1)));
}

/* At a long step the nodes' bounds do not reach the targets' means. These bounds do. */
PD_INLINE vec scale_for_shares(const transfer_tables *tables, const geometry *cells,
                               const node_values *nodes, const vec *mass_shares,
                               const double *range, vec fraction, const vec *variation) {
  vec shares[QUADRANTS];
  vec least = splat(0);
  vec most = splat(0);
  mask positive = ~(mask){0};
  find_shares(tables, cells, nodes, variation, shares);
  for (int q = 0; q < QUADRANTS; ++q) {
    const vec share = shares[q] / mass_shares[q];
    positive &= above(mass_shares[q], splat(0));
    least = lesser(share, least);
    most = greater(share, most);
  }
  return pick(positive, scale_within(range, fraction, least, most), splat(0));
}

/* A scalar's limited fractions at a donor's nodes. `mass_shares` is NULL unless the job bounds
 * those. */
PD_NOINLINE void find_fractions(const pd_job *job, const node_tables *restrict node_basis,
                                const transfer_tables *tables, const node_values *nodes,
                                const vec *mass_shares, const vec *bundle, int scalar,
                                vec *restrict fractions) {
  const geometry *const cells = &node_basis->where;
  const vec *const stored = bundle + scalar_at(scalar);
  const vec fraction = stored[0] / bundle[0];
  vec modes[MODES];
  PD_UNROLL
  for (int m = 0; m < MODES; ++m)
    modes[m] = m == 0 ? splat(0) : stored[m] - fraction * bundle[m];
  if (MAPPED) {
    vec means[MODES];
    find_mode_means(cells, means);
    modes[0] = -pd_sum_beyond_mean(MODES, modes, means);
  }
  evaluate_variable(node_basis, DEGREE, modes, fractions);
  if (!job->positivity || job->bounding >= PD_ONLY_CHECK) {
    for (int n = 0; n < NODES; ++n)
      fractions[n] = fraction + fractions[n] * nodes->inverse_density[n];
    return;
  }
  vec least = splat(0);
  vec most = splat(0);
  for (int n = 0; n < NODES; ++n) {
    fractions[n] *= nodes->inverse_density[n];
    least = lesser(fractions[n], least);
    most = greater(fractions[n], most);
  }
  const double *const range = job->ranges->of[scalar];
  vec scale = scale_within(range, fraction, least, most);
  if (mass_shares != NULL)
    scale = lesser(scale_for_shares(tables, cells, nodes, mass_shares, range, fraction, fractions),
                   scale);
  for (int n = 0; n < NODES; ++n)
    fractions[n] = fraction + scale * fractions[n];
}

/* Notes the first target whose fraction has left its range. */
PD_INLINE void check_fraction(const pd_job *job, place at, int scalar, vec density, vec amount,
                              pd_report *report) {
  const double *const range = job->ranges->of[scalar];
  const double slack = job->range_slack * (range[1] > -range[0] ? range[1] : -range[0]);
  const mask inside = (mask)(amount >= (range[0] - slack) * density) &
                      (mask)(amount <= (range[1] + slack) * density);
  const mask bad = cells_of(job->layout, job->grid, at) & ~inside;
  if (!any(bad) || report->inadmissible)
    return;
  note_inadmissible(job, at, bad, density, amount, report);
  report->bad_scalar = 1 + scalar;
}

#endif
