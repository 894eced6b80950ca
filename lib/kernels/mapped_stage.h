/* What steps 5 and 6 need besides on a mapped mesh. Donors weigh their values by volume and their
 * fluxes by area, so a target gets weighted moments, and solves for its modes. */
#ifndef PD_KERNELS_MAPPED_STAGE_H
#define PD_KERNELS_MAPPED_STAGE_H

#include "kernels/flux.h"
#include "kernels/transfer.h"

/* Means that go to a target apart from its modes: the constrained field's averages first. */
enum { ANGULAR_MOMENTUM = DIM, TOTAL_PRESSURE, MAPPED_SUMS = MAPPED ? TOTAL_PRESSURE + 1 : 0 };

/* A flux of a constrained component is an electric field, and goes with the length along that. */
PD_INLINE vec mapped_flux(const node_values *nodes, const vec *total_pressure, int n, int v,
                          int d) {
  const vec flux = step5_evaluate_flux(nodes, total_pressure, n, v, d);
  if (!MAPPED || v == PD_FIELD + d)
    return flux;
  return flux * (pd_constrained(DIM, v) ? nodes->mapped.length[3 - d - (v - PD_FIELD)][n * MAPPED]
                                        : nodes->mapped.area[d][n * MAPPED]);
}

/* Over the nodes of one quadrant, or of its face normal to `face`, from the centre outwards. */
PD_INLINE vec quadrant_sum(const transfer_tables *restrict tables, const vec *values, int quadrant,
                           int face) {
  enum { COUNT = PD_POWER(HALF, DIM) };
  vec partial[COUNT];
  PD_UNROLL_LINE
  for (int i = 0; i < COUNT; ++i) {
    int n = 0;
    PD_UNROLL_LINE
    for (int d = 0; d < DIM; ++d) {
      const int j = d == face ? 0 : i / PD_POWER(HALF, LAST - d) % HALF;
      n = n * LINE + CENTRE + ((quadrant >> (LAST - d)) % 2 == 1 ? j : -j);
    }
    partial[i] = values[n];
  }
  PD_UNROLL_LINE
  for (int d = LAST; d >= 0; --d) {
    const int lines = PD_POWER(HALF, d);
    const int terms = d == face ? 1 : HALF;
    PD_UNROLL_LINE
    for (int i = 0; i < lines; ++i) {
      vec sum = d == face ? partial[i * HALF] : tables->half_mean[0] * partial[i * HALF];
      PD_UNROLL_LINE
      for (int j = 1; j < terms; ++j)
        sum += tables->half_mean[j] * partial[i * HALF + j];
      partial[i] = sum;
    }
  }
  return partial[0];
}

/* Node i of the plane through the centre that is normal to an axis. */
PD_INLINE int on_plane(int axis, int i) {
  const int stride = PD_POWER(LINE, LAST - axis);
  return (i / stride * LINE + CENTRE) * stride + i % stride;
}

/* What a donor gives to each target's mean. Fluxes are read only on the targets' faces. */
PD_NOINLINE void share_mean(const transfer_tables *restrict tables, const vec *restrict values,
                            const vec *restrict fluxes, vec *restrict shares) {
  PD_UNROLL_LINE
  for (int q = 0; q < QUADRANTS; ++q) {
    shares[q] = quadrant_sum(tables, values, q, -1);
    PD_UNROLL_LINE
    for (int d = 0; d < DIM; ++d) {
      const vec flow = tables->flux[d][0].even[0] * quadrant_sum(tables, fluxes + d * NODES, q, d);
      shares[q] += (q >> (LAST - d)) % 2 == 1 ? flow : -flow;
    }
  }
}

PD_INLINE void share_variable(const transfer_tables *tables, const node_values *nodes,
                              const vec *total_pressure, int v, const vec *values, vec *shares) {
  vec fluxes[DIM * NODES];
  PD_UNROLL_LINE
  for (int d = 0; d < DIM; ++d) {
    for (int i = 0; i < NODES / LINE; ++i) {
      const int n = on_plane(d, i);
      fluxes[d * NODES + n] =
          nodes->mapped.area[d][n * MAPPED] * step5_evaluate_flux(nodes, total_pressure, n, v, d);
    }
  }
  share_mean(tables, values, fluxes, shares);
}

