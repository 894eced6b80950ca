/* What steps 5 and 6 need besides on a mapped mesh. A donor's gifts hold its volumes and areas, and
 * most of what a target needs to solve for its modes. */
#ifndef PD_KERNELS_MAPPED_STAGE_H
#define PD_KERNELS_MAPPED_STAGE_H

#include "kernels/flux.h"
#include "kernels/transfer.h"

/* Means that go to a target apart from its modes: the constrained field's averages first. */
enum { ANGULAR_MOMENTUM = DIM, TOTAL_PRESSURE, MAPPED_SUMS = MAPPED ? TOTAL_PRESSURE + 1 : 0 };

/* The factors of the donors at hand, along x and along the later axes together. */
typedef struct {
  vec length[3][LINE];
  vec later_length[3][NODES / LINE];
  vec radial[2][LINE]; /* tau times the curvature of each bend, or 0 */
  vec per_radius[LINE];
  vec polar[NODES / LINE];
  vec tau;
} donor_factors;

/* A list's entry along an axis after x, at node `first` of the plane across x. */
PD_INLINE vec later_entry(const geometry *cells, int axis, size_t list, int first) {
  return entry_at(cells, axis,
                  list + (size_t)(first / PD_POWER(LINE, LAST - axis) % LINE) * sizeof(double));
}

/* The first electric field that a mesh has. */
enum { FIRST_ELECTRIC = DIM > 2 ? 0 : DIM > 1 ? 2 : 3 };

/* What stays the same along a row. In 1D a row is one vector of cells. */
PD_NOINLINE __attribute__((unused)) void load_row(const pd_job *job, const geometry *cells,
                                                  transfer_tables *tables, donor_factors *factors) {
  PD_UNROLL_LINE
  for (int axis = DIM > 1; axis < DIM; ++axis)
    load_gifts(cells, axis, job->tau, tables);
  for (int first = 0; first < NODES / LINE && DIM > 1; ++first) {
    for (int e = FIRST_ELECTRIC; e < 3; ++e)
      factors->later_length[e][first] =
          later_entry(cells, DIM > 1, METRIC_AT(length[e]), first) *
          (DIM > 2 ? later_entry(cells, LAST, METRIC_AT(length[e]), first) : splat(1));
    factors->polar[first] = (has_bend(job, 2) ? job->tau : 0) *
                            later_entry(cells, DIM > 1, METRIC_AT(curvature), first);
  }
}

PD_INLINE void load_column(const pd_job *job, const geometry *cells, transfer_tables *tables,
                           donor_factors *factors) {
  if (DIM > 1)
    load_gifts(cells, 0, job->tau, tables);
  else
    factors->tau = splat(job->tau);
  const double taus[2] = {has_bend(job, 0) ? job->tau : 0, has_bend(job, 1) ? job->tau : 0};
  PD_UNROLL_LINE
  for (int i = 0; i < LINE; ++i) {
    PD_UNROLL_LINE
    for (int e = FIRST_ELECTRIC; e < 3; ++e)
      factors->length[e][i] = METRIC(cells, 0, length[e][i * MAPPED]);
    factors->radial[0][i] = taus[0] * METRIC(cells, 0, curvature[i * MAPPED]);
    factors->radial[1][i] = taus[1] * METRIC(cells, 0, curvature[i * MAPPED]);
    if (DIM > 1)
      factors->per_radius[i] = METRIC(cells, 0, per_radius[i * MAPPED]);
  }
}

/* What the gifts lack for the flux along d of a variable, at node i of the line along x that starts
 * at `first`. A constrained component's is an electric field, and goes with the length along that.
 */
PD_INLINE vec weigh_flux(const donor_factors *factors, int normal, int d, int i, int first,
                         vec flux) {
  if (!MAPPED || normal == d)
    return flux;
  if (normal < 0)
    return DIM == 1 ? factors->tau * flux : flux;
  return flux * (factors->length[3 - normal - d][i] * factors->later_length[3 - normal - d][first]);
}

/* Adds to a value of variable v the sources that come of lengths growing along the axes. */
PD_INLINE vec add_curvature(const donor_factors *factors, const node_values *nodes,
                            const vec *total_pressure, int v, int i, int first, vec value) {
  const int n = i * (NODES / LINE) + first;
  PD_UNROLL_LINE
  for (int bend = 0; bend < BENDS; ++bend) {
    const int axis = axis_of_bend(bend);
    const int c = component_of_bend(bend);
    const vec rate =
        axis == 0 ? factors->radial[bend % 2][i] : factors->per_radius[i] * factors->polar[first];
    if (v == PD_MOMENTUM + axis)
      value += rate * step5_evaluate_flux(nodes, total_pressure, n, PD_MOMENTUM + c, c);
    if (v == PD_MOMENTUM + c)
      value -= rate * step5_evaluate_flux(nodes, total_pressure, n, v, axis);
    if (v == PD_FIELD + c)
      value += rate * step5_evaluate_flux(nodes, total_pressure, n, v, axis);
  }
  return value;
}

