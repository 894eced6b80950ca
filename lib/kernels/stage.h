/* One Euler stage on a tile of one grid: a single sweep over the other grid's cells. */
#ifndef PD_KERNELS_STAGE_H
#define PD_KERNELS_STAGE_H

#include "kernels/flux.h"
#include "kernels/transfer.h"
#include "kernels/update.h"

/* What waits for the next donor along an axis before the last. */
typedef struct {
  vec variable[PD_VARIABLES][DIM > 1 ? PASS_SIZE(1) : 1];
  vec correction[SUMS][QUADRANTS / 2];
} x_carry;

typedef struct {
  vec variable[PD_VARIABLES][DIM > 2 ? PASS_SIZE(2) : 1];
  vec correction[SUMS][2];
} y_carry;

typedef struct {
  node_tables node_tables;
  transfer_tables transfer_tables;
  node_values nodes;
  vec flux[DIM][PD_VARIABLES][NODES];
  x_carry along_x;
  limiter_room limiter;
  vec cubic[CUBIC_TERMS + 1][QUADRANTS];
  vec per_length[DIM];
  vec pressure[NODES];
  vec unlimited[PD_VARIABLES][PD_RULE == PD_RULE_GAUSS ? NODES : 1];
  vec source_room[PD_SOURCE_ROOM * NODES];
  y_carry along_y[]; /* for a row of the tile; the lanes' carries for a slab of it follow */
} stage_workspace;

/* A tile has one more donor than targets along each axis. */
static size_t stage_workspace_bytes(int width, int depth) {
  return sizeof(stage_workspace) +
         ((size_t)width + 1) * (sizeof(y_carry) + ((size_t)depth + 1) * SHARES * sizeof(double));
}

/* The values that the targets' dissipation is taken from. */
PD_INLINE vec *dissipated(stage_workspace *work) {
  return PD_RULE == PD_RULE_GAUSS ? work->unlimited[0] : work->nodes.u[0];
}

/* Primal donors include the ghosts; the dual cells cover the primal targets without any. */
PD_INLINE mask donors_for(const pd_job *job, place at) {
  return cells_within(job->layout, at, job->grid == PD_PRIMAL ? 1 : 0, 1);
}

/* Steps 3 and 4. Returns the lanes that were limited. */
PD_INLINE mask find_point_values(const pd_job *job, const polynomials *cell, mask used,
                                 stage_workspace *work, pd_report *report) {
  step3_evaluate_points(&work->node_tables, cell, &work->nodes);
  if (PD_RULE == PD_RULE_GAUSS)
    __builtin_memcpy(work->unlimited, work->nodes.u, sizeof work->unlimited);
  measure_nodes(&work->nodes);
  const mask limited =
      step4_limit_points(job, &work->node_tables, cell, used, &work->nodes, &work->limiter);
  if (job->gas->eos != NULL)
    ask_gas(job, used, NODES, work->nodes.u[PD_DENSITY], work->nodes.internal, work->pressure, NULL,
            report);
  return limited;
}

PD_INLINE pd_node_batch nodes_of(stage_workspace *work, pd_grid grid, vec *sum) {
  return (pd_node_batch){.grid = grid,
                         .line = LINE,
                         .conserved = (const double *)work->nodes.u,
                         .internal = (const double *)work->nodes.internal,
                         .sum = (double *)sum,
                         .room = (double *)work->source_room};
}

PD_NOINLINE void visit_nodes(const pd_job *job, place at, mask used, pd_node_batch batch,
                             pd_report *report) {
  batch.first_lane = first_lane(used);
  slot_of(at, 0, batch.slot);
  for (int lane = 0; lane < LANES; ++lane)
    batch.end_lane = used[lane] ? lane + 1 : batch.end_lane;
  if (report->status == POSDIV_OK)
    report->status = job->at_nodes(job, &batch, report);
}

/* Where there is no donor the last one's values stay. They reach only the unused part of a slot
 * that holds nothing but upper faces. */