/* The sources that come of the length along component c growing with the coordinate `axis`. */
PD_INLINE void add_curvature(const pd_job *job, const geometry *cells, const node_values *nodes,
                             const vec *total_pressure, int axis, int c, vec (*values)[NODES]) {
  vec bend[NODES];
  products_with(cells, METRIC_AT(area[axis]), axis, METRIC_AT(bend), bend);
  for (int n = 0; n < NODES; ++n) {
    const vec factor = job->tau * bend[n];
    values[PD_MOMENTUM + axis][n] +=
        factor * step5_evaluate_flux(nodes, total_pressure, n, PD_MOMENTUM + c, c);
    values[PD_MOMENTUM + c][n] -=
        factor * step5_evaluate_flux(nodes, total_pressure, n, PD_MOMENTUM + c, axis);
    values[PD_FIELD + c][n] +=
        factor * step5_evaluate_flux(nodes, total_pressure, n, PD_FIELD + c, axis);
  }
}

/* Adds to each quadrant its mean of values times the radius. With a `face` they are fluxes on the
 * plane normal to that axis, and `crossing` is what one of 1 gives to the target above. */
PD_INLINE void add_angular_shares(const geometry *cells, const vec *values, int face, vec crossing,
                                  vec *shares) {
  vec room[2][NODES > QUADRANTS ? NODES : QUADRANTS];
  PD_UNROLL_LINE
  for (int axis = LAST; axis >= 0; --axis) {
    const int pairs = 1 << (LAST - axis);
    const int length = axis == face ? 1 : LINE;
    const int lines = PD_POWER(LINE, axis - (face >= 0 && face < axis));
    PD_UNROLL_LINE
    for (int side = 0; side < 2; ++side) {
      vec weights[LINE];
      PD_UNROLL_LINE
      for (int j = 0; j < length; ++j)
        weights[j] = axis == face
                         ? (2 * side - 1) * crossing * METRIC(cells, axis, radius[CENTRE * MAPPED])
                         : METRIC(cells, axis, to_angular[side][j * MAPPED]);
      for (int i = 0; i < lines * pairs; ++i) {
        const vec *const line = values + i / pairs * length * pairs + i % pairs;
        vec sum = weights[0] * line[0];
        PD_UNROLL_LINE
        for (int j = 1; j < length; ++j)
          sum += weights[j] * line[j * pairs];
        room[axis % 2][(i / pairs * 2 + side) * pairs + i % pairs] = sum;
      }
    }
    values = room[axis % 2];
  }
  for (int q = 0; q < QUADRANTS; ++q)
    shares[q] += values[q];
}

PD_INLINE void share_rotation(const transfer_tables *tables, const geometry *cells,
                              const node_values *nodes, const vec *total_pressure, int azimuth,
                              const vec *momentum, vec *shares) {
  add_angular_shares(cells, momentum, -1, splat(0), shares);
  PD_UNROLL_LINE
  for (int d = 0; d < DIM; ++d) {
    vec fluxes[NODES / LINE];
    for (int i = 0; i < NODES / LINE; ++i)
      fluxes[i] =
          nodes->mapped.area[d][on_plane(d, i) * MAPPED] *
          step5_evaluate_flux(nodes, total_pressure, on_plane(d, i), PD_MOMENTUM + azimuth, d);
    add_angular_shares(cells, fluxes, d, tables->flux[d][0].even[0], shares);
  }
}

/* Turns `given`, the nodes' values with any sources, into the `values` to be projected. They may be
 * the same. */
PD_NOINLINE void weigh_donor(const pd_job *job, const transfer_tables *tables,
                             const geometry *cells, const vec *total_pressure, const vec *given,
                             node_values *nodes, vec (*values)[NODES], vec (*sums)[QUADRANTS]) {
  const posdiv_coordinates coordinates = job->mesh->coordinates;
  vec *const volume = nodes->mapped.volume;
  products_at_nodes(cells, METRIC_AT(volume), volume);
  for (int d = 0; d < DIM; ++d)
    products_at_nodes(cells, METRIC_AT(area[d]), nodes->mapped.area[d]);
  for (int c = DIM > 2 ? 0 : 2; c < 3 && DIM > 1; ++c)
    products_at_nodes(cells, METRIC_AT(length[c]), nodes->mapped.length[c]);
  for (int v = 0; v < PD_VARIABLES; ++v) {
    PD_UNROLL_NODES
    for (int n = 0; n < NODES; ++n)
      values[v][n] = volume[n * MAPPED] * given[v * NODES + n];
  }
  for (int q = 0; q < QUADRANTS; ++q) {
    sums[ANGULAR_MOMENTUM][q] = splat(0);
    sums[TOTAL_PRESSURE][q] = total_pressure[NODES / 2] * (1.0 / QUADRANTS);
  }
  if (coordinates == POSDIV_CYLINDRICAL)
    share_rotation(tables, cells, nodes, total_pressure, 1, values[PD_MOMENTUM + 1],
                   sums[ANGULAR_MOMENTUM]);
  else if (coordinates != POSDIV_CARTESIAN)
    share_rotation(tables, cells, nodes, total_pressure, 2, values[PD_MOMENTUM + 2],
                   sums[ANGULAR_MOMENTUM]);
  enum { PAIRS = DIM > 1 ? 3 : 2 };
  PD_UNROLL_LINE
  for (int pair = 0; pair < PAIRS; ++pair)
    if (pd_bends(coordinates, pair / 2, pair > 0 ? 2 : 1))
      add_curvature(job, cells, nodes, total_pressure, pair / 2, pair > 0 ? 2 : 1, values);
  PD_UNROLL_LINE
  for (int c = 0; c < DIM; ++c) {
    share_variable(tables, nodes, total_pressure, PD_FIELD + c, values[PD_FIELD + c], sums[c]);
    __builtin_memcpy(values[PD_FIELD + c], nodes->mapped.field[c], sizeof nodes->mapped.field[c]);
  }
}

