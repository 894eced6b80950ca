/* The diffusive fluxes on the cells of the other grid than that of their values. */
#ifndef PD_KERNELS_DIFFUSION_FLUXES_H
#define PD_KERNELS_DIFFUSION_FLUXES_H

#include "kernels/diffusion/workspace.h"

#include <float.h>

enum { LARGEST_FLUX, LARGEST_CONTRAST };

/* The routes are the density's, then one for each axis and value, then those of the field or of the
 * curvature along theta. The first of a value's also gives its projection, and the curvature along
 * the radius. */
static void plan_gradients(const pd_job *job, const pd_process *process, workspace *work) {
  if (process->kind != PD_RESISTIVE)
    add_route(work, PD_FIRST_MODE, PD_CROSS_VOLUME, -1, 0);
  for (int c = 0; c < pd_value_count(process); ++c)
    for (int d = 0; d < (c == 0 || pd_moves_vector(process) ? DIM : 1); ++d)
      add_route(work, PD_FIRST_MODE + (1 + c) * MODES, PD_CROSS_FLUX + d, d, PD_CROSS_GRADIENT);
  for (int c = 1; c < 3 && BENDS > 2 && has_bend(job, 2) && pd_moves_vector(process); ++c)
    add_bend_route(work, PD_FIRST_MODE + (1 + c) * MODES, 1);
}

PD_INLINE void points_by_route(const visit *cell, const route *way, vec *restrict points) {
  workspace *const work = cell->work;
  vec modes[MODES];
  finish_route(&cell->from, way, crossing_of(&work->crossings, 0, PD_CROSS_VOLUME), modes);
  unweigh(&work->weights, modes);
  find_points(&work->tables, modes, points);
}

/* On a mapped mesh it is still to be unweighed. */
PD_INLINE void find_gradient(const visit *cell, const route *routes, vec (*gradient)[MODES]) {
  for (int d = 0; d < DIM; ++d)
    finish_route(&cell->from, routes + d, routes[d].along[0], gradient[d]);
  for (int d = DIM; d < SLOPES; ++d)
    __builtin_memset(gradient[d], 0, sizeof gradient[d]);
}

/* Along component e, the unit vectors along it and along the axis turn into each other. */
PD_INLINE void add_turning(const visit *cell, const route *routes) {
  workspace *const work = cell->work;
  for (int i = 0; i < 2 * BENDS; ++i) {
    if (!has_bend(cell->job, i / 2))
      continue;
    const int axis = axis_of_bend(i / 2);
    const int e = component_of_bend(i / 2);
    const int c = i % 2 == 0 ? axis : e;
    const route *const way = routes + (axis == 0 ? c * DIM : 3 * DIM + c - 1);
    vec *const gradient = work->gradient[axis + e - c][e * MAPPED];
    vec modes[MODES];
    finish_route(&cell->from, way,
                 axis == 0 ? crossing_of(&work->crossings, 0, PD_CROSS_BEND) : way->along[0],
                 modes);
    PD_UNROLL
    for (int m = 0; m < MODES; ++m)
      gradient[m] += c == axis ? modes[m] : -modes[m];
  }
}

/* Beside much thinner gas it counts as thin, as in a harmonic mean. Else that gas would diffuse
 * faster by the ratio. Returns the inverse of the least. */
PD_INLINE vec find_density(const visit *cell) {
  vec *const density = cell->work->density;
  const vec least = least_of_donors(&cell->from, PD_LEAST_DENSITY);
  vec largest = least;
  points_by_route(cell, cell->work->routes, density);
  for (int n = 0; n < POINTS; ++n) {
    density[n] = lesser(greater(density[n], 0.5 * least), (double)PD_MOST_CONTRAST * least);
    largest = greater(density[n], largest);
  }
  const vec inverse = 1 / least;
  raise_extreme(cell, LARGEST_CONTRAST, largest * inverse);
  return inverse;
}

/* Stores `scale` times the modes as a flux, and returns the size of their mean. */
PD_NOINLINE vec store_flux(const visit *cell, int which, double scale, const vec *restrict modes) {
  const pd_diffusion_job *const task = cell->task;
  vec *const stored = slot_in(cell->job->layout, task->flux, cell->at) + which * MODES;
  vec sum[MODES];
  PD_UNROLL
  for (int m = 0; m < MODES; ++m)
    sum[m] = (cell->job->weight * scale) * modes[m];
  for (int i = 0; i < task->earlier_count; ++i) {
    const vec *const earlier = (const vec *)task->earlier[i] + (stored - (vec *)task->flux.data);
    PD_UNROLL
    for (int m = 0; m < MODES; ++m)
      sum[m] += task->earlier_weight[i] * earlier[m];
  }
  PD_UNROLL
  for (int m = 0; m < MODES; ++m)
    stored[m] = pick(cell->used, sum[m], splat(0));
  return magnitude(scale * modes[0]);
}

PD_INLINE vec store_points(const visit *cell, int which, double scale, vec *points) {
  vec modes[MODES];
  project_points(&cell->work->tables, &cell->work->weights, points, modes);
  return store_flux(cell, which, scale, modes);
}

