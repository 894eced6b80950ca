/* The room that a pass of diffusion works in, and its sweep. */
#ifndef PD_KERNELS_DIFFUSION_WORKSPACE_H
#define PD_KERNELS_DIFFUSION_WORKSPACE_H

#include "kernels/diffusion/crossing.h"
#include "kernels/diffusion/weights.h"

/* Resistivity has the most: the energy's, and two along each other axis for each component. Mapped
 * meshes add those of the averages and of curvature. */
enum { MOST_ROUTES = MAPPED ? 7 * DIM + 3 : 5 * DIM, MOST_SUMS = 11 };

/* In curved coordinates a vector changes along absent axes too. */
enum { SLOPES = MAPPED ? 3 : DIM };

typedef struct {
  point_tables tables;
  matrices crossings;
  cell_weights weights;
  vec density[POINTS];
  vec inverse_density[POINTS];
  vec scalar[POINTS];
  vec vector[3][POINTS];
  vec flux[DIM][POINTS];
  vec gradient[3][SLOPES][MODES];
  vec extremes[3]; /* by lane, for the report */
  int route_count;
  int sum_count;
  int sum_end[MOST_SUMS]; /* the routes of a divergence follow those of the one before */
  route routes[MOST_ROUTES];
} workspace;

/* A vector of cells in a pass. */
typedef struct {
  const pd_job *job;
  const pd_diffusion_job *task;
  workspace *work;
  place at;
  mask used;
  donors from;
} visit;

static void prepare_workspace(const pd_job *job, const pd_diffusion_tables *given,
                              workspace *work) {
  spread_point_tables(given, &work->tables);
  spread_matrices(job, given, &work->crossings);
  work->route_count = work->sum_count = 0;
  __builtin_memset(work->extremes, 0, sizeof work->extremes);
}

/* It crosses all axes by one kind, but `axis`, unless -1, by another. */
static route *add_route(workspace *work, int first, int kind, int axis, int other_kind) {
  route *const way = work->routes + work->route_count++;
  way->first = first;
  way->sign = 1;
  for (int d = 0; d < DIM; ++d)
    way->along[d] = crossing_of(&work->crossings, d, d == axis ? other_kind : kind);
  return way;
}

/* It gives a polynomial times the curvature along an axis. */
static route *add_bend_route(workspace *work, int first, int axis) {
  return add_route(work, first, PD_CROSS_FLUX + axis, axis, PD_CROSS_BEND);
}

PD_INLINE void enter_place(visit *cell, place at, mask used) {
  cell->at = at;
  cell->used = used;
#if PD_MAPPED
  workspace *const work = cell->work;
  work->weights.where = geometry_of(cell->job->layout, cell->job->grid, at);
  place_matrices(cell->job, &cell->task->tables->mapped, at, &work->crossings);
  load_weights(&work->crossings, &work->weights);
#endif
}

/* A tile of the face box, with the lower ghosts beside it. */
static pd_box with_ghosts(const pd_box *tile) {
  pd_box box = *tile;
  for (int d = 0; d < LAST; ++d)
    box.begin[d] -= box.begin[d] == 1;
  return box;
}

/* The fluxes lie on the dual cells, or on the primal ones and their ghosts. */
PD_INLINE mask flux_cells(const pd_job *job, place at) {
  return cells_within(job->layout, at, job->grid == PD_DUAL, 1);
}

/* Fetches a slot that the sweep will soon reach. */
PD_INLINE void fetch_ahead(const vec *slot, int size, int first, int count) {
  for (int c = 0; c < count; c += 64 / (int)sizeof(vec))
    __builtin_prefetch(slot + AHEAD * size + first + c);
}

/* Finds a visit's donors and their columns; at the start of a row, the lower ones too. */
PD_INLINE void reach_donors(visit *cell, pd_sheet sheet, const pd_box *box) {
  workspace *const work = cell->work;
  cell->from = donors_of(cell->job, sheet, cell->at);
  if (DIM > 1 && cell->at.x == box->begin[0]) {
    donors before = cell->from;
    before.lower -= before.step[0];
    before.turn = 1 - before.turn;
    gather_columns(&before, work->route_count, work->routes);
  }
  gather_columns(&cell->from, work->route_count, work->routes);
}

/* The internal energy of a cell's averages. */
PD_INLINE vec heat_of(const vec *bundle) {
  vec mean[PD_VARIABLES];
  load_average(bundle, mean);
  return internal_energy(mean, 1 / mean[PD_DENSITY]);
}

PD_INLINE void raise_extreme(const visit *cell, int which, vec value) {
  vec *const extreme = cell->work->extremes + which;
  *extreme = greater(pick(cell->used, value, splat(0)), *extreme);
}

PD_INLINE void report_extreme(const workspace *work, int which, double *reported) {
  const double largest = largest_lane(work->extremes[which]);
  *reported = largest > *reported ? largest : *reported;
}

#endif
