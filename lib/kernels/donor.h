/* Steps 3 and 4 on a vector of donors, and the room that a stage works in. */
#ifndef PD_KERNELS_DONOR_H
#define PD_KERNELS_DONOR_H

#include "kernels/flux.h"
#if PD_MAPPED
#include "kernels/mapped_nodes.h"
#endif
#include "kernels/scalars.h"
#include "kernels/transfer.h"
#include "kernels/update.h"

/* The nodes along y and z, as far as those are not the first axis. */
enum { ROWS = DIM > 1 ? LINE : 1, PLANES = DIM > 2 ? LINE : 1 };

/* What waits for the next donor along an axis before the last. It lies in the order of its use, so
 * that the processor fetches it ahead. */
typedef vec x_shares[PLANES][ROWS][PASS_SIZE(0)];
typedef vec y_shares[PLANES][DIM > 2 ? PASS_SIZE(1) : 1];

typedef struct {
  x_shares variable[PD_VARIABLES];
  vec correction[SUMS][QUADRANTS / 2];
} x_carry;

typedef struct {
  y_shares variable[PD_VARIABLES];
  vec correction[SUMS][2];
} y_carry;

typedef struct {
  node_tables node_tables;
  transfer_tables transfer_tables;
  node_values nodes;
  vec total_pressure[NODES];
  x_carry along_x;
  limiter_room limiter;
  vec cubic[CUBIC_TERMS + 1][QUADRANTS];
  vec mapped_sums[MAPPED ? MAPPED_SUMS : 1][QUADRANTS];
  donor_factors factors;
  vec shares[MAPPED ? NODES : 1]; /* of each node in its donor's volume, for sources */
  vec per_length[DIM];
  vec pressure[NODES];
  vec values[PD_VARIABLES][NODES]; /* to be projected, where those are not the nodes' own */
  vec source_room[PD_SOURCE_ROOM * NODES];
  vec fractions[NODES];
  mapped_target target;
  y_carry along_y[]; /* for a row of the tile; the rest of the carries follow */
} stage_workspace;

/* In bytes from the workspace. A tile has one more donor than targets along each axis. */
typedef struct {
  size_t scalars_along_x;
  size_t scalars_along_y;
  size_t along_lanes;
  size_t end;
} carry_places;

PD_INLINE carry_places place_carries(size_t width, size_t depth, size_t scalars) {
  carry_places places = {.scalars_along_x =
                             sizeof(stage_workspace) + (width + 1) * sizeof(y_carry)};
  places.scalars_along_y = places.scalars_along_x + scalars * sizeof(x_shares);
  places.along_lanes = places.scalars_along_y + (width + 1) * scalars * sizeof(y_shares);
  places.end = places.along_lanes +
               (width + 1) * (depth + 1) * (SUMS + BUNDLE + scalars * MODES) * sizeof(double);
  return places;
}

static size_t stage_workspace_bytes(int width, int depth, int scalars) {
  return place_carries((size_t)width, (size_t)depth, (size_t)scalars).end;
}

/* The paper's rule projects the unlimited values, and sources are added to them. */
PD_INLINE bool has_own_values(const pd_job *job) {
  return PD_RULE == PD_RULE_GAUSS || job->at_nodes != NULL;
}

/* Primal donors include the ghosts; the dual cells cover the primal targets without any. */
PD_INLINE mask donors_for(const pd_job *job, place at) {
  return cells_within(job->layout, at, job->grid == PD_PRIMAL ? 1 : 0, 1);
}

#if PD_MAPPED
/* Each target owes the share of it that its quadrant has of the volume. What restoring the
 * rotation takes is the work of any sources, and else owed too. */
