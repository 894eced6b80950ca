/* Step 4 for the Radau rule, whose nodes are their own cell average decomposition. It changes as
 * little as it can, in turn: the density, the velocity and free field, the spread of the internal
 * energy. Each keeps the averages. Energy is added only where the constrained field's variation
 * leaves too little. */
#ifndef PD_KERNELS_LIMIT_RADAU_H
#define PD_KERNELS_LIMIT_RADAU_H

#include "kernels/nodes.h"

/* No node is thinner than this share of its cell. Thinner ones would get velocities far above the
 * average's, and force short steps. */
static const double DENSITY_SHARE = 0.25;

/* The nodes of a cell with a cold one get, on average, this share of its internal energy, as far as
 * the velocity and the free field can release it. */
static const double INTERNAL_SHARE = 0.5;

/* That is for a node that lacks this share of the internal energy, or more. It falls with the
 * square of a smaller shortfall, which is only the truncation error of a smooth flow. */
static const double FULL_SHORTFALL = 0.25;

/* What limiting does to the mean of each target, apart from what the nodes carry. */
enum { ADDED_ENERGY, CORRECTIONS };

typedef struct {
  vec correction[CORRECTIONS][QUADRANTS];
  vec energy[NODES];
} limiter_room;

/* The cell's mean of values at the nodes, summed in mirrored pairs. */
PD_NOINLINE vec node_mean(const node_tables *restrict tables, const vec *values) {
  vec partial[NODES / LINE];
  vec weighted[MAPPED ? NODES : 1];
  if (MAPPED)
    products_at_nodes(&tables->where, METRIC_AT(share), weighted);
  for (int n = 0; n < NODES * MAPPED; ++n)
    weighted[n] *= values[n];
  values = MAPPED ? weighted : values;
  PD_UNROLL_LINE
  for (int lines = NODES / LINE; lines > 0; lines /= LINE) {
    for (int i = 0; i < lines; ++i) {
      const vec *const centre = values + i * LINE + CENTRE;
      vec sum = MAPPED ? centre[0] : tables->weight[0] * centre[0];
      PD_UNROLL_LINE
      for (int j = 1; j < HALF; ++j)
        sum += MAPPED ? mirrored_sum(centre[j], centre[-j])
                      : tables->weight[j] * (centre[j] + centre[-j]);
      partial[i] = sum;
    }
    values = partial;
  }
  return partial[0];
}

/* The energy changes by as much as keeps it fixed in the frame of the average. */
PD_INLINE void limit_density(mask thin, const vec *mean, node_values *nodes) {
  const vec scale =
      (1 - DENSITY_SHARE) * mean[PD_DENSITY] / (mean[PD_DENSITY] - nodes->least_density);
  const vec inverse = 1 / mean[PD_DENSITY];
  const vec velocity[3] = {mean[PD_MOMENTUM] * inverse, mean[PD_MOMENTUM + 1] * inverse,
                           mean[PD_MOMENTUM + 2] * inverse};
  const vec kinetic = 0.5 * dot(velocity, velocity);
  for (int n = 0; n < NODES; ++n) {
    vec carried = -kinetic * (nodes->u[PD_DENSITY][n] - mean[PD_DENSITY]);
    PD_UNROLL_LINE
    for (int c = 0; c < 3; ++c)
      carried += velocity[c] * (nodes->u[PD_MOMENTUM + c][n] - mean[PD_MOMENTUM + c]);
    const vec energy = nodes->u[PD_ENERGY][n];
    nodes->u[PD_ENERGY][n] = pick(thin, energy + (scale - 1) * carried, energy);
  }
  for (int v = PD_DENSITY; v < PD_FIELD; ++v)
    scale_about(thin, mean[v], scale, NODES, nodes->u[v]);
  measure_nodes(nodes);
}

/* Turns up to `wanted` of the energy in the variation of velocity and free field into heat. That
 * energy is quadratic in the variation, so the scale is exact. */