/* Node i of the plane through the centre that is normal to an axis. */
PD_INLINE int on_plane(int axis, int i) {
  const int stride = PD_POWER(LINE, LAST - axis);
  return (i / stride * LINE + CENTRE) * stride + i % stride;
}

/* Adds what an array gives to each target's mean (m = 0) or angular momentum. An array of fluxes
 * holds only the plane through the centre. */
PD_INLINE void add_shares(const transfer_tables *restrict tables, int array, int m,
                          const vec *values, vec *restrict shares) {
  const int face = array - 1;
  vec room[2][NODES > QUADRANTS ? NODES : QUADRANTS];
  PD_UNROLL_LINE
  for (int axis = LAST; axis >= 0; --axis) {
    const int pairs = 1 << (LAST - axis);
    const int length = axis == face ? 1 : LINE;
    const int lines = PD_POWER(LINE, axis - (face >= 0 && face < axis));
    const int steps = steps_for(m, axis == face);
    PD_UNROLL_NODES
    for (int i = 0; i < lines * pairs; ++i) {
      const vec *const line = values + i / pairs * length * pairs + i % pairs;
      PD_UNROLL_LINE
      for (int side = 0; side < 2; ++side) {
        const vec *const weights = gifts_for(tables, axis, axis > face ? 0 : array, side, m);
        vec sum = weights[0] * line[length / 2 * pairs];
        PD_UNROLL_LINE
        for (int step = 1; step < steps; ++step)
          sum += weights[step] * line[node_at(side, step) * pairs];
        room[axis % 2][(i / pairs * 2 + side) * pairs + i % pairs] = sum;
      }
    }
    values = room[axis % 2];
  }
  PD_UNROLL_LINE
  for (int q = 0; q < QUADRANTS; ++q)
    shares[q] = array == 0 ? values[q] : shares[q] + values[q];
}

PD_INLINE void share_variable(const transfer_tables *restrict tables, const donor_factors *factors,
                              const node_values *nodes, const vec *total_pressure, int v, int m,
                              const vec *values, vec *restrict shares) {
  add_shares(tables, 0, m, values, shares);
  PD_UNROLL_LINE
  for (int d = 0; d < DIM; ++d) {
    if (v == PD_FIELD + d)
      continue;
    vec fluxes[NODES / LINE];
    PD_UNROLL_NODES
    for (int i = 0; i < NODES / LINE; ++i)
      fluxes[i] = weigh_flux(factors, -1, d, 0, 0,
                             step5_evaluate_flux(nodes, total_pressure, on_plane(d, i), v, d));
    add_shares(tables, 1 + d, m, fluxes, shares);
  }
}

/* `given` holds the nodes' values with any sources. */
PD_NOINLINE void find_mapped_sums(const pd_job *job, const transfer_tables *restrict tables,
                                  const donor_factors *restrict factors,
                                  const node_values *restrict nodes,
                                  const vec *restrict total_pressure, const vec *restrict given,
                                  vec (*restrict sums)[QUADRANTS]) {
  const int azimuth = pd_azimuth(job->mesh);
  PD_UNROLL_LINE
  for (int q = 0; q < QUADRANTS; ++q) {
    sums[ANGULAR_MOMENTUM][q] = splat(0);
    sums[TOTAL_PRESSURE][q] = total_pressure[NODES / 2] * (1.0 / QUADRANTS);
  }
  PD_UNROLL_LINE
  for (int v = PD_MOMENTUM + 1; v < PD_FIELD; ++v)
    if (v == PD_MOMENTUM + azimuth)
      share_variable(tables, factors, nodes, total_pressure, v, ANGULAR, given + v * NODES,
                     sums[ANGULAR_MOMENTUM]);
  PD_UNROLL_LINE
  for (int v = PD_FIELD; v < PD_FIELD + DIM; ++v) {
    vec values[NODES];
    PD_UNROLL_NODES
    for (int first = 0; first < NODES / LINE; ++first) {
      PD_UNROLL_LINE
      for (int i = 0; i < LINE; ++i)
        values[i * (NODES / LINE) + first] = add_curvature(
            factors, nodes, total_pressure, v, i, first, nodes->u[v][i * (NODES / LINE) + first]);
    }
    share_variable(tables, factors, nodes, total_pressure, v, 0, values, sums[v - PD_FIELD]);
  }
}

#endif
