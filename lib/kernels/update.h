/* The end of step 6: merges the last axis's shares across the lanes, blends with the target's own
 * values and with the Runge-Kutta base, repays the limiter's energy and checks the averages. */
#ifndef PD_KERNELS_UPDATE_H
#define PD_KERNELS_UPDATE_H

#include "kernels/thermodynamics.h"
#include "kernels/transfer.h"

/* Repaying heat from gas whose energy is nearly all magnetic would show as noise in its pressure.
 */
#ifndef REPAYMENT_BETA
#define REPAYMENT_BETA 0.01
#endif

enum { SHARES = RECORD + CORRECTIONS };

typedef struct {
  int position[SHARES]; /* in the last pass, of each coefficient and then each correction */
  vec for_above[PASS_SIZE(DIM)];
  vec for_below[PASS_SIZE(DIM)];
} last_pass;

static void locate_shares(const pd_layout *layout, last_pass *pass) {
  for (int c = 0; c < RECORD; ++c) {
    const pd_coefficient *const described = &layout->coefficient[c];
    int mode[3] = {described->degree[0], described->degree[1], described->degree[2]};
    if (described->role == PD_CELL_MOMENT || described->role == PD_AUXILIARY_AVERAGE)
      mode[described->variable - PD_FIELD] += described->role == PD_CELL_MOMENT ? 2 : 1;
    pass->position[c] =
        described->variable * MODES + pd_mode_index(DIM, DEGREE, mode[0], mode[1], mode[2]);
  }
  for (int c = 0; c < CORRECTIONS; ++c)
    pass->position[RECORD + c] = ARRAYS_SIZE(DIM) + c;
}

/* A dual slot has the sources at its own slot and below; a primal one, at its own and above. Blocks
 * are swept towards the source in the target's lane, so `carry` holds the one lane still missing.
 */
PD_INLINE vec merge_lanes(pd_grid grid, const last_pass *restrict pass, int c,
                          vec *restrict carry) {
  const vec for_above = pass->for_above[pass->position[c]];
  const vec for_below = pass->for_below[pass->position[c]];
  const vec earlier = carry[c];
  carry[c] = grid == PD_DUAL ? for_above : for_below;
  return grid == PD_DUAL ? WINDOW(earlier, for_above, LANES - 1) + for_below
                         : for_above + WINDOW(for_below, earlier, 1);
}

/* The differences keep a steady state steady, and give the totals no bias. */
PD_INLINE void blend_record(const pd_job *job, pd_grid grid, bool with_base, ptrdiff_t offset,
                            const last_pass *restrict pass, vec *restrict carry,
                            vec *restrict output, vec *restrict corrections) {
  const vec *const own = (const vec *)(job->own + offset);
  const vec *const base = with_base ? (const vec *)(job->base + offset) : own;
  const double theta = job->theta;
  const double weight = job->weight;
  for (int c = 0; c < RECORD; ++c) {
    const vec euler = own[c] + theta * (merge_lanes(grid, pass, c, carry) - own[c]);
    output[c] = with_base ? base[c] + weight * (euler - base[c]) : euler;
  }
  for (int c = 0; c < CORRECTIONS; ++c)
    corrections[c] = theta * weight / QUADRANTS * merge_lanes(grid, pass, RECORD + c, carry);
}

/* The dual cells on the block's edge lie half outside it. */
PD_INLINE vec share_inside(const pd_layout *layout, pd_grid grid, place at) {
  if (grid == PD_PRIMAL)
    return splat(1);
  const bool edge_x = DIM > 1 && (at.x == 1 || at.x > layout->cells[0]);
  const bool edge_y = DIM > 2 && (at.y == 1 || at.y > layout->cells[1]);
  return pick(lanes_within(at.block, 2, layout->cells[LAST] + 1), splat(1), splat(0.5)) *
         ((edge_x ? 0.5 : 1) * (edge_y ? 0.5 : 1));
}

/* Takes back at most half of the internal energy, so the average stays admissible. */
PD_INLINE vec repayment(const vec *mean, vec internal, vec debt) {
  const vec spare = internal - REPAYMENT_BETA * 0.5 * dot(mean + PD_FIELD, mean + PD_FIELD);
  return lesser(debt, greater(0.5 * spare, splat(0)));
}

PD_NOINLINE void step6_update_targets(const pd_job *job, place at, const last_pass *restrict pass,
                                      vec *restrict carry, pd_report *report) {
  const ptrdiff_t offset = offset_of(job->layout, at);
  vec *const output = (vec *)(job->output + offset);
  vec corrections[CORRECTIONS];
  if (job->grid == PD_DUAL && job->base != NULL)
    blend_record(job, PD_DUAL, true, offset, pass, carry, output, corrections);
  else if (job->grid == PD_DUAL)
    blend_record(job, PD_DUAL, false, offset, pass, carry, output, corrections);
  else if (job->base != NULL)
    blend_record(job, PD_PRIMAL, true, offset, pass, carry, output, corrections);
  else
    blend_record(job, PD_PRIMAL, false, offset, pass, carry, output, corrections);
  for (int v = 0; v < ADDED_ENERGY; ++v)
    output[pd_average_at(DIM, DEGREE, v)] += corrections[v];

  const mask used = cells_of(job->layout, job->grid, at);
  vec mean[PD_VARIABLES];
  load_average(output, mean);
  const vec inverse = 1 / mean[PD_DENSITY];
  vec internal = internal_energy(mean, inverse);
  const vec debt = pick(used, corrections[ADDED_ENERGY], splat(0));
  if (any(above(magnitude(debt), splat(0)))) {
    const vec repaid = job->repay ? repayment(mean, internal, debt) : splat(0);
    mean[PD_ENERGY] -= repaid;
    output[pd_average_at(DIM, DEGREE, PD_ENERGY)] = mean[PD_ENERGY];
    internal -= repaid;
    report->unpaid_energy += lane_sum((debt - repaid) * share_inside(job->layout, job->grid, at));
  }
  check_admissible(job, at, used, mean[PD_DENSITY], internal, report);
}

/* For the block before a tile's first, whose targets belong to another tile or do not exist. */
PD_INLINE void prime_carry(pd_grid grid, bool has_sources, const last_pass *restrict pass,
                           vec *restrict carry) {
  const vec *const shares = grid == PD_DUAL ? pass->for_above : pass->for_below;
  for (int c = 0; c < SHARES; ++c)
    carry[c] = has_sources ? shares[pass->position[c]] : splat(0);
}

#endif