/* The flux of component c along d, over -diffusivity and any density. */
PD_INLINE void find_strain(const workspace *work, bool viscous, int d, int c, vec *restrict modes) {
  const vec(*const slope)[SLOPES][MODES] = (const vec(*)[SLOPES][MODES])work->gradient;
  PD_UNROLL
  for (int m = 0; m < MODES; ++m) {
    modes[m] = slope[c][d][m];
    if (c < SLOPES)
      modes[m] += viscous ? slope[d][c][m] : -slope[d][c][m];
    if (c == d)
      modes[m] -=
          (2.0 / 3) * ((slope[0][0][m] + (SLOPES > 1 ? slope[1][SLOPES > 1][m] : splat(0))) +
                       (SLOPES > 2 ? slope[2][SLOPES - 1][m] : splat(0)));
  }
  unweigh(&work->weights, modes);
}

/* The energy's flux is the velocity, or the field, times its own flux. */
PD_INLINE void find_vector_fluxes(const visit *cell, bool viscous) {
  workspace *const work = cell->work;
  const double scale = -cell->task->process.diffusivity;
  const vec per_density = viscous ? find_density(cell) : splat(1);
  for (int c = 0; c < 3; ++c) {
    points_by_route(cell, work->routes + viscous + c * DIM, work->vector[c]);
    find_gradient(cell, work->routes + viscous + c * DIM, work->gradient[c]);
  }
  add_turning(cell, work->routes + viscous);
  __builtin_memset(work->flux, 0, sizeof work->flux);
  PD_UNROLL_LINE
  for (int d = 0; d < SLOPES; ++d) {
    PD_UNROLL_LINE
    for (int c = d + !viscous; c < 3; ++c) {
      if (d >= DIM && c != d)
        continue;
      vec modes[MODES];
      find_strain(work, viscous, d, c, modes);
      find_points(&work->tables, modes, work->scalar);
      for (int n = 0; n < POINTS; ++n) {
        const vec flux = viscous ? work->scalar[n] * work->density[n] : work->scalar[n];
        work->scalar[n] = flux;
        if (d < DIM)
          work->flux[d][n] += work->vector[c][n] * flux;
        if (c != d && c < DIM)
          work->flux[c][n] += work->vector[d][n] * (viscous ? flux : -flux);
      }
      if (viscous)
        project_points(&work->tables, &work->weights, work->scalar, modes);
      raise_extreme(cell, LARGEST_FLUX,
                    per_density * store_flux(cell, pd_pair_at(DIM, d, c), scale, modes));
    }
  }
  for (int d = 0; d < DIM; ++d)
    (void)store_points(cell, d, scale, work->flux[d]);
}

/* Replaces the gradient at the points by what the conductivities make of it. Where there is no
 * field, nothing flows along it. */
PD_INLINE void follow_field(const visit *cell) {
  const pd_process *const process = &cell->task->process;
  workspace *const work = cell->work;
  for (int c = 0; c < 3; ++c)
    points_by_route(cell, work->routes + 1 + DIM + c, work->vector[c]);
  for (int n = 0; n < POINTS; ++n) {
    const vec field[3] = {work->vector[0][n], work->vector[1][n], work->vector[2][n]};
    vec along = splat(0);
    PD_UNROLL_LINE
    for (int d = 0; d < DIM; ++d)
      along += field[d] * work->flux[d][n];
    const vec square = dot(field, field);
    along = pick(above(square, splat(DBL_MIN)), process->parallel * along / square, splat(0));
    PD_UNROLL_LINE
    for (int d = 0; d < DIM; ++d)
      work->flux[d][n] = process->diffusivity * work->flux[d][n] + along * field[d];
  }
}

PD_INLINE void find_scalar_fluxes(const visit *cell) {
  const pd_process *const process = &cell->task->process;
  workspace *const work = cell->work;
  const vec per_density = find_density(cell);
  const double scale = process->parallel > 0 ? -1 : -process->diffusivity;
  find_gradient(cell, work->routes + 1, work->gradient[0]);
  for (int d = 0; d < DIM; ++d) {
    unweigh(&work->weights, work->gradient[0][d]);
    find_points(&work->tables, work->gradient[0][d], work->flux[d]);
  }
  if (process->parallel > 0)
    follow_field(cell);
  for (int d = 0; d < DIM; ++d) {
    for (int n = 0; n < POINTS; ++n)
      work->flux[d][n] *= work->density[n];
    raise_extreme(cell, LARGEST_FLUX, per_density * store_points(cell, d, scale, work->flux[d]));
  }
}

static void run_fluxes(visit *cell, const pd_box *tile, pd_report *report) {
  const pd_diffusion_job *const task = cell->task;
  const pd_box box = cell->job->grid == PD_PRIMAL ? with_ghosts(tile) : *tile;
  plan_gradients(cell->job, &task->process, cell->work);
  FOR_PLACES (&box, at) {
    enter_place(cell, at, flux_cells(cell->job, at));
    if (!any(cell->used))
      continue;
    reach_donors(cell, task->values, &box);
    if (task->process.kind == PD_VISCOUS)
      find_vector_fluxes(cell, true);
    else if (task->process.kind == PD_RESISTIVE)
      find_vector_fluxes(cell, false);
    else
      find_scalar_fluxes(cell);
  }
  report_extreme(cell->work, LARGEST_FLUX, &report->field);
  report_extreme(cell->work, LARGEST_CONTRAST, &report->pace);
}

#endif
