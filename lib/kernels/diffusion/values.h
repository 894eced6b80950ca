/* The values that diffuse, as polynomials: velocity, field, temperature or a fraction. Each is that
 * of the averages plus a variation, so a uniform one stays so whatever the density does. */
#ifndef PD_KERNELS_DIFFUSION_VALUES_H
#define PD_KERNELS_DIFFUSION_VALUES_H

#include "kernels/diffusion/workspace.h"

/* No point counts as thinner than this share of its cell, as in the positivity limiter. */
static const double THINNEST = 0.25;

PD_INLINE void read_density(workspace *restrict work, const vec *bundle, vec *restrict values) {
  vec *const modes = values + PD_FIRST_MODE;
  __builtin_memcpy(modes, bundle, MODES * sizeof(vec));
  find_first_mode(&work->weights, modes);
  find_points(&work->tables, modes, work->density);
  vec least = splat(__builtin_inf());
  for (int n = 0; n < POINTS; ++n) {
    const vec density = greater(work->density[n], THINNEST * bundle[0]);
    work->inverse_density[n] = 1 / density;
    least = lesser(density, least);
  }
  values[PD_LEAST_DENSITY] = least;
}

/* The points of an amount per volume, less the density times `mean`. */
PD_INLINE void find_excess(const workspace *work, const vec *bundle, const vec *amount, vec mean,
                           vec *restrict points) {
  vec modes[MODES];
  PD_UNROLL
  for (int m = 0; m < MODES; ++m)
    modes[m] = m == 0 ? splat(0) : amount[m] - mean * bundle[m];
  find_first_mode(&work->weights, modes);
  find_points(&work->tables, modes, points);
}

/* From the excess in the workspace's scalar. */
PD_INLINE void finish_value(workspace *restrict work, vec mean, vec *restrict modes) {
  for (int n = 0; n < POINTS; ++n)
    work->scalar[n] *= work->inverse_density[n];
  project_points(&work->tables, &work->weights, work->scalar, modes);
  modes[0] += mean;
}

PD_NOINLINE void read_per_mass(workspace *restrict work, const vec *bundle, int variable,
                               vec *restrict modes) {
  const vec *const amount = bundle + pd_fluid_at(DIM, DEGREE, variable);
  const vec mean = amount[0] / bundle[0];
  find_excess(work, bundle, amount, mean, work->scalar);
  finish_value(work, mean, modes);
}

PD_NOINLINE void read_field(const pd_job *job, place at, vec *restrict modes) {
  polynomials cell;
  load_cell(job, job->own, at, &cell);
  if (MAPPED)
    find_true_modes(&cell);
  PD_UNROLL_LINE
  for (int c = 0; c < 3; ++c)
    PD_FOR_MODES (DIM, DEGREE, mx, my, mz)
      *modes++ = mode_of(&cell, PD_FIELD + c, mx, my, mz);
}

PD_INLINE bool has_field(const vec *field) {
  mask bits = {0};
  for (int m = 0; m < 3 * MODES; ++m)
    bits |= (mask)field[m];
  return any((mask)((vec)bits != 0));
}

/* The heat is found in the frame of the average. */
PD_NOINLINE void read_temperature(const pd_job *job, workspace *restrict work, const vec *bundle,
                                  const vec *field, vec *restrict modes) {
  vec mean[PD_VARIABLES];
  load_average(bundle, mean);
  const vec inverse = 1 / mean[PD_DENSITY];
  const vec heat = internal_energy(mean, inverse) * inverse;
  vec velocity[3];
  vec excess[MODES];
  for (int c = 0; c < 3; ++c) {
    velocity[c] = mean[PD_MOMENTUM + c] * inverse;
    find_excess(work, bundle, bundle + (PD_MOMENTUM + c) * MODES, velocity[c], work->vector[c]);
  }
  const vec per_mass = 0.5 * dot(velocity, velocity) - heat;
  excess[0] = 0.5 * dot(mean + PD_FIELD, mean + PD_FIELD);
  PD_UNROLL
  for (int m = 1; m < MODES; ++m) {
    const vec momentum[3] = {bundle[MODES + m], bundle[2 * MODES + m], bundle[3 * MODES + m]};
    excess[m] = bundle[pd_fluid_at(DIM, DEGREE, PD_ENERGY) + m] - dot(velocity, momentum) +
                per_mass * bundle[m];
  }
  find_first_mode(&work->weights, excess);
  find_points(&work->tables, excess, work->scalar);
  for (int n = 0; n < POINTS; ++n) {
    const vec momentum[3] = {work->vector[0][n], work->vector[1][n], work->vector[2][n]};
    work->scalar[n] -= 0.5 * work->inverse_density[n] * dot(momentum, momentum);
  }
  if (has_field(field)) {
    for (int c = 0; c < 3; ++c)
      find_points(&work->tables, field + c * MODES, work->vector[c]);
    for (int n = 0; n < POINTS; ++n) {
      const vec here[3] = {work->vector[0][n], work->vector[1][n], work->vector[2][n]};
      work->scalar[n] -= 0.5 * dot(here, here);
    }
  }
  finish_value(work, heat, modes);
  for (int m = 0; m < MODES; ++m)
    modes[m] *= job->gas->gamma - 1;
}

PD_INLINE void read_values(const visit *cell, const vec *bundle, vec *values) {
  const pd_process *const process = &cell->task->process;
  vec *const modes = values + PD_FIRST_MODE + MODES;
  if (process->kind == PD_RESISTIVE) {
    read_field(cell->job, cell->at, modes);
    return;
  }
  read_density(cell->work, bundle, values);
  if (process->kind == PD_CONDUCTIVE) {
    vec *const field = process->parallel > 0 ? modes + MODES : (vec *)cell->work->gradient;
    read_field(cell->job, cell->at, field);
    read_temperature(cell->job, cell->work, bundle, field, modes);
  } else if (process->kind == PD_MIXING) {
    read_per_mass(cell->work, bundle, PD_VARIABLES + process->scalar, modes);
  } else {
    for (int c = 0; c < 3; ++c)
      read_per_mass(cell->work, bundle, PD_MOMENTUM + c, modes + c * MODES);
  }
}

/* Lanes without a cell get values too, which nothing uses. */
static void run_values(visit *cell, const pd_box *tile, pd_report *report) {
  const pd_job *const job = cell->job;
  const pd_box box = with_ghosts(tile);
  vec least = splat(__builtin_inf());
  FOR_PLACES (&box, at) {
    vec *const values = slot_in(job->layout, cell->task->values, at);
    const vec *const modes = values + PD_FIRST_MODE + MODES;
    const vec *const bundle = bundle_at(job->layout, job->own, at);
    enter_place(cell, at, cells_of(job->layout, job->grid, at));
    read_values(cell, bundle, values);
    if (cell->task->process.kind == PD_CONDUCTIVE)
      least = pick(cell->used, lesser(heat_of(bundle) / bundle[0], least), least);
    for (int c = 0; c < (pd_moves_vector(&cell->task->process) ? 3 : 1); ++c)
      raise_extreme(cell, 0, magnitude(modes[c * MODES]));
  }
  report_extreme(cell->work, 0, &report->field);
  const double lowest = (job->gas->gamma - 1) * -largest_lane(-least);
  report->min_pressure = lowest < report->min_pressure ? lowest : report->min_pressure;
}

#endif
