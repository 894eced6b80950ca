/* Keeps the averages within their bounds, by moving less between them. Totals stay as they are. */
#ifndef PD_KERNELS_DIFFUSION_BOUNDS_H
#define PD_KERNELS_DIFFUSION_BOUNDS_H

#include "kernels/diffusion/update.h"

#include <float.h>

static void run_hold(const visit *cell, const pd_box *tile) {
  const pd_job *const job = cell->job;
  const pd_box box = job->grid == PD_PRIMAL ? with_ghosts(tile) : *tile;
  FOR_PLACES (&box, at) {
    const donors from = donors_of(job, cell->task->shares, at);
    const mask held = above(splat(0.5), least_of_donors(&from, PD_GIVING));
    vec *const flux = slot_in(job->layout, cell->task->flux, at);
    for (int c = 0; c < cell->task->flux.size && any(held); ++c)
      flux[c] = pick(held, splat(0), flux[c]);
  }
}

/* What an average has above its lower bound, and lacks to its upper one. Heat stays clear of the
 * round-off in the total energy. */
PD_INLINE void find_room(const visit *cell, const vec *bundle, vec *room) {
  const double *const bounds = cell->task->bounds;
  const vec amount = bundle[carried_at(&cell->task->process)];
  if (cell->task->process.kind == PD_MIXING) {
    room[0] = amount - bounds[0] * bundle[0];
    room[1] = bounds[1] * bundle[0] - amount;
    return;
  }
  room[0] = heat_of(bundle) - bounds[0] / (cell->job->gas->gamma - 1) * bundle[0] -
            4 * DBL_EPSILON * amount;
  room[1] = splat(__builtin_inf());
}

/* Amounts are per volume of a cell of the plain mesh. */
PD_INLINE vec size_at(const pd_job *job, place at) {
  const geometry where = geometry_of(job->layout, job->grid, at);
  return METRIC_PRODUCT(&where, size);
}

PD_INLINE vec share_of(vec room, vec wanted) {
  room = greater(room, splat(0));
  const mask short_of = above(wanted, room);
  return any(short_of) ? pick(short_of, room / wanted, splat(1)) : splat(1);
}

/* Zalesak's ratios: a cell gives no more than it has, whatever it is given. */
static void run_shares(const visit *cell, const pd_box *tile) {
  const pd_job *const job = cell->job;
  const pd_diffusion_job *const task = cell->task;
  FOR_PLACES (tile, at) {
    const mask used = cells_of(job->layout, job->grid, at);
    vec given = splat(0);
    vec taken = splat(0);
    vec room[2];
    PD_UNROLL_LINE
    for (int d = 0; d < DIM; ++d) {
      const vec lower = slot_in(job->layout, task->amounts, at)[d];
      const vec upper = neighbour(job->layout, task->amounts, at, d, 1, d);
      given += greater(-lower, splat(0)) + greater(upper, splat(0));
      taken += greater(lower, splat(0)) + greater(-upper, splat(0));
    }
    find_room(cell, bundle_at(job->layout, job->own, at), room);
    const vec size = size_at(job, at);
    vec *const shares = slot_in(job->layout, task->shares, at);
    shares[PD_GIVING] = pick(used, share_of(room[0] * size, given), splat(1));
    shares[pd_fluid_at(DIM, 0, PD_TAKING)] = pick(used, share_of(room[1] * size, taken), splat(1));
  }
}

/* The shares are what the cells below and above the face can give and take. The choice comes last,
 * so that the product is rounded alike for both cells. */
PD_INLINE vec allowed(vec amount, const vec *below, const vec *beyond) {
  return pick(above(amount, splat(0)), amount * lesser(below[0], beyond[1]),
              amount * lesser(below[1], beyond[0]));
}

static void run_move(const visit *cell, const pd_box *tile, pd_report *report) {
  const pd_job *const job = cell->job;
  const pd_layout *const layout = job->layout;
  const pd_diffusion_job *const task = cell->task;
  const int taking = pd_fluid_at(DIM, 0, PD_TAKING);
  FOR_PLACES (tile, at) {
    const vec *const shares = slot_in(layout, task->shares, at);
    const vec here[2] = {shares[PD_GIVING], shares[taking]};
    vec *const left = slot_in(layout, (pd_sheet){task->amounts_left, DIM}, at);
    vec gain = splat(0);
    mask unfinished = {0};
    PD_UNROLL_LINE
    for (int d = 0; d < DIM; ++d) {
      const vec below[2] = {neighbour(layout, task->shares, at, d, -1, PD_GIVING),
                            neighbour(layout, task->shares, at, d, -1, taking)};
      const vec beyond[2] = {neighbour(layout, task->shares, at, d, 1, PD_GIVING),
                             neighbour(layout, task->shares, at, d, 1, taking)};
      const vec lower = slot_in(layout, task->amounts, at)[d];
      const vec moved = allowed(lower, below, here);
      gain += moved - allowed(neighbour(layout, task->amounts, at, d, 1, d), here, beyond);
      left[d] = pick(faces_of(job, at, d), lower - moved, splat(0));
      unfinished |= above(magnitude(left[d]), splat(0));
    }
    vec *const mean = (vec *)(job->output + offset_of(layout, at)) + carried_at(&task->process);
    *mean = pick(cells_of(layout, job->grid, at), *mean + gain / size_at(job, at), *mean);
    report->limited += any(unfinished);
  }
}

#endif
