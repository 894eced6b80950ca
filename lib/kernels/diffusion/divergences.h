/* The sums of routes that make up the fluxes' divergences. */
#ifndef PD_KERNELS_DIFFUSION_DIVERGENCES_H
#define PD_KERNELS_DIFFUSION_DIVERGENCES_H

#include "kernels/diffusion/workspace.h"

/* The energy's or scalar's; for each component its own, and a constrained one's of the cell moments
 * and the face; and that of the angular momentum. */
enum { CARRIED_SUM, COMPONENT_SUMS };
enum { OWN_SUM, INNER_SUM, FACE_SUM, SUMS_A_COMPONENT };
enum { TORQUE_SUM = COMPONENT_SUMS + 3 * SUMS_A_COMPONENT };

_Static_assert((int)TORQUE_SUM < (int)MOST_SUMS, "the workspace has room for all sums");

/* At degree 2 a mapped mesh has the average in place of the cell moment. */
enum { HAS_INNER_MOMENTS = DEGREE > (MAPPED ? 2 : 1) };

static void close_sum(workspace *work) {
  work->sum_end[work->sum_count++] = work->route_count;
}

/* A constrained component is stored times its area, and changes by a plain curl. */
static void plan_curl(workspace *work, int c, bool on_face) {
  for (int d = 0; d < DIM; ++d) {
    if (d == c)
      continue;
    const int kind = pd_electric_crossing(DIM, 3 - d - c, PD_PROJECTION);
    route *const way = add_route(work, pd_pair_at(DIM, d, c) * MODES, kind, d, kind + PD_SLOPE);
    way->sign = c < d ? -1 : 1;
    if (on_face)
      way->along[c] = crossing_of(&work->crossings, c, kind + PD_CENTRE);
  }
}

/* The terms of curvature are the adjoints of those in the gradient. */
static void plan_component(const pd_job *job, bool resistive, int c, workspace *work) {
  for (int d = 0; d < DIM; ++d)
    if (!resistive || d != c)
      add_route(work, pd_pair_at(DIM, d, c) * MODES, PD_CROSS_FLUX + d, -1, 0)->sign =
          resistive && c < d ? -1 : 1;
  for (int bend = 0; bend < BENDS; ++bend) {
    const int axis = axis_of_bend(bend);
    const int e = component_of_bend(bend);
    if (has_bend(job, bend) && (c == e || (c == axis && !resistive)))
      add_bend_route(work, pd_pair_at(DIM, axis + e - c, e) * MODES, axis)->sign =
          c == axis || resistive ? -1 : 1;
  }
}

static void plan_divergences(const pd_job *job, const pd_process *process, workspace *work) {
  const bool resistive = process->kind == PD_RESISTIVE;
  for (int d = 0; d < DIM; ++d)
    add_route(work, d * MODES, PD_CROSS_FLUX + d, -1, 0);
  close_sum(work);
  for (int c = 0; c < 3 && pd_moves_vector(process); ++c) {
    const bool constrained = resistive && c < DIM;
    plan_component(job, resistive, c, work);
    close_sum(work);
    if (constrained && MAPPED && HAS_INNER_MOMENTS)
      plan_curl(work, c, false);
    close_sum(work);
    if (constrained)
      plan_curl(work, c, true);
    close_sum(work);
  }
  const int azimuth = MAPPED && process->kind == PD_VISCOUS ? pd_azimuth(job->mesh) : -1;
  for (int d = 0; d < DIM && azimuth >= 0; ++d)
    add_route(work, pd_pair_at(DIM, d, azimuth) * MODES, pd_torque_crossing(DIM, d), -1, 0);
  close_sum(work);
}

PD_NOINLINE void find_divergence(const visit *cell, int which, vec *restrict sum) {
  const workspace *const work = cell->work;
  for (int m = 0; m < MODES; ++m)
    sum[m] = splat(0);
  for (int i = which == 0 ? 0 : work->sum_end[which - 1]; i < work->sum_end[which]; ++i) {
    const route *const way = work->routes + i;
    vec part[MODES];
    finish_route(&cell->from, way, way->along[0], part);
    PD_UNROLL
    for (int m = 0; m < MODES; ++m)
      sum[m] += way->sign * part[m];
  }
}

/* As in a stage, the slopes take up what the momentum along phi lacks of the angular momentum. */
PD_INLINE void complete_torque(const visit *cell, vec *restrict divergence) {
  const geometry *const where = &cell->work->weights.where;
  vec torque[MODES];
  vec levers[MODES];
  find_divergence(cell, TORQUE_SUM, torque);
  find_levers(where, levers);
  const vec held = divergence[0] * levers[0] + pd_sum_beyond_mean(MODES, divergence, levers);
  add_angular_momentum(levers, folded_along_radius(where) & above(magnitude(levers[0]), splat(0)),
                       torque[0] / METRIC_PRODUCT(where, size) - held, divergence);
}

#endif
