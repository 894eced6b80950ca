/* One Euler stage on a tile of one grid: a single sweep over the other grid's cells. */
#ifndef PD_KERNELS_STAGE_H
#define PD_KERNELS_STAGE_H

#include "kernels/donor.h"

typedef struct {
  const pd_layout *layout;
  const vec *values;
  const vec *donor;
  y_carry *along_y;
  x_shares *scalars_along_x;
  y_shares *scalars_along_y;
  bool priming;  /* only the carries along x and y are wanted */
  int variables; /* an isothermal gas lacks the last */
  int only;      /* the axis whose upper faces are all that the slots hold, or -1 */
  target to;
} destination;

/* Stands for whichever scalar has its fractions in the workspace. */
enum { SCALAR = PD_VARIABLES };

PD_INLINE int normal_of(int v) {
  return pd_constrained(DIM, v) ? v - PD_FIELD : -1;
}

/* The values and fluxes of a variable on the line along x that starts at node `first`. */
PD_INLINE void gather_line(const stage_workspace *work, const vec *values, int v, int first,
                           vec *restrict arrays) {
  PD_UNROLL_LINE
  for (int i = 0; i < LINE; ++i) {
    const int n = i * ROWS * PLANES + first;
    const int normal = MAPPED ? normal_of(v) : -1;
    arrays[i] = v == SCALAR   ? work->fractions[n] * values[n]
                : normal >= 0 ? work->nodes.stored_field[normal][n * MAPPED]
                              : add_curvature(&work->factors, &work->nodes, work->total_pressure, v,
                                              i, first, values[v * NODES + n]);
    PD_UNROLL_LINE
    for (int d = 0; d < DIM; ++d) {
      const vec flux = v == SCALAR
                           ? work->fractions[n] * work->nodes.u[PD_MOMENTUM + d][n]
                           : step5_evaluate_flux(&work->nodes, work->total_pressure, n, v, d);
      arrays[(1 + d) * LINE + i] = weigh_flux(&work->factors, normal, d, i, first, flux);
    }
  }
}

/* The pass along x on one plane of nodes. */
PD_INLINE void transfer_plane(const transfer_tables *restrict tables,
                              stage_workspace *restrict work, const vec *restrict values, int v,
                              int plane, x_shares *restrict carry, vec *restrict merged) {
  for (int row = 0; row < ROWS; ++row) {
    vec arrays[(DIM + 1) * LINE];
    gather_line(work, values, v, row * PLANES + plane, arrays);
    transfer_axis(tables, 0, normal_of(v), (const int[]){0, row, plane}, arrays,
                  (*carry)[plane][row], merged + row);
  }
}

PD_INLINE void prefetch_variable(const destination *goal, int first, int count) {
  prefetch(goal->layout, goal->donor, first, count);
  for (int c = 0; c < count; c += 8)
    __builtin_prefetch(goal->to.carry + AHEAD * (SUMS + goal->layout->size) + first + c);
  if (goal->to.output != NULL) {
    prefetch(goal->layout, goal->to.own, first, count);
    if (goal->to.output != goal->to.own)
      prefetch(goal->layout, goal->to.output, first, count);
    if (goal->to.base != NULL)
      prefetch(goal->layout, goal->to.base, first, count);
  }
}

PD_INLINE void finish_variable(const transfer_tables *restrict tables,
                               const destination *restrict goal, int v, int first,
                               const vec *restrict arrays) {
  const int normal = normal_of(v);
  vec for_above[MODES];
  vec for_below[MODES];
  prefetch_variable(goal, first, normal < 0 ? MODES : PD_COMPONENT_SIZE(DIM, DEGREE));
  transfer_axis(tables, LAST, normal, NULL, arrays, for_above, for_below);
  update_variable(&goal->to, v, normal, first, for_above, for_below);
}

