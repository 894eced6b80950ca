/* One Euler stage on a tile of one grid: a single sweep over the other grid's cells. */
#ifndef PD_KERNELS_STAGE_H
#define PD_KERNELS_STAGE_H

#include "kernels/flux.h"
#include "kernels/update.h"

enum { AFTER_X = DIM > 1 ? PASS_SIZE(1) : 1, AFTER_Y = DIM > 2 ? PASS_SIZE(2) : 1 };

typedef struct {
  node_tables node_tables;
  transfer_tables transfer_tables;
  node_values nodes;
  vec flux[DIM][PD_VARIABLES][NODES];
  vec carry_x[AFTER_X];
  vec after_x[AFTER_X];
  vec after_y[AFTER_Y];
  last_pass last;
  limiter_room limiter;
  vec pressure[NODES];
  vec unlimited[PD_VARIABLES][PD_RULE == PD_RULE_GAUSS ? NODES : 1];
  vec source_room[PD_SOURCE_ROOM * NODES];
  vec carries[]; /* along y for a row of the tile, then along the lanes for a slab */
} stage_workspace;

static size_t stage_workspace_bytes(int width, int depth) {
  return sizeof(stage_workspace) + sizeof(vec) * (size_t)width * (AFTER_Y + (size_t)depth * SHARES);
}

/* The values that the targets' dissipation is taken from. */
PD_INLINE vec *dissipated(stage_workspace *work) {
  return PD_RULE == PD_RULE_GAUSS ? work->unlimited[0] : work->nodes.u[0];
}

/* Primal sources include the ghosts; the dual cells cover the primal targets without any. */
PD_INLINE mask sources_for(const pd_job *job, place at) {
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

PD_NOINLINE void add_sources(const pd_job *job, place at, mask used, stage_workspace *work,
                             pd_report *report) {
  pd_node_batch batch = {.grid = job->grid == PD_PRIMAL ? PD_DUAL : PD_PRIMAL,
                         .first_lane = first_lane(used),
                         .conserved = (const double *)work->nodes.u,
                         .internal = (const double *)work->nodes.internal,
                         .sum = (double *)dissipated(work),
                         .room = (double *)work->source_room};
  slot_of(at, 0, batch.slot);
  for (int lane = 0; lane < LANES; ++lane)
    batch.end_lane = used[lane] ? lane + 1 : batch.end_lane;
  if (report->status == POSDIV_OK)
    report->status = job->add_sources(job, &batch);
}

/* Where there is no source the last one's values stay. They reach only the unused part of a slot
 * that holds nothing but upper faces. */
PD_INLINE void prepare_source(const pd_job *job, place at, bool counted, stage_workspace *work,
                              pd_report *report) {
  const mask used = sources_for(job, at);
  if (!any(used))
    return;
  polynomials cell;
  load_cell(job, job->source, at, &cell);
  const mask limited = find_point_values(job, &cell, used, work, report);
  if (counted && any(limited))
    report->limited +=
        lane_sum(pick(limited & cells_of(job->layout, PD_PRIMAL, at), splat(1), splat(0)));
  if (job->gas->eos != NULL)
    step5_evaluate_fluxes(&work->nodes, work->pressure, 1, work->flux);
  else
    step5_evaluate_fluxes(&work->nodes, work->nodes.internal, job->gas->gamma - 1, work->flux);
  if (job->add_sources != NULL)
    add_sources(job, at, used, work, report);
}

/* Column or row -1 only starts the carries. */
PD_INLINE void transfer_source(int column, int row, stage_workspace *work) {
  const transfer_tables *const tables = &work->transfer_tables;
  last_pass *const last = &work->last;
  transfer_x(tables, dissipated(work), work->flux[0][0], work->limiter.correction[0],
             DIM > 1 ? work->carry_x : last->for_above, DIM > 1 ? work->after_x : last->for_below);
  if (column < 0)
    return;
#if PD_DIM == 2
  transfer_y(tables, work->after_x, last->for_above, last->for_below);
#elif PD_DIM == 3
  transfer_y(tables, work->after_x, work->carries + (ptrdiff_t)column * AFTER_Y, work->after_y);
  if (row >= 0)
    transfer_z(tables, work->after_y, last->for_above, last->for_below);
#endif
  (void)row;
}

static void sweep_block(const pd_job *job, const pd_box *tile, int block, stage_workspace *work,
                        pd_report *report) {
  const int lead = job->grid == PD_PRIMAL;
  const int width = DIM > 1 ? tile->end[0] - tile->begin[0] : 1;
  const int depth = DIM > 2 ? tile->end[1] - tile->begin[1] : 1;
  const bool priming = block < tile->begin[LAST] || block >= tile->end[LAST];
  const bool has_sources = block >= 0 && block * LANES <= job->layout->cells[LAST] + 1;
  for (int row = DIM > 2 ? -1 : 0; row < depth; ++row) {
    for (int column = DIM > 1 ? -1 : 0; column < width; ++column) {
      const place target = {DIM > 1 ? tile->begin[0] + column : 0,
                            DIM > 2 ? tile->begin[1] + row : 0, block};
      const place source = {DIM > 1 ? target.x + lead : 0, DIM > 2 ? target.y + lead : 0, block};
      const bool inside = column >= 0 && row >= 0;
      const bool repeated = (column < 0 && source.x > 1) || (row < 0 && source.y > 1) || priming;
      if (has_sources) {
        prepare_source(job, source, !repeated, work, report);
        transfer_source(column, row, work);
      }
      if (!inside)
        continue;
      vec *const carry =
          work->carries + (ptrdiff_t)width * AFTER_Y + ((ptrdiff_t)row * width + column) * SHARES;
      if (priming)
        prime_carry(job->grid, has_sources, &work->last, carry);
      else
        step6_update_targets(job, target, &work->last, carry, report);
    }
  }
}

static void run_stage(const pd_job *job, const pd_box *tile, void *workspace, pd_report *report) {
  stage_workspace *const work = workspace;
  spread_node_tables(job->rule, &work->node_tables);
  spread_transfer_tables(job, &work->transfer_tables);
  locate_shares(job->layout, &work->last);
  const int blocks = tile->end[LAST] - tile->begin[LAST];
  for (int i = -1; i < blocks; ++i)
    sweep_block(job, tile, job->grid == PD_DUAL ? tile->begin[LAST] + i : tile->end[LAST] - 1 - i,
                work, report);
}

#endif