typedef struct {
  geometry where;
  pd_solver solver;
  vec per_size;
  const vec *sums;
  int azimuth;
  vec density;
  vec work[MODES]; /* what the energy gains with the angular momentum's correction */
} mapped_target;

PD_INLINE void describe_target(const pd_job *job, place at, const vec *sums, mapped_target *to) {
  to->where = geometry_of(job->layout, job->grid, at);
  load_solver(&to->where, PD_BY_VOLUME, &to->solver);
  to->per_size = METRIC_PRODUCT(&to->where, solver[PD_BY_VOLUME][0][0]);
  to->sums = sums;
  to->azimuth = pd_azimuth(job->mesh);
}

/* Takes out the force that the nodes make of a uniform pressure, which is truncation error. */
PD_INLINE void remove_force_at_rest(const mapped_target *to, double tau, int axis, vec *moments) {
  pd_mode_factors factors;
  load_mode_factors(&to->where, METRIC_AT(area_mode[axis]), &factors);
  PD_UNROLL_LINE
  for (int m = 0; m <= DEGREE && MAPPED; ++m)
    factors.along[axis][m] =
        METRIC(&to->where, axis, at_rest[m]) * (tau * to->sums[TOTAL_PRESSURE]);
  PD_FOR_MODES (DIM, DEGREE, mx, my, mz)
    moments[pd_mode_index(DIM, DEGREE, mx, my, mz)] -= pd_mode_product(DIM, &factors, mx, my, mz);
}

/* The momentum along phi takes up what its angular momentum lacks by quadrature, in its slopes, and
 * the energy follows. In a dual cell on a wall the slope along the radius holds none. The quadratic
 * mode stands in on an inner wall, and the mean on an outer one; the other way round, a cold disc
 * is unstable. */
PD_INLINE void complete_rotation(mapped_target *restrict to, vec *restrict modes) {
  vec levers[MODES];
  find_levers(&to->where, levers);
  const vec held = modes[0] * levers[0] + pd_sum_beyond_mean(MODES, modes, levers);
  const vec amount = to->sums[ANGULAR_MOMENTUM] * to->per_size - held;
  const mask on_wall = folded_along_radius(&to->where) & above(magnitude(levers[0]), splat(0));
  __builtin_memset(to->work, 0, sizeof to->work);
  add_angular_momentum(levers, on_wall, amount, to->work);
  const mask inner = on_wall & above(METRIC(&to->where, 0, inwards), splat(0));
  if (any(inner) && DEGREE > 1) {
    const int quadratic = pd_mode_index_with(DIM, DEGREE, 0, DEGREE > 1 ? 2 : 1, 0, 0, 0);
    for (int m = 0; m < MODES; ++m)
      to->work[m] = pick(inner, m == quadratic ? amount / levers[m] : splat(0), to->work[m]);
  }
  const vec velocity = modes[0] / to->density;
  PD_UNROLL
  for (int m = 0; m < MODES; ++m) {
    modes[m] += to->work[m];
    to->work[m] *= velocity;
  }
}

/* From the weighted moments of a variable that is not constrained to its stored coefficients. The
 * variables must come in their order. */
PD_NOINLINE void solve_target(mapped_target *restrict to, double tau, int v, vec *restrict modes) {
  PD_UNROLL_LINE
  for (int axis = 0; axis < CURVED_AXES; ++axis)
    if (v == PD_MOMENTUM + axis && to->azimuth > axis)
      remove_force_at_rest(to, tau, axis, modes);
  pd_unweigh(DIM, DEGREE, &to->solver, true, modes);
  if (to->azimuth < 0)
    return;
  if (v == PD_DENSITY)
    to->density = modes[0];
  if (v == PD_MOMENTUM + to->azimuth)
    complete_rotation(to, modes);
  for (int m = 1; m < MODES && v == PD_ENERGY; ++m)
    modes[m] += to->work[m];
}

#endif
