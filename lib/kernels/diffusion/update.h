/* Takes the fluxes' divergence from a grid. The field's faces and cells get it from one electric
 * field, as in a stage, so the constraint holds. */
#ifndef PD_KERNELS_DIFFUSION_UPDATE_H
#define PD_KERNELS_DIFFUSION_UPDATE_H

#include "kernels/diffusion/divergences.h"

/* Viscosity and resistivity only heat, so a cell that keeps less than this of its heat is held. */
static const double LEAST_KEPT = 0.5;

PD_INLINE int carried_at(const pd_process *process) {
  return pd_fluid_at(DIM, DEGREE,
                     process->kind == PD_MIXING ? PD_VARIABLES + process->scalar : PD_ENERGY);
}

PD_INLINE void subtract(const visit *cell, mask used, int first, int count,
                        const vec *restrict divergence) {
  const pd_job *const job = cell->job;
  if (job->output == NULL)
    return;
  const vec *const own = bundle_at(job->layout, job->own, cell->at) + first;
  vec *const output = (vec *)(job->output + offset_of(job->layout, cell->at)) + first;
  const vec weight = splat(job->weight);
  PD_UNROLL
  for (int c = 0; c < count; ++c)
    output[c] = pick(used, own[c] - weight * divergence[c], own[c]);
}

/* The slots whose lower faces normal to d belong to the grid's cells. */
PD_INLINE mask faces_of(const pd_job *job, place at, int d) {
  const int beyond = job->grid == PD_DUAL;
  const int *const cells = job->layout->cells;
  if ((DIM > 1 && at.x > cells[0] + beyond + (d == 0)) ||
      (DIM > 2 && at.y > cells[1] + beyond + (d == 1)))
    return (mask){0};
  return lanes_within(at.strip, 1, cells[LAST] + beyond + 1 + (d == LAST));
}

PD_INLINE void update_component(const visit *cell, int c, const vec *own) {
  vec in_cell[MAPPED ? MODES : 1];
  vec on_face[MODES];
  if (MAPPED && HAS_INNER_MOMENTS)
    find_divergence(cell, COMPONENT_SUMS + c * SUMS_A_COMPONENT + INNER_SUM, in_cell);
  find_divergence(cell, COMPONENT_SUMS + c * SUMS_A_COMPONENT + FACE_SUM, on_face);
  const mask faces = faces_of(cell->job, cell->at, c);
  PD_FOR_MODES (DIM, DEGREE, mx, my, mz) {
    const int mode = pd_mode_index(DIM, DEGREE, mx, my, mz);
    if (pd_along(c, mx, my, mz) == 0)
      subtract(cell, faces, pd_face_at(DIM, DEGREE, c) + pd_face_index(DIM, DEGREE, c, mx, my, mz),
               1, on_face + mode);
    if (HAS_INNER_MOMENTS && mx + my + mz <= DEGREE - 2)
      subtract(cell, cell->used,
               pd_inner_at(DIM, DEGREE, c) + pd_mode_index(DIM, DEGREE - 2, mx, my, mz), 1,
               (MAPPED ? in_cell : own) + mode);
  }
  if (DEGREE % 2 == 1 || MAPPED)
    subtract(cell, cell->used, pd_average_at(DIM, DEGREE, PD_FIELD + c), 1, own);
}

/* The mean over the lower face of the flux along d, times any area. The face lies at the lower
 * donors' centres. */
