/* The geometry of a vector of cells on a mapped mesh, from the tables of block/metric.h. */
#ifndef PD_KERNELS_METRIC_H
#define PD_KERNELS_METRIC_H

#include "kernels/instance.h"

#include "block/metric.h"

#define PD_REAL vec
#include "numerics/weighted.h"

/* Only the radius and theta can be. */
enum { CURVED_AXES = DIM > 1 ? 2 : 1 };

/* Slots along the axes before the last, and a strip of lanes along that. Unused entries are 0. */
typedef struct {
  int x;
  int y;
  int strip;
} place;

/* Where the cells' entries are, along each axis. */
typedef struct {
  const double *first[3];
  ptrdiff_t pitch;
} geometry;

/* Of the cells `step` further along an axis. A uniform mesh has none. */
PD_INLINE geometry geometry_beside(const pd_layout *layout, pd_grid grid, place at, int axis,
                                   int step) {
  geometry found = {{NULL}, 0};
  if (!MAPPED)
    return found;
  const pd_metric *const metric = layout->mesh->metric[DEGREE - 1];
  PD_UNROLL_LINE
  for (int d = 0; d < DIM; ++d) {
    const ptrdiff_t first = layout->first[d] + (d == axis ? step : 0);
    found.first[d] =
        d == LAST ? metric->lanes[grid] + first + (ptrdiff_t)at.strip * LANES
                  : (const double *)(metric->cells[grid][d] + first + (d == 0 ? at.x : at.y));
  }
  found.pitch = metric->pitch;
  return found;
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
  vec found;
  __builtin_memcpy(&found, cells->first[axis] + entry * cells->pitch, sizeof found);
  return found;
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

/* That of a list with an entry for each node. Along `axis`, unless -1, the list is `instead`. */
PD_INLINE void products_with(const geometry *cells, size_t bytes, int axis, size_t instead,
                             vec *restrict values) {
  vec line[DIM][LINE];
  PD_UNROLL_LINE
  for (int i = 0; i < DIM * LINE; ++i)
    line[i / LINE][i % LINE] =
        entry_at(cells, i / LINE,
                 (i / LINE == axis ? instead : bytes) + (size_t)(i % LINE) * sizeof(double));
  PD_UNROLL_NODES
  for (int row = 0; row < NODES / LINE; ++row) {
    const vec outer = DIM > 2   ? line[0][row / LINE] * line[DIM / 2][row % LINE]
                      : DIM > 1 ? line[0][row]
                                : splat(1);
    PD_UNROLL_LINE
    for (int i = 0; i < LINE; ++i)
      values[row * LINE + i] = outer * line[LAST][i];
  }
}

PD_NOINLINE __attribute__((unused)) void products_at_nodes(const geometry *cells, size_t bytes,
                                                           vec *restrict values) {
  products_with(cells, bytes, -1, 0, values);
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

PD_INLINE void load_solver(const geometry *cells, int weight, pd_solver *solver) {
  PD_UNROLL_LINE
  for (int i = 0; i < DIM * (DEGREE + 1) * (DEGREE + 1) * MAPPED; ++i) {
    const int d = i / ((DEGREE + 1) * (DEGREE + 1));
    const int m = i / (DEGREE + 1) % (DEGREE + 1);
    const int l = i % (DEGREE + 1);
    solver->along[d][m][l] = METRIC(cells, d, solver[weight][m][l]);
  }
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