/* One variable goes through all the axes at once, so its partial sums stay in the nearest cache. */
PD_INLINE void advance_variable(const transfer_tables *restrict tables,
                                stage_workspace *restrict work, const destination *restrict goal,
                                int v, int scalar) {
  const int normal = normal_of(v);
  const int first = v == SCALAR  ? scalar_at(scalar)
                    : normal < 0 ? pd_fluid_at(DIM, DEGREE, v)
                                 : pd_face_at(DIM, DEGREE, normal);
  vec last[2 * LINES(LAST) * LINE];
  for (int plane = 0; plane < PLANES; ++plane) {
    vec after_x[PASS_SIZE(0) * LINE];
    if (DIM == 1)
      gather_line(work, goal->values, v, 0, last);
    else
      transfer_plane(tables, work, goal->values, v, plane,
                     v == SCALAR ? goal->scalars_along_x + scalar : work->along_x.variable + v,
                     DIM > 2 ? after_x : last);
    if (DIM > 2)
      transfer_axis(tables, 1, normal, (const int[]){0, 0, plane}, after_x,
                    v == SCALAR ? goal->scalars_along_y[scalar][plane]
                                : goal->along_y->variable[v][plane],
                    last + plane);
  }
  if (!goal->priming)
    finish_variable(tables, goal, v, first, last);
}

PD_INLINE vec advance_correction(stage_workspace *restrict work, const destination *goal, int c) {
  vec after_x[QUADRANTS / 2];
  vec after_y[2];
  vec shares[2];
  transfer_quadrants(0,
                     c < CORRECTIONS  ? work->limiter.correction[c]
                     : c < PLAIN_SUMS ? work->cubic[c - CORRECTIONS]
                                      : work->mapped_sums[c - PLAIN_SUMS],
                     DIM > 1 ? work->along_x.correction[c] : shares,
                     DIM > 1 ? after_x : shares + 1);
  if (DIM > 1)
    transfer_quadrants(1, after_x, DIM > 2 ? goal->along_y->correction[c] : shares,
                       DIM > 2 ? after_y : shares + 1);
  if (DIM > 2)
    transfer_quadrants(2, after_y, shares, shares + 1);
  return merge_lanes(goal->to.dual, shares[0], shares[1], goal->to.carry - SUMS + c);
}

/* The tables come apart from the workspace, so that stores to it leave them in registers. */
PD_NOINLINE void advance_variables(const transfer_tables *restrict tables,
                                   stage_workspace *restrict work,
                                   const destination *restrict goal) {
  PD_UNROLL_LINE
  for (int v = 0; v < PD_VARIABLES; ++v)
    if (goal->only < 0 ? v < goal->variables : v == PD_FIELD + goal->only)
      advance_variable(tables, work, goal, v, 0);
}

PD_NOINLINE void advance_scalars(const pd_job *job, place at,
                                 const transfer_tables *restrict tables,
                                 stage_workspace *restrict work, const destination *restrict goal,
                                 pd_report *report) {
  vec mass_shares[QUADRANTS];
  const bool wary = job->bounding == PD_BOUND_SHARES && job->positivity;
  if (wary)
    find_shares(tables, &work->node_tables.where, &work->nodes, NULL, mass_shares);
  for (int s = 0; s < job->layout->scalars; ++s) {
    find_fractions(job, &work->node_tables, tables, &work->nodes, wary ? mass_shares : NULL,
                   goal->donor, s, work->fractions);
    advance_variable(tables, work, goal, SCALAR, s);
    if (goal->to.output != NULL && job->positivity && job->bounding != PD_UNBOUNDED)
      check_fraction(job, at, s, goal->to.output[0], goal->to.output[scalar_at(s)], report);
  }
}

PD_INLINE void step6_update_targets(const pd_job *job, place at, const destination *restrict goal,
                                    stage_workspace *restrict work, pd_report *report) {
  vec corrections[SUMS];
  PD_UNROLL
  for (int c = PLAIN_SUMS; c < SUMS; ++c)
    corrections[c] = advance_correction(work, goal, c);
  if (MAPPED && goal->to.output != NULL)
    describe_target(job, at, corrections + PLAIN_SUMS, &work->target);
  advance_variables(&work->transfer_tables, work, goal);
  if (goal->variables == PD_ENERGY && goal->to.output != NULL) {
    const int energy = pd_fluid_at(DIM, DEGREE, PD_ENERGY);
    __builtin_memmove(goal->to.output + energy, goal->to.own + energy, MODES * sizeof(vec));
  }
  PD_UNROLL
  for (int c = 0; c < PLAIN_SUMS; ++c)
    corrections[c] = advance_correction(work, goal, c);
  if (goal->to.output != NULL)
    settle_averages(job, at, goal->to.output, corrections, report);
  if (PD_RULE == PD_RULE_RADAU && job->layout->scalars > 0 && goal->only < 0)
    advance_scalars(job, at, &work->transfer_tables, work, goal, report);
}