#if PD_MAPPED
PD_INLINE vec face_mean(const visit *cell, int d) {
  const route *const way = cell->work->routes + d;
  vec mean = splat(0);
  for (int corner = 0; corner < QUADRANTS; ++corner) {
    if ((corner >> d & 1) == 1)
      continue;
    PD_FOR_MODES (DIM, DEGREE, mx, my, mz) {
      if (pd_along(d, mx, my, mz) % 2 == 1)
        continue;
      vec term = of_donor(&cell->from, corner, way->first + pd_mode_index(DIM, DEGREE, mx, my, mz));
      PD_UNROLL_LINE
      for (int e = 0; e < DIM; ++e)
        term *= weight_of(way->along[e], e, corner >> e & 1, 0, pd_along(e, mx, my, mz));
      mean += term;
    }
  }
  return -cell->job->mesh->spacing[d] * mean;
}
#else
PD_INLINE vec face_mean(const visit *cell, int d) {
  const matrices *const all = &cell->work->crossings;
  vec mean = splat(0);
  PD_FOR_MODES (DIM, DEGREE, mx, my, mz) {
    bool counts = true;
    vec weight = splat(2);
    vec corners[QUADRANTS];
    PD_UNROLL_LINE
    for (int e = 0; e < DIM; ++e) {
      const int l = pd_along(e, mx, my, mz);
      counts = counts && (e == d ? l % 2 == 0 : l == 0 || l % 2 == 1);
      weight *= (e == d ? &all->centre : &all->projection)->entry[0][l];
    }
    if (!counts)
      continue;
    PD_UNROLL_LINE
    for (int corner = 0; corner < QUADRANTS; ++corner)
      corners[corner] = of_donor(&cell->from, corner & ~(1 << d),
                                 d * MODES + pd_mode_index(DIM, DEGREE, mx, my, mz));
    PD_UNROLL_LINE
    for (int e = LAST; e >= 0; --e) {
      const int pairs = e == d ? 0 : 1 << e;
      PD_UNROLL_LINE
      for (int low = 0; low < pairs; ++low)
        corners[low] = pd_along(e, mx, my, mz) == 0 ? corners[low + (1 << e)] + corners[low]
                                                    : corners[low + (1 << e)] - corners[low];
    }
    mean += weight * corners[0];
  }
  return mean;
}
#endif

PD_INLINE void note_amounts(const visit *cell) {
  const pd_job *const job = cell->job;
  vec *const amounts = slot_in(job->layout, cell->task->amounts, cell->at);
  PD_UNROLL_LINE
  for (int d = 0; d < DIM; ++d)
    amounts[d] = pick(faces_of(job, cell->at, d),
                      (job->weight / job->mesh->spacing[d]) * face_mean(cell, d), splat(0));
}

/* Returns the size of the largest mean of a divergence. */
PD_INLINE vec update_vector(const visit *cell) {
  const bool resistive = cell->task->process.kind == PD_RESISTIVE;
  vec largest = splat(0);
  PD_UNROLL_LINE
  for (int c = 0; c < 3; ++c) {
    vec in_cell[MODES];
    find_divergence(cell, COMPONENT_SUMS + c * SUMS_A_COMPONENT + OWN_SUM, in_cell);
    unweigh_to_store(&cell->work->weights, in_cell);
    if (MAPPED && !resistive && c == pd_azimuth(cell->job->mesh))
      complete_torque(cell, in_cell);
    largest = greater(magnitude(in_cell[0]), largest);
    if (resistive && c < DIM) {
      update_component(cell, c, in_cell);
    } else {
      subtract(cell, cell->used, pd_fluid_at(DIM, DEGREE, (resistive ? PD_FIELD : PD_MOMENTUM) + c),
               MODES, in_cell);
    }
  }
  return largest;
}

/* Returns the cells to hold. */
PD_INLINE mask update_cell(const visit *cell) {
  const pd_job *const job = cell->job;
  const pd_diffusion_job *const task = cell->task;
  const vec *const own = bundle_at(job->layout, job->own, cell->at);
  const bool vector = pd_moves_vector(&task->process);
  const bool watched = vector && task->guarded && !pd_is_isothermal(job->gas);
  const vec before = watched ? heat_of(own) : splat(0);
  vec divergence[MODES];
  find_divergence(cell, CARRIED_SUM, divergence);
  unweigh_to_store(&cell->work->weights, divergence);
  const vec largest = vector ? update_vector(cell) : magnitude(divergence[0]);
  if (job->output == NULL)
    raise_extreme(cell, 0, task->process.kind == PD_RESISTIVE ? largest : largest / own[0]);
  if (task->guarded && !vector) {
    divergence[0] = splat(0);
    note_amounts(cell);
  }
  subtract(cell, cell->used, carried_at(&task->process), MODES, divergence);
  if (!watched)
    return (mask){0};
  const vec after = heat_of(bundle_at(job->layout, job->output, cell->at));
  const mask held = cell->used & above(before, splat(0)) & above(LEAST_KEPT * before, after);
  slot_in(job->layout, task->shares, cell->at)[PD_GIVING] = pick(held, splat(0), splat(1));
  return held;
}

static void run_update(visit *cell, const pd_box *tile, pd_report *report) {
  plan_divergences(cell->job, &cell->task->process, cell->work);
  FOR_PLACES (tile, at) {
    enter_place(cell, at, cells_of(cell->job->layout, cell->job->grid, at));
    reach_donors(cell, cell->task->flux, tile);
    report->limited += any(update_cell(cell));
  }
  report_extreme(cell->work, 0, &report->field);
}

#endif
