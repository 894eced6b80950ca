/* The geometry of a vector of cells on a mapped mesh, from the tables of block/metric.h. */
#ifndef PD_KERNELS_METRIC_H
#define PD_KERNELS_METRIC_H

#include "kernels/instance.h"

#include "block/metric.h"

#define PD_REAL vec
#include "numerics/weighted.h"

/* Only the radius and theta can be. */
enum { CURVED_AXES = DIM > 1 ? 2 : 1 };

/* The pairs of an axis and a component whose length may grow along it. */
enum { BENDS = !MAPPED ? 0 : DIM > 1 ? 3 : 2 };

PD_INLINE int axis_of_bend(int bend) {
  return bend / 2;
}

PD_INLINE int component_of_bend(int bend) {
  return bend > 0 ? 2 : 1;
}

PD_INLINE bool has_bend(const pd_job *job, int bend) {
  return pd_bends(job->mesh->coordinates, axis_of_bend(bend), component_of_bend(bend));
}

/* Slots along the axes before the last, and a strip of lanes along that. Unused entries are 0. */
typedef struct {
  int x;
  int y;
  int strip;
} place;

/* A sweep fetches this many places in advance. */
enum { AHEAD = 2 };

/* Where the cells' entries are, along each axis. */
typedef struct {
  const double *first[DIM];
  ptrdiff_t ahead; /* to the entries that a sweep in 1D will soon need, in vectors */
} geometry;

/* Of the cells `step` further along an axis. A uniform mesh has none, and a neighbour along the
 * last axis only its first entries. */
PD_INLINE geometry geometry_beside(const pd_layout *layout, pd_grid grid, place at, int axis,
                                   int step) {
  geometry found = {{NULL}, 0};
  if (!MAPPED)
    return found;
  const pd_metric *const metric = layout->mesh->metric[DEGREE - 1];
  PD_UNROLL_LINE
  for (int d = 0; d < LAST; ++d)
    found.first[d] = (const double *)(metric->cells[grid][d] + layout->first[d] +
                                      (d == 0 ? at.x : at.y) + (d == axis ? step : 0));
  const int shift = axis == LAST ? step : 0;
  const size_t first = (size_t)((ptrdiff_t)layout->first[LAST] + shift + LANES);
  found.first[LAST] = metric->strips[grid][shift != 0][first % LANES] +
                      ((ptrdiff_t)(first / LANES) + at.strip) * LANES * metric->entries[shift != 0];
  found.ahead = (ptrdiff_t)AHEAD * metric->entries[shift != 0];
  return found;
}

/* A stage sweeps towards the lower end if its targets are primal. */
PD_INLINE void follow_stage(const pd_job *job, geometry *cells) {
  cells->ahead = job->grid == PD_PRIMAL ? -cells->ahead : cells->ahead;
}

PD_INLINE geometry geometry_of(const pd_layout *layout, pd_grid grid, place at) {
  return geometry_beside(layout, grid, at, 0, 0);
}

PD_INLINE vec entry_at(const geometry *cells, int axis, size_t bytes) {
  if (!MAPPED)
    return splat(1);
  const ptrdiff_t entry = (ptrdiff_t)(bytes / sizeof(double));
  if (axis != LAST)
    return splat(cells->first[axis][entry]);
  const vec *const found = (const vec *)cells->first[axis] + entry;
  if (DIM == 1) /* else a whole row has the same */
    __builtin_prefetch(found + cells->ahead);
  return *found;
}

#define METRIC_AT(member) __builtin_offsetof(pd_cell_metric, member)
#define METRIC(cells, axis, member) entry_at(cells, axis, METRIC_AT(member))

/* The product of an entry over the axes. On a uniform mesh it is 1. */
PD_INLINE vec product_at(const geometry *cells, size_t bytes) {
  vec product = entry_at(cells, 0, bytes);
  PD_UNROLL_LINE
  for (int d = 1; d < DIM; ++d)
    product *= entry_at(cells, d, bytes);
  return product;
}

#define METRIC_PRODUCT(cells, member) product_at(cells, METRIC_AT(member))