PD_NOINLINE void weigh_added_energy(const pd_job *job, const polynomials *cell, mask limited,
                                    stage_workspace *work) {
  vec *const owed = work->limiter.correction[ADDED_ENERGY];
  const int azimuth = pd_azimuth(job->mesh);
  vec added = owed[0];
  const vec spun = azimuth < 0
                       ? splat(0)
                       : restore_rotation(&work->node_tables, cell, azimuth, limited, &work->nodes);
  if (!job->orbits)
    added += spun;
  vec halves[DIM][2];
  for (int i = 0; i < 2 * DIM; ++i) {
    vec *const half = halves[i / 2] + i % 2;
    *half = splat(0);
    for (int j = 0; j < HALF; ++j)
      *half += job->rule->weight[j] * METRIC(&cell->where, i / 2, volume[node_at(i % 2, j)]);
  }
  for (int q = 0; q < QUADRANTS; ++q) {
    owed[q] = pd_is_isothermal(job->gas) ? splat(0) : added;
    for (int d = 0; d < DIM; ++d)
      owed[q] *= halves[d][q >> (LAST - d) & 1];
  }
}
#endif

/* Steps 3 and 4. Returns the lanes that were limited. */
PD_INLINE mask find_point_values(const pd_job *job, polynomials *cell, mask used,
                                 stage_workspace *work, pd_report *report) {
  load_outermost(&cell->where, &work->node_tables);
  step3_evaluate_points(&work->node_tables, cell, &work->nodes);
  if (PD_RULE == PD_RULE_GAUSS)
    __builtin_memcpy(work->values, work->nodes.u, sizeof work->values);
#if PD_MAPPED
  find_true_field(job, &work->node_tables, cell, &work->nodes);
#endif
  measure_nodes(&work->nodes);
  const mask limited =
      step4_limit_points(job, &work->node_tables, cell, used, &work->nodes, &work->limiter);
#if PD_MAPPED
  if (any(limited))
    weigh_added_energy(job, cell, limited, work);
#endif
  for (int n = 0; n < NODES && pd_is_isothermal(job->gas); ++n)
    work->nodes.internal[n] = job->gas->sound_squared * work->nodes.u[PD_DENSITY][n];
  if (job->gas->eos != NULL)
    ask_gas(job, used, NODES, work->nodes.u[PD_DENSITY], work->nodes.internal, work->pressure, NULL,
            report);
  return limited;
}

PD_INLINE pd_node_batch nodes_of(stage_workspace *work, pd_grid grid, vec *sum) {
  if (MAPPED)
    products_at_nodes(&work->node_tables.where, METRIC_AT(share), work->shares);
  return (pd_node_batch){.grid = grid,
                         .line = LINE,
                         .conserved = (const double *)work->nodes.u,
                         .internal = (const double *)work->nodes.internal,
                         .shares = MAPPED ? (const double *)work->shares : NULL,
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

PD_INLINE void add_sources(const pd_job *job, place at, mask used, stage_workspace *work,
                           pd_report *report) {
  if (PD_RULE == PD_RULE_RADAU)
    __builtin_memcpy(work->values, work->nodes.u, sizeof work->values);
  visit_nodes(job, at, used,
              nodes_of(work, job->grid == PD_PRIMAL ? PD_DUAL : PD_PRIMAL, work->values[0]),
              report);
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
  prefetch_upper_faces(job->layout, cell.bundle, at.strip);
  const mask limited = find_point_values(job, &cell, used, work, report);
  if (CUBIC_TERMS > 0)
    find_cubic_terms(job, &cell, work->per_length, work->cubic);
  if (counted && any(limited))
    report->limited +=
        lane_sum(pick(limited & cells_of(job->layout, PD_PRIMAL, at), splat(1), splat(0)));
  if (job->gas->eos != NULL)
    find_total_pressure(&work->nodes, work->pressure, 1, work->total_pressure);
  else
    find_total_pressure(&work->nodes, work->nodes.internal, job->gas->gamma - 1,
                        work->total_pressure);
  if (job->at_nodes != NULL)
    add_sources(job, at, used, work, report);
  if (!MAPPED)
    return;
  load_column(job, &cell.where, &work->transfer_tables, &work->factors);
  find_mapped_sums(job, &work->transfer_tables, &work->factors, &work->nodes, work->total_pressure,
                   job->at_nodes != NULL ? work->values[0] : work->nodes.u[0], work->mapped_sums);
}

#endif