PD_INLINE int bare_faces(const pd_job *job, place at) {
  for (int d = 0; d < LAST; ++d)
    if ((d == 0 ? at.x : at.y) > job->layout->cells[d] + (job->grid == PD_DUAL))
      return d;
  return -1;
}

/* Column and row -1, and the strip before the tile's first, hold donors but none of its targets.
 */
static void sweep_strip(const pd_job *job, const pd_box *tile, int strip, stage_workspace *work,
                        pd_report *report) {
  const int lead = job->grid == PD_PRIMAL;
  const int width = DIM > 1 ? tile->end[0] - tile->begin[0] : 1;
  const int depth = DIM > 2 ? tile->end[1] - tile->begin[1] : 1;
  const bool priming = strip < tile->begin[LAST] || strip >= tile->end[LAST];
  const int scalars = job->layout->scalars;
  const carry_places places = place_carries((size_t)width, (size_t)depth, (size_t)scalars);
  double *const carries = (double *)((char *)work + places.along_lanes);
  if (priming && (strip < 0 || strip * LANES > job->layout->cells[LAST] + 1)) {
    __builtin_memset(carries, 0, places.end - places.along_lanes);
    return;
  }
  destination goal = {.layout = job->layout,
                      .scalars_along_x = (x_shares *)((char *)work + places.scalars_along_x),
                      .variables = pd_is_isothermal(job->gas) ? PD_ENERGY : PD_VARIABLES,
                      .values = has_own_values(job) ? work->values[0] : work->nodes.u[0],
                      .to = {.dual = !lead,
                             .theta = splat(job->theta),
                             .weight = splat(job->weight),
                             .tau = job->tau,
                             .mapped = &work->target}};
  for (int row = DIM > 2 ? -1 : 0; row < depth; ++row) {
    for (int column = DIM > 1 ? -1 : 0; column < width; ++column) {
      const place at = {DIM > 1 ? tile->begin[0] + column : 0, DIM > 2 ? tile->begin[1] + row : 0,
                        strip};
      const place donor = {DIM > 1 ? at.x + lead : 0, DIM > 2 ? at.y + lead : 0, strip};
      const bool repeated = (column < 0 && donor.x > 1) || (row < 0 && donor.y > 1) || priming;
      if (MAPPED && (DIM == 1 || column < 0)) {
        geometry cells = geometry_of(job->layout, (pd_grid)(1 - job->grid), donor);
        follow_stage(job, &cells);
        load_row(job, &cells, &work->transfer_tables, &work->factors);
      }
      prepare_donor(job, donor, !repeated, work, report);
      const ptrdiff_t offset = offset_of(job->layout, at);
      goal.priming = column < 0 || row < 0;
      goal.along_y = work->along_y + column + 1;
      goal.scalars_along_y =
          (y_shares *)((char *)work + places.scalars_along_y) + (ptrdiff_t)(column + 1) * scalars;
      goal.to.carry =
          carries + SUMS +
          ((ptrdiff_t)(row + (DIM > 2)) * (width + 1) + column + 1) * (SUMS + job->layout->size);
      goal.to.output = goal.priming || priming ? NULL : (vec *)(job->output + offset);
      goal.to.own = (const vec *)(job->own + offset);
      goal.to.base = job->base == NULL ? NULL : (const vec *)(job->base + offset);
      goal.donor = bundle_at(job->layout, job->donor, donor);
      goal.only = bare_faces(job, at);
      step6_update_targets(job, at, &goal, work, report);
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
