/* Step 4 as the paper has it: scale the point values towards the average, then restore the
 * constrained field at unchanged pressure. The dissipation of the targets' means uses the limited
 * values through the cell average decomposition; their higher modes use the unlimited ones. */
#ifndef PD_KERNELS_LIMIT_PAPER_H
#define PD_KERNELS_LIMIT_PAPER_H

#include "kernels/nodes.h"

/* Per quadrant: for each variable, the decomposition's sum less the unlimited polynomial's mean. */
enum { ADDED_ENERGY = PD_VARIABLES, CORRECTIONS };

typedef struct {
  vec correction[CORRECTIONS][QUADRANTS];
  vec at_points[PD_MAX_CHECK_POINTS][PD_VARIABLES][QUADRANTS];
} limiter_room;

/* Applies a row of the check points to a variable in every quadrant, x being the slowest bit and 1
 * the upper half. The quadrants differ only in the signs of the odd modes. */
PD_INLINE void in_quadrants_of_degree(const double *row, const vec *modes, int degree,
                                      vec *restrict values) {
  vec parts[QUADRANTS];
  PD_UNROLL_LINE
  for (int q = 0; q < QUADRANTS; ++q)
    parts[q] = splat(0);
  PD_FOR_MODES (DIM, degree, mx, my, mz)
    parts[(mx % 2 * 4 + my % 2 * 2 + mz % 2) >> (3 - DIM)] +=
        row[pd_mode_index(DIM, DEGREE + 1, mx, my, mz)] * *modes++;
  PD_UNROLL_LINE
  for (int bit = 1; bit < QUADRANTS; bit *= 2) {
    PD_UNROLL_LINE
    for (int q = 0; q < QUADRANTS; ++q) {
      if (q & bit)
        continue;
      const vec even = parts[q];
      parts[q] = even - parts[q + bit];
      parts[q + bit] = even + parts[q + bit];
    }
  }
  PD_UNROLL_LINE
  for (int q = 0; q < QUADRANTS; ++q)
    values[q] = parts[q];
}

PD_NOINLINE void in_quadrants(const double *row, const polynomials *cell, int v, vec *values) {
  if (pd_constrained(DIM, v))
    in_quadrants_of_degree(row, cell->field[v - PD_FIELD], DEGREE + 1, values);
  else
    in_quadrants_of_degree(row, cell->bundle + pd_fluid_at(DIM, DEGREE, v), DEGREE, values);
}

/* Legendre polynomials stay within 1, so the coefficients bound the whole cell. Where the bound
 * keeps half the density and internal energy, no point needs to be looked at. */
PD_INLINE mask plainly_admissible(const polynomials *cell, const vec *mean, vec internal) {
  vec reach[PD_VARIABLES];
  for (int v = 0; v < PD_VARIABLES; ++v) {
    const bool constrained = pd_constrained(DIM, v);
    const vec *const modes =
        constrained ? cell->field[v - PD_FIELD] : cell->bundle + pd_fluid_at(DIM, DEGREE, v);
    reach[v] = magnitude(modes[0] - mean[v]);
    for (int m = 1; m < (constrained ? FIELD_MODES : MODES); ++m)
      reach[v] += magnitude(modes[m]);
  }
  vec worst[PD_VARIABLES];
  for (int v = 0; v < PD_VARIABLES; ++v)
    worst[v] =
        v == PD_DENSITY || v == PD_ENERGY ? mean[v] - reach[v] : magnitude(mean[v]) + reach[v];
  return above(worst[PD_DENSITY], 0.5 * mean[PD_DENSITY]) &
         above(internal_energy(worst, 1 / worst[PD_DENSITY]),
               0.5 * internal + internal_margin(mean, internal));
}

/* The energy that restoring the constrained field adds at a point. */
PD_INLINE vec restored_energy(const vec *mean, vec scale, const vec *field, int stride) {
  vec added = splat(0);
  for (int d = 0; d < DIM; ++d) {
    const vec original = field[d * stride];
    const vec limited = mean[PD_FIELD + d] + scale * (original - mean[PD_FIELD + d]);
    added += 0.5 * (original - limited) * (original + limited);
  }
  return added;
}

/* Returns the scale of the density, having applied it. */
PD_INLINE vec limit_density(int count, mask used, const vec *mean, node_values *nodes,
                            limiter_room *room) {
  vec least = nodes->least_density;
  for (int p = 0; p < count; ++p)
    for (int q = 0; q < QUADRANTS; ++q)
      least = lesser(least, room->at_points[p][PD_DENSITY][q]);
  const vec margin = 1e-13 * mean[PD_DENSITY];
  const mask thin = used & above(margin, least);
  const vec scale = pick(thin, (mean[PD_DENSITY] - margin) / (mean[PD_DENSITY] - least), splat(1));
  if (any(thin)) {
    scale_about(thin, mean[PD_DENSITY], scale, NODES, nodes->u[PD_DENSITY]);
    for (int p = 0; p < count; ++p)
      scale_about(thin, mean[PD_DENSITY], scale, QUADRANTS, room->at_points[p][PD_DENSITY]);
    measure_nodes(nodes);
  }
  return scale;
}