PD_INLINE void prepare_donor(const pd_job *job, place at, bool counted, stage_workspace *work,
                             pd_report *report) {
  const mask used = donors_for(job, at);
  if (!any(used))
    return;
  polynomials cell;
  load_cell(job, job->donor, at, &cell);
  prefetch(next_strip(job->layout, cell.bundle, at.strip, 1), pd_face_at(DIM, DEGREE, LAST),
           FACE_MODES + 1);
  const mask limited = find_point_values(job, &cell, used, work, report);
  if (CUBIC_TERMS > 0)
    find_cubic_terms(job, &cell, work->per_length, work->cubic);
  if (counted && any(limited))
    report->limited +=
        lane_sum(pick(limited & cells_of(job->layout, PD_PRIMAL, at), splat(1), splat(0)));
  if (job->gas->eos != NULL)
    step5_evaluate_fluxes(&work->nodes, work->pressure, 1, work->flux);
  else
    step5_evaluate_fluxes(&work->nodes, work->nodes.internal, job->gas->gamma - 1, work->flux);
  if (job->at_nodes != NULL)
    visit_nodes(job, at, used,
                nodes_of(work, job->grid == PD_PRIMAL ? PD_DUAL : PD_PRIMAL, dissipated(work)),
                report);
}

typedef struct {
  y_carry *along_y;
  target to;
} destination;

/* One variable goes through all the axes at once, so its partial sums stay in the nearest cache. */
PD_INLINE void advance_variable(const transfer_tables *restrict tables,
                                stage_workspace *restrict work, const destination *restrict goal,
                                const vec *donor, int v, int normal) {
  const int first = normal < 0 ? pd_fluid_at(DIM, DEGREE, v) : pd_face_at(DIM, DEGREE, normal);
  const int count = normal < 0 ? MODES : PD_COMPONENT_SIZE(DIM, DEGREE);
  prefetch(donor, first, count);
  if (goal->to.output != NULL) {
    prefetch(goal->to.own, first, count);
    prefetch(goal->to.output, first, count);
    if (goal->to.base != NULL)
      prefetch(goal->to.base, first, count);
  }
  vec after_x[DIM > 1 ? PASS_SIZE(1) : 1];
  vec after_y[DIM > 2 ? PASS_SIZE(2) : 1];
  vec for_above[MODES];
  vec for_below[MODES];
  transfer_axis(tables, 0, normal, dissipated(work) + v * NODES, work->flux[0][v],
                PD_VARIABLES * NODES, DIM > 1 ? work->along_x.variable[v] : for_above,
                DIM > 1 ? after_x : for_below);
  if (DIM > 1)
    transfer_axis(tables, 1, normal, after_x, after_x + ARRAY_SIZE(1), ARRAY_SIZE(1),
                  DIM > 2 ? goal->along_y->variable[v] : for_above, DIM > 2 ? after_y : for_below);
  if (DIM > 2)
    transfer_axis(tables, 2, normal, after_y, after_y + ARRAY_SIZE(2), 0, for_above, for_below);
  update_variable(&goal->to, normal, first, for_above, for_below);
}

PD_INLINE vec advance_correction(stage_workspace *restrict work, const destination *goal, int c) {
  vec after_x[QUADRANTS / 2];
  vec after_y[2];
  vec shares[2];
  transfer_quadrants(
      0, c < CORRECTIONS ? work->limiter.correction[c] : work->cubic[c - CORRECTIONS],
      DIM > 1 ? work->along_x.correction[c] : shares, DIM > 1 ? after_x : shares + 1);
  if (DIM > 1)
    transfer_quadrants(1, after_x, DIM > 2 ? goal->along_y->correction[c] : shares,
                       DIM > 2 ? after_y : shares + 1);
  if (DIM > 2)
    transfer_quadrants(2, after_y, shares, shares + 1);
  return merge_lanes(goal->to.dual, shares[0], shares[1], goal->to.carry + BUNDLE + c);
}