PD_INLINE void release_energy(const node_tables *tables, mask poor, const vec *mean, vec wanted,
                              node_values *nodes, vec *energy) {
  const vec inverse = 1 / mean[PD_DENSITY];
  const vec velocity[3] = {mean[PD_MOMENTUM] * inverse, mean[PD_MOMENTUM + 1] * inverse,
                           mean[PD_MOMENTUM + 2] * inverse};
  for (int n = 0; n < NODES; ++n) {
    vec relative[3];
    PD_UNROLL_LINE
    for (int c = 0; c < 3; ++c)
      relative[c] = nodes->u[PD_MOMENTUM + c][n] - nodes->u[PD_DENSITY][n] * velocity[c];
    energy[n] = dot(relative, relative) * nodes->inverse_density[n];
    for (int v = PD_FIELD + DIM; v < PD_ENERGY; ++v)
      energy[n] += (nodes->u[v][n] - mean[v]) * (nodes->u[v][n] - mean[v]);
  }
  const vec scale = root(greater(1 - 2 * wanted / node_mean(tables, energy), splat(0)));
  for (int n = 0; n < NODES; ++n) {
    PD_UNROLL_LINE
    for (int c = 0; c < 3; ++c)
      scale_about(poor, nodes->u[PD_DENSITY][n] * velocity[c], scale, 1,
                  &nodes->u[PD_MOMENTUM + c][n]);
  }
  for (int v = PD_FIELD + DIM; v < PD_ENERGY; ++v)
    scale_about(poor, mean[v], scale, NODES, nodes->u[v]);
  measure_nodes(nodes);
}

/* Returns the energy that it adds. */
PD_INLINE vec limit_internal(const node_tables *tables, mask cold, const vec *mean, vec internal,
                             node_values *nodes, vec *room) {
  const vec margin = internal_margin(mean, internal);
  const vec severity =
      lesser((margin - nodes->least_internal) / (FULL_SHORTFALL * internal), splat(1));
  const vec kept = greater(INTERNAL_SHARE * severity * severity * internal, margin);
  vec present = node_mean(tables, nodes->internal);
  const mask poor = cold & above(kept, present);
  if (any(poor)) {
    release_energy(tables, poor, mean, kept - present, nodes, room);
    present = node_mean(tables, nodes->internal);
  }
  /* Half of what is kept is enough, so a release that fell short by round-off adds nothing. */
  const vec level = greater(present, greater(0.5 * kept, margin));
  const vec spread = present - nodes->least_internal;
  const vec scale = pick(above(spread, level - margin), (level - margin) / spread, splat(1));
  for (int n = 0; n < NODES; ++n) {
    const vec before = nodes->internal[n];
    const vec after = greater(level + scale * (before - present), margin);
    nodes->internal[n] = pick(cold, after, before);
    nodes->u[PD_ENERGY][n] =
        pick(cold, nodes->u[PD_ENERGY][n] + (after - before), nodes->u[PD_ENERGY][n]);
  }
  return pick(cold, level - present, splat(0));
}

/* Returns the lanes that it changed. */
PD_NOINLINE mask step4_limit_points(const pd_job *job, const node_tables *restrict tables,
                                    const polynomials *cell, mask used, node_values *restrict nodes,
                                    limiter_room *restrict room) {
  mask thin = {0};
  mask cold = {0};
  vec added = splat(0);
  if (job->positivity) {
    vec mean[PD_VARIABLES];
    load_average(cell->bundle, mean);
    const vec internal = internal_energy(mean, 1 / mean[PD_DENSITY]);
    thin = used & above(DENSITY_SHARE * mean[PD_DENSITY], nodes->least_density);
    if (any(thin))
      limit_density(thin, mean, nodes);
    if (!pd_is_isothermal(job->gas))
      cold = used & above(internal_margin(mean, internal), nodes->least_internal);
    if (any(cold))
      added = limit_internal(tables, cold, mean, internal, nodes, room->energy);
  }
  for (int q = 0; q < QUADRANTS; ++q)
    room->correction[ADDED_ENERGY][q] = added;
  return thin | cold;
}

#endif
