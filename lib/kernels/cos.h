/* Step 2 of the paper: convex oscillation suppression, as doc/method.md reconstructs it. */
#ifndef PD_KERNELS_COS_H
#define PD_KERNELS_COS_H

#include "kernels/cos_tuned.h"
#include "kernels/scalars.h"

#include <math.h>

/* The paper's form: one factor for all the fluid's modes. One below round-off is 0, as subnormal
 * modes would be slow on many processors. */
PD_INLINE void damp_evenly(const pd_job *job, const polynomials *cell, const comparison *faces,
                           vec *restrict output) {
  vec exponent = splat(0);
  PD_UNROLL_LINE
  for (int d = 0; d < DIM; ++d)
    exponent += mirrored_sum(faces[2 * d].speed * faces[2 * d].sigma,
                             faces[2 * d + 1].speed * faces[2 * d + 1].sigma) *
                (job->length * job->cos_constant / job->mesh->spacing[d]);
  vec factor = splat(1);
  for (int lane = 0; lane < LANES; ++lane)
    if (exponent[lane] > 0)
      factor[lane] = exponent[lane] < 36 ? exp(-exponent[lane]) : 0;
  for (int c = 0; c < pd_face_at(DIM, DEGREE, 0); ++c)
    output[c] = c % MODES == 0 ? cell->bundle[c] : factor * cell->bundle[c];
}

/* Gas whose heat is under this share of its energy of rotation has none to spare. Draining that
 * would shorten the steps without end. */
static const double SPINNING_HEAT = 1e-3;

/* Takes back all but a share of the damping. */
PD_NOINLINE __attribute__((unused)) void damp_less(const vec *bundle, vec share, vec *output) {
  for (int c = 0; c < pd_face_at(DIM, DEGREE, 0); ++c)
    output[c] =
        pick(above(splat(1), share), bundle[c] + share * (output[c] - bundle[c]), output[c]);
}

/* Damping moves mass and momentum along the radius, and rigid rotation gives their angular momentum
 * back. Sources that hold gas on its orbit do the work of that. Else the heat does, and the cell is
 * damped only as far as half of its spare heat goes. */
PD_INLINE void keep_angular_momentum(const pd_job *job, const polynomials *cell,
                                     const average *mean, vec *output) {
  const int v = PD_MOMENTUM + pd_azimuth(job->mesh);
  const ptrdiff_t first = (ptrdiff_t)v * MODES;
  const bool heat_pays = !job->orbits && !pd_is_isothermal(job->gas);
  vec levers[MODES];
  vec removed[MODES];
  vec added[MODES] = {{0}};
  find_levers(&cell->where, levers);
  PD_UNROLL
  for (int m = 0; m < MODES; ++m)
    removed[m] = cell->bundle[first + m] - output[first + m];
  add_angular_momentum(levers, ~(mask){0}, pd_sum_beyond_mean(MODES, removed, levers), added);
  const vec velocity = mean->u[v] * mean->inverse_density;
  const vec work = added[0] * (velocity + 0.5 * added[0] * mean->inverse_density);
  vec *const energy = output + pd_fluid_at(DIM, DEGREE, PD_ENERGY);
  PD_UNROLL
  for (int m = 0; m < MODES; ++m) {
    output[first + m] += added[m];
    if (m > 0 || !heat_pays)
      energy[m] += m > 0 ? added[m] * velocity : work;
  }
  if (!heat_pays)
    return;
  const vec spare =
      0.5 * greater(mean->internal - SPINNING_HEAT * 0.5 * velocity * mean->u[v], splat(0));
  const mask short_of = above(work, spare);
  if (any(short_of))
    damp_less(cell->bundle, pick(short_of, spare / work, splat(1)), output);
}

/* For the comparisons along an axis, or along all if that is -1. */
PD_INLINE void find_deviations(const polynomials *cell, int axis, cos_cell *own) {
  cell_line line;
  find_lines(cell, axis, line);
  PD_FOR_MODES (DIM, DEGREE, mx, my, mz)
    if (axis >= 0 ? compared(axis, mx, my, mz)
                  : compared(0, mx, my, mz) || compared(1, mx, my, mz) || compared(2, mx, my, mz))
      deviation(&own->norm, cell, line, own->level, mx, my, mz,
                own->deviation[pd_mode_index(DIM, DEGREE, mx, my, mz)]);
}

PD_INLINE void step2_suppress_oscillations(const pd_job *job, place at, mask used, vec *output,
                                           pd_report *report) {
  polynomials cell;
  cos_cell own;
  load_cell(job, job->own, at, &cell);
  describe_average(job, whole_gas(job, at, 0, 0, cell.bundle, NULL), used, &own.mean, report);
  load_average(cell.bundle, own.level);
  step1_entropy_hessian(&own.mean, &own.norm);
  if (pd_is_isothermal(job->gas))
    own.norm.heat_weight = splat(0);
  if (!MAPPED)
    find_deviations(&cell, -1, &own);
  comparison faces[2 * DIM];
  PD_UNROLL
  for (int d = 0; d < DIM; ++d) {
    if (MAPPED)
      find_deviations(&cell, d, &own);
    compare_along(job, at, used, &own, d, faces + 2 * d, report);
  }
  if (MAPPED)
    find_true_modes(&cell);
  if (TUNED)
    damp_tuned(&cell, &own.norm, find_damping(job, &cell.where, used, faces), output);
  else
    damp_evenly(job, &cell, faces, output);
  if (MAPPED && pd_azimuth(job->mesh) >= 0)
    keep_angular_momentum(job, &cell, &own.mean, output);
}

static void suppress_in_box(const pd_job *job, const pd_box *box, pd_report *report) {
  FOR_PLACES (box, at) {
    const vec *const bundle = bundle_at(job->layout, job->own, at);
    vec *const output = (vec *)(job->output + offset_of(job->layout, at));
    const mask used = cells_of(job->layout, job->grid, at);
    if (any(used))
      step2_suppress_oscillations(job, at, used, output, report);
    PD_UNROLL
    for (int c = pd_face_at(DIM, DEGREE, 0); c < BUNDLE; ++c)
      output[c] = bundle[c];
    if (any(used))
      carry_scalars(job->layout, bundle, bundle, output);
  }
}

/* In 3D it takes all strips of a short row at once, so that a cell is still in cache when its last
 * neighbour needs it. */
static void run_cos(const pd_job *job, const pd_box *tile, void *workspace, pd_report *report) {
  enum { SHORT_ROW = 12 };
  (void)workspace;
  const int parts = DIM > 2 ? 1 + (tile->end[0] - tile->begin[0] - 1) / SHORT_ROW : 1;
  const int rows = DIM > 2 ? tile->end[1] - tile->begin[1] : 1;
  for (int i = 0; i < parts * rows; ++i) {
    pd_box box = *tile;
    pd_take_part(&box, 0, i / rows, parts);
    pd_take_part(&box, 1, i % rows, rows);
    suppress_in_box(job, &box, report);
  }
}

#endif