/* That of a list with an entry for each node, times `given` unless that is NULL. */
PD_INLINE void multiply_at_nodes(const geometry *cells, size_t bytes, const vec *restrict given,
                                 vec *restrict values) {
  vec line[DIM][LINE];
  PD_UNROLL_LINE
  for (int i = 0; i < DIM * LINE; ++i)
    line[i / LINE][i % LINE] =
        entry_at(cells, i / LINE, bytes + (size_t)(i % LINE) * sizeof(double));
  PD_UNROLL_NODES
  for (int row = 0; row < NODES / LINE; ++row) {
    const vec outer = DIM > 2   ? line[0][row / LINE] * line[DIM / 2][row % LINE]
                      : DIM > 1 ? line[0][row]
                                : splat(1);
    PD_UNROLL_LINE
    for (int i = 0; i < LINE; ++i)
      values[row * LINE + i] =
          given == NULL ? outer * line[LAST][i] : outer * line[LAST][i] * given[row * LINE + i];
  }
}

PD_NOINLINE __attribute__((unused)) void products_at_nodes(const geometry *cells, size_t bytes,
                                                           vec *restrict values) {
  multiply_at_nodes(cells, bytes, NULL, values);
}

PD_INLINE void load_mode_factors(const geometry *cells, size_t bytes, pd_mode_factors *factors) {
  PD_UNROLL_LINE
  for (int d = 0; d < DIM; ++d) {
    PD_UNROLL_LINE
    for (int m = 0; m <= DEGREE && MAPPED; ++m)
      factors->along[d][m] = entry_at(cells, d, bytes + (size_t)m * sizeof(double));
  }
}

/* The means, by volume, of the modes. */
PD_INLINE void find_mode_means(const geometry *cells, vec *means) {
  pd_mode_factors factors;
  load_mode_factors(cells, METRIC_AT(mode_mean), &factors);
  pd_list_products(DIM, DEGREE, &factors, means);
}

PD_INLINE void load_solver_along(const geometry *cells, int axis, int weight,
                                 vec (*entries)[PD_WEIGHTED_MODES]) {
  PD_FOR_DEGREE (m, DEGREE * MAPPED)
    PD_FOR_DEGREE (l, DEGREE * MAPPED)
      entries[m][l] = METRIC(cells, axis, solver[weight][m][l]);
}

PD_INLINE void load_solver(const geometry *cells, int weight, pd_solver *solver) {
  PD_UNROLL_LINE
  for (int d = 0; d < DIM; ++d)
    load_solver_along(cells, d, weight, solver->along[d]);
}

/* One over the mean area normal to an axis. */
PD_INLINE vec per_mean_area(const geometry *cells, int axis) {
  return METRIC_PRODUCT(cells, solver[PD_BY_AREA + axis][0][0]);
}

/* The cells' widths along an axis are the mesh's spacing over this. */
PD_INLINE vec narrowing(const geometry *cells, int axis) {
  return METRIC_PRODUCT(cells, per_length[axis]);
}

PD_INLINE void find_levers(const geometry *cells, vec *levers) {
  pd_mode_factors means;
  pd_mode_factors with_radius;
  load_mode_factors(cells, METRIC_AT(mode_mean), &means);
  load_mode_factors(cells, METRIC_AT(mode_lever), &with_radius);
  pd_list_levers(DIM, DEGREE, &means, &with_radius, levers);
}

/* Dual cells on a reflecting side of the radius. On a wall their slope holds no angular momentum.
 */
PD_INLINE mask folded_along_radius(const geometry *cells) {
  return above(magnitude(METRIC(cells, 0, inwards)), splat(0));
}

/* Adds angular momentum to the modes of the momentum along phi, as rigid rotation; in the lanes
 * that are `free`, and in the others by the slopes alone, so that the average stays. */
PD_INLINE void add_angular_momentum(const vec *levers, mask free, vec amount, vec *modes) {
  const vec mean = pick(free, levers[0], splat(0));
  vec inertia = mean * mean;
  PD_UNROLL_LINE
  for (int d = 0; d < CURVED_AXES; ++d) {
    const vec lever = levers[pd_mode_index_with(DIM, DEGREE, d, 1, 0, 0, 0)];
    inertia += 3 * lever * lever;
  }
  const vec spin = amount / inertia;
  modes[0] += spin * mean;
  PD_UNROLL_LINE
  for (int d = 0; d < CURVED_AXES; ++d) {
    const int slope = pd_mode_index_with(DIM, DEGREE, d, 1, 0, 0, 0);
    modes[slope] += 3 * spin * levers[slope];
  }
}

#endif
