/* The end of step 6: merges the last axis's shares across the lanes, blends with the target's own
 * values and with the Runge-Kutta base, repays the limiter's energy and checks the averages. */
#ifndef PD_KERNELS_UPDATE_H
#define PD_KERNELS_UPDATE_H

#include "kernels/cubic.h"
#include "kernels/limit.h"
#include "kernels/mapped_target.h"
#include "kernels/thermodynamics.h"

/* Repaying heat from gas whose energy is nearly all magnetic would show as noise in its pressure.
 */
static const double REPAYMENT_BETA = 0.01;

/* Sums over a target's quadrants: the limiter's corrections, the cubic terms, and those of a mapped
 * mesh. */
enum { PLAIN_SUMS = CORRECTIONS + CUBIC_TERMS, SUMS = PLAIN_SUMS + MAPPED_SUMS };

/* A vector of targets. Those of another tile only start the carry, and have no output. */
typedef struct {
  bool dual;
  const vec *own;  /* may be the output */
  const vec *base; /* or NULL */
  vec *output;
  double *carry; /* one for each coefficient, after one for each of the SUMS */
  vec theta;
  vec weight;
  double tau;
  mapped_target *mapped;
} target;

/* A dual slot has the donors at its own slot and below; a primal one, at its own and above. Strips
 * are swept towards the donor in the target's lane, so `carry` holds the one lane still missing.
 */
PD_INLINE vec merge_lanes(bool dual, vec for_above, vec for_below, double *carry) {
  const vec earlier = splat(*carry);
  *carry = dual ? for_above[LANES - 1] : for_below[0];
  return dual ? WINDOW(earlier, for_above, LANES - 1) + for_below
              : for_above + WINDOW(for_below, earlier, 1);
}

/* Where a mode of the last pass goes among its variable's coefficients; -1 for nowhere. */
PD_INLINE int stored_at(int normal, int mx, int my, int mz) {
  if (normal < 0)
    return pd_mode_index(DIM, DEGREE, mx, my, mz);
  const int m = pd_along(normal, mx, my, mz);
  if (m == 0)
    return pd_face_index(DIM, DEGREE, normal, mx, my, mz);
  if (m > 1)
    return FACE_MODES + pd_mode_index_with(DIM, DEGREE - 2, normal, m - 2, mx, my, mz);
  return DEGREE % 2 == 1 && mx + my + mz == 1 ? PD_COMPONENT_SIZE(DIM, DEGREE) - 1 : -1;
}

PD_INLINE void merge_variable(bool dual, int normal, const vec *restrict for_above,
                              const vec *restrict for_below, double *restrict carry,
                              vec *restrict merged) {
  PD_FOR_MODES (DIM, DEGREE, mx, my, mz) {
    const int mode = pd_mode_index(DIM, DEGREE, mx, my, mz);
    const int c = stored_at(normal, mx, my, mz);
    if (c >= 0)
      merged[c] = merge_lanes(dual, for_above[mode], for_below[mode], carry + c);
  }
}

/* The differences keep a steady state steady, and give the totals no bias. */
PD_INLINE void blend(const target *to, bool with_base, int first, int count,
                     const vec *restrict merged) {
  const vec *const own = to->own + first;
  const vec *restrict const base = with_base ? to->base + first : NULL;
  vec *const output = to->output + first;
  const vec theta = to->theta;
  const vec weight = to->weight;
  PD_UNROLL
  for (int c = 0; c < count; ++c) {
    const vec euler = own[c] + theta * (merged[c] - own[c]);
    output[c] = with_base ? base[c] + weight * (euler - base[c]) : euler;
  }
}

/* `first` is the variable's first coefficient in a bundle. */
PD_INLINE void update_variable(const target *to, int v, int normal, int first,
                               const vec *restrict for_above, const vec *restrict for_below) {
  const int count = normal < 0 ? MODES : PD_COMPONENT_SIZE(DIM, DEGREE);
  vec merged[MODES];
  if (to->dual)
    merge_variable(true, normal, for_above, for_below, to->carry + first, merged);
  else
    merge_variable(false, normal, for_above, for_below, to->carry + first, merged);
  if (to->output == NULL)
    return;
  if (MAPPED && normal < 0)
    solve_target(to->mapped, to->tau, v, merged);
  else if (MAPPED)
    merged[pd_average_at(DIM, DEGREE, v) - first] = to->mapped->sums[normal];
  if (to->base != NULL)
    blend(to, true, first, count, merged);
  else
    blend(to, false, first, count, merged);
}

/* The dual cells on the block's edge lie half outside it. */
PD_INLINE vec share_inside(const pd_layout *layout, pd_grid grid, place at) {
  if (grid == PD_PRIMAL)
    return splat(1);
  const bool edge_x = DIM > 1 && (at.x == 1 || at.x > layout->cells[0]);
  const bool edge_y = DIM > 2 && (at.y == 1 || at.y > layout->cells[1]);
  return pick(lanes_within(at.strip, 2, layout->cells[LAST] + 1), splat(1), splat(0.5)) *
         ((edge_x ? 0.5 : 1) * (edge_y ? 0.5 : 1));
}

/* Takes back at most half of the internal energy, so the average stays admissible. */
PD_INLINE vec repayment(const vec *mean, vec internal, vec debt) {
  const vec spare = internal - REPAYMENT_BETA * 0.5 * dot(mean + PD_FIELD, mean + PD_FIELD);
  return lesser(debt, greater(0.5 * spare, splat(0)));
}

PD_INLINE void settle_averages(const pd_job *job, place at, vec *restrict output,
                               const vec *restrict corrections, pd_report *report) {
  const double share = job->theta * job->weight / QUADRANTS;
  for (int v = 0; v < ADDED_ENERGY; ++v)
    output[pd_average_at(DIM, DEGREE, v)] += share * corrections[v];
  PD_UNROLL_LINE
  for (int term = 0; term < CUBIC_TERMS; ++term)
    output[cubic_stored_at(term)] += share * corrections[CORRECTIONS + term];
  const mask used = cells_of(job->layout, job->grid, at);
  vec mean[PD_VARIABLES];
  load_average(output, mean);
  const vec inverse = 1 / mean[PD_DENSITY];
  vec internal = internal_of(job->gas, mean, inverse);
  const geometry cells = geometry_of(job->layout, job->grid, at);
  const vec size = METRIC_PRODUCT(&cells, size);
  const vec debt = pick(used, share * corrections[ADDED_ENERGY] / size, splat(0));
  if (any(above(magnitude(debt), splat(0)))) {
    const vec repaid = job->repay ? repayment(mean, internal, debt) : splat(0);
    mean[PD_ENERGY] -= repaid;
    output[pd_average_at(DIM, DEGREE, PD_ENERGY)] = mean[PD_ENERGY];
    internal -= repaid;
    report->unpaid_energy +=
        lane_sum((debt - repaid) * size * share_inside(job->layout, job->grid, at));
  }
  check_admissible(job, at, used, mean[PD_DENSITY], internal, report);
}

#endif