PD_INLINE vec least_internal(int count, const node_values *nodes, const limiter_room *room) {
  vec least = nodes->least_internal;
  for (int p = 0; p < count; ++p) {
    for (int q = 0; q < QUADRANTS; ++q) {
      vec u[PD_VARIABLES];
      PD_UNROLL_LINE
      for (int v = 0; v < PD_VARIABLES; ++v)
        u[v] = room->at_points[p][v][q];
      least = lesser(internal_energy(u, 1 / u[PD_DENSITY]), least);
    }
  }
  return least;
}

PD_INLINE void limit_internal(const pd_check_points *points, mask cold, const vec *mean, vec scale,
                              node_values *nodes, limiter_room *room) {
  for (int v = 0; v < PD_VARIABLES; ++v)
    if (!pd_constrained(DIM, v))
      scale_about(cold, mean[v], scale, NODES, nodes->u[v]);
  for (int n = 0; n < NODES; ++n) {
    vec *const energy = &nodes->u[PD_ENERGY][n];
    *energy = pick(
        cold, *energy + restored_energy(mean, scale, &nodes->u[0][0] + PD_FIELD * NODES + n, NODES),
        *energy);
  }
  measure_nodes(nodes);
  for (int q = 0; q < QUADRANTS; ++q) {
    vec added = splat(0);
    for (int p = 0; p < points->count; ++p)
      added += points->weight[p] *
               restored_energy(mean, scale, &room->at_points[p][0][0] + PD_FIELD * QUADRANTS + q,
                               QUADRANTS);
    room->correction[ADDED_ENERGY][q] = pick(cold, added, splat(0));
  }
}

/* The decomposition is exact for the scaled fluid variables, so their sums have a closed form. */
PD_INLINE void correct_means(const pd_check_points *points, const polynomials *cell, mask limited,
                             const vec *mean, vec density_scale, vec scale, limiter_room *room) {
  for (int v = 0; v < PD_VARIABLES; ++v) {
    if (pd_constrained(DIM, v))
      continue;
    vec means[QUADRANTS];
    in_quadrants(points->quadrant_mean, cell, v, means);
    const vec shrink = (v == PD_DENSITY ? density_scale * scale : scale) - 1;
    for (int q = 0; q < QUADRANTS; ++q) {
      const vec added = v == PD_ENERGY ? room->correction[ADDED_ENERGY][q] : splat(0);
      room->correction[v][q] = pick(limited, shrink * (means[q] - mean[v]) + added, splat(0));
    }
  }
}

/* Returns the lanes that it changed. */
PD_NOINLINE mask step4_limit_points(const pd_job *job, const node_tables *tables,
                                    const polynomials *cell, mask used, node_values *restrict nodes,
                                    limiter_room *restrict room) {
  (void)tables;
  const pd_check_points *const points = job->points;
  for (int c = 0; c < CORRECTIONS; ++c)
    for (int q = 0; q < QUADRANTS; ++q)
      room->correction[c][q] = splat(0);
  /* At even degrees the decomposition is exact for the field's top modes as well. */
  for (int d = 0; d < DIM && DEGREE % 2 == 1; ++d)
    in_quadrants(points->cad_excess, cell, PD_FIELD + d, room->correction[PD_FIELD + d]);

  vec mean[PD_VARIABLES];
  load_average(cell->bundle, mean);
  const vec internal = internal_energy(mean, 1 / mean[PD_DENSITY]);
  used &= ~plainly_admissible(cell, mean, internal);
  if (!job->positivity || !any(used))
    return (mask){0};

  for (int p = 0; p < points->count; ++p)
    for (int v = 0; v < PD_VARIABLES; ++v)
      in_quadrants(points->basis[p], cell, v, room->at_points[p][v]);
  const vec density_scale = limit_density(points->count, used, mean, nodes, room);
  const vec margin = internal_margin(mean, internal);
  const vec least = least_internal(points->count, nodes, room);
  const mask cold = pd_is_isothermal(job->gas) ? (mask){0} : used & above(margin, least);
  const vec scale = pick(cold, (internal - margin) / (internal - least), splat(1));
  if (any(cold))
    limit_internal(points, cold, mean, scale, nodes, room);
  const mask limited = cold | above(splat(1), density_scale);
  if (any(limited))
    correct_means(points, cell, limited, mean, density_scale, scale, room);
  return limited;
}

#endif