/* The tables come apart from the workspace, so that stores to it leave them in registers. */
PD_NOINLINE void advance_fluid(const transfer_tables *restrict tables,
                               stage_workspace *restrict work, const destination *restrict goal,
                               const vec *donor, int v) {
  advance_variable(tables, work, goal, donor, v, -1);
}

PD_NOINLINE void step6_update_targets(const pd_job *job, place at, const vec *donor,
                                      const destination *restrict goal,
                                      stage_workspace *restrict work, pd_report *report) {
  for (int f = 0; f < PD_VARIABLES - DIM; ++f)
    advance_fluid(&work->transfer_tables, work, goal, donor, f < PD_FIELD ? f : f + DIM);
  PD_UNROLL_LINE
  for (int d = 0; d < DIM; ++d)
    advance_variable(&work->transfer_tables, work, goal, donor, PD_FIELD + d, d);
  vec corrections[SUMS];
  PD_UNROLL
  for (int c = 0; c < SUMS; ++c)
    corrections[c] = advance_correction(work, goal, c);
  if (goal->to.output != NULL)
    settle_averages(job, at, goal->to.output, corrections, report);
}

/* Column and row -1, and the strip before the tile's first, hold donors but none of its targets.
 */
static void sweep_strip(const pd_job *job, const pd_box *tile, int strip, stage_workspace *work,
                        pd_report *report) {
  const int lead = job->grid == PD_PRIMAL;
  const int width = DIM > 1 ? tile->end[0] - tile->begin[0] : 1;
  const int depth = DIM > 2 ? tile->end[1] - tile->begin[1] : 1;
  const bool priming = strip < tile->begin[LAST] || strip >= tile->end[LAST];
  double *const carries = (double *)(work->along_y + width + 1);
  if (priming && (strip < 0 || strip * LANES > job->layout->cells[LAST] + 1)) {
    __builtin_memset(carries, 0,
                     ((size_t)width + 1) * ((size_t)depth + 1) * SHARES * sizeof(double));
    return;
  }
  destination goal = {
      .to = {.dual = !lead, .theta = splat(job->theta), .weight = splat(job->weight)}};
  for (int row = DIM > 2 ? -1 : 0; row < depth; ++row) {
    for (int column = DIM > 1 ? -1 : 0; column < width; ++column) {
      const place at = {DIM > 1 ? tile->begin[0] + column : 0, DIM > 2 ? tile->begin[1] + row : 0,
                        strip};
      const place donor = {DIM > 1 ? at.x + lead : 0, DIM > 2 ? at.y + lead : 0, strip};
      const bool repeated = (column < 0 && donor.x > 1) || (row < 0 && donor.y > 1) || priming;
      prepare_donor(job, donor, !repeated, work, report);
      const ptrdiff_t offset = offset_of(job->layout, at);
      goal.along_y = work->along_y + column + 1;
      goal.to.carry = carries + ((ptrdiff_t)(row + (DIM > 2)) * (width + 1) + column + 1) * SHARES;
      goal.to.output = column < 0 || row < 0 || priming ? NULL : (vec *)(job->output + offset);
      goal.to.own = (const vec *)(job->own + offset);
      goal.to.base = job->base == NULL ? NULL : (const vec *)(job->base + offset);
      step6_update_targets(job, at, bundle_at(job->layout, job->donor, donor), &goal, work, report);
    }
  }
}

static void run_stage(const pd_job *job, const pd_box *tile, void *workspace, pd_report *report) {
  stage_workspace *const work = workspace;
  spread_node_tables(job->rule, &work->node_tables);
  spread_transfer_tables(job, &work->transfer_tables);
  for (int d = 0; d < DIM; ++d)
    work->per_length[d] = splat(1 / job->mesh->spacing[d]);
  const int strips = tile->end[LAST] - tile->begin[LAST];
  for (int i = -1; i < strips; ++i)
    sweep_strip(job, tile, job->grid == PD_DUAL ? tile->begin[LAST] + i : tile->end[LAST] - 1 - i,
                work, report);
}

#endif
