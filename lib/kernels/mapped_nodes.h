/* Steps 3 and 4 on a mapped mesh: from the stored field to the true one at the nodes, and the
 * angular momentum that limiting must keep. */
#ifndef PD_KERNELS_MAPPED_NODES_H
#define PD_KERNELS_MAPPED_NODES_H

#include "kernels/limit.h"

/* A constrained component with every degree up to k + 1 along each axis, x slowest. */
enum { SPAN = DEGREE + 2, TENSOR = MAPPED ? PD_POWER(SPAN, DIM) : 1 };

_Static_assert(DIM == 1 || (int)LINE <= (int)SPAN, "a tensor has room for the nodes");

typedef struct {
  vec modes[DIM][TENSOR];
} field_tensor;

/* The first entry of line `line` along an axis, where entries lie `stride` apart. */
PD_INLINE int line_start(int line, int stride, int length) {
  return line / stride * stride * length + line % stride;
}

/* Gives the normal component what keeps the divergence at 0, and leaves its inner face alone. */
static void cancel_divergence(double aspect, int axis, int along, int inwards, const vec *change,
                              vec *normal) {
  const int stride = PD_POWER(SPAN, LAST - axis);
  const int step = PD_POWER(SPAN, LAST - along);
  for (int i = 0; i < TENSOR; ++i) {
    const int m = i / stride % SPAN;
    const int n = i / step % SPAN;
    vec slope = splat(0);
    for (int higher = 1; n + higher < SPAN && m + 1 < SPAN; higher += 2)
      slope += change[i + higher * step];
    if (m + 1 == SPAN)
      continue;
    const vec integral = slope * (-aspect * (2 * n + 1) / (2 * m + 1));
    normal[i + stride] += integral;
    normal[m == 0 ? i : i - stride] -= (m == 0 ? inwards : 1) * integral;
  }
}

static void unfold_side(const posdiv_mesh *mesh, int axis, int side, mask lanes,
                        field_tensor *field) {
  const int stride = PD_POWER(SPAN, LAST - axis);
  for (int c = 0; c < DIM; ++c) {
    if (c == axis)
      continue;
    vec change[TENSOR];
    for (int i = 0; i < TENSOR; ++i) {
      const int l = i / stride % SPAN;
      vec sum = splat(0);
      for (int m = 0; m <= DEGREE && l <= DEGREE; ++m)
        sum += mesh->metric[DEGREE - 1]->unfolding[axis][side][c][l][m] *
               field->modes[c][i + (m - l) * stride];
      change[i] = pick(lanes, sum, splat(0));
    }
    for (int i = 0; i < TENSOR; ++i)
      field->modes[c][i] += change[i];
    cancel_divergence(mesh->aspect[axis][c], axis, c, 1 - 2 * side, change, field->modes[axis]);
  }
}

static void evaluate_tensor(const node_tables *tables, const vec *modes, vec *values) {
  vec room[2][MAPPED ? PD_POWER(SPAN, DIM) : 1];
  for (int axis = LAST; axis >= 0; --axis) {
    const int stride = PD_POWER(LINE, LAST - axis);
    vec *const found = axis == 0 ? values : room[axis % 2];
    for (int line = 0; line < PD_POWER(SPAN, axis) * stride; ++line)
      evaluate_line(tables, SPAN, stride, modes + line_start(line, stride, SPAN),
                    found + line_start(line, stride, LINE));
    modes = found;
  }
}

PD_INLINE mask on_side(const geometry *cells, int axis, int side) {
  return above(METRIC(cells, axis, kinked) * (1 - 2 * side), splat(0));
}

/* Finds the field times the area anew in dual cells on reflecting sides; see block/unfolding.c. */
PD_NOINLINE void unfold_field(const pd_job *job, const node_tables *tables, mask folded_lanes,
                              polynomials *cell, node_values *nodes) {
  field_tensor field = {{{{0}}}};
  for (int c = 0; c < DIM; ++c) {
    const vec *mode = cell->field[c];
    for (int i = 0; i < TENSOR; ++i)
      if (i % SPAN + i / SPAN % SPAN + i / (SPAN * SPAN) < SPAN)
        field.modes[c][i] = *mode++;
  }
  for (int i = 0; i < 2 * DIM; ++i)
    if (any(on_side(&cell->where, i / 2, i % 2)))
      unfold_side(job->mesh, i / 2, i % 2, on_side(&cell->where, i / 2, i % 2), &field);
  for (int c = 0; c < DIM; ++c) {
    vec values[NODES];
    evaluate_tensor(tables, field.modes[c], values);
    for (int n = 0; n < NODES; ++n)
      nodes->stored_field[c][n] = pick(folded_lanes, values[n], nodes->stored_field[c][n]);
    cell->field[c][pd_mode_index_with(DIM, DEGREE + 1, c, DEGREE + 1, 0, 0, 0)] =
        field.modes[c][TENSOR > 1 ? (DEGREE + 1) * PD_POWER(SPAN, LAST - c) : 0];
  }
}

/* The outer half gets the image of the inner one's true field. The axis has no area to divide by.
 */
PD_NOINLINE void mirror_field(const posdiv_mesh *mesh, int axis, int side, mask lanes,
                              node_values *nodes) {
  const posdiv_boundary boundary = mesh->side[axis][side].boundary;
  const int stride = PD_POWER(LINE, LAST - axis);
  const int inwards = (1 - 2 * side) * stride;
  for (int i = 0; i < DIM * NODES / LINE; ++i) {
    const int c = i % DIM;
    const bool odd = (c == axis) != (boundary == POSDIV_MIRROR);
    vec *const centre =
        nodes->u[PD_FIELD + c] + line_start(i / DIM, stride, LINE) + CENTRE * stride;
    vec limit = splat(0);
    for (int j = 1; j < HALF; ++j) {
      const vec inner = centre[j * inwards];
      centre[-j * inwards] = pick(lanes, odd ? -inner : inner, centre[-j * inwards]);
      limit += mesh->metric[DEGREE - 1]->to_centre[j] * inner;
    }
    if (boundary == POSDIV_AXIS)
      *centre = pick(lanes, odd ? splat(0) : limit, *centre);
  }
}

PD_INLINE void find_true_field(const pd_job *job, const node_tables *tables, polynomials *cell,
                               node_values *nodes) {
  mask folded_lanes = {0};
  PD_UNROLL_LINE
  for (int d = 0; d < DIM && DIM > 1; ++d)
    folded_lanes |= above(magnitude(METRIC(&cell->where, d, kinked)), splat(0));
  if (any(folded_lanes))
    unfold_field(job, tables, folded_lanes, cell, nodes);
  PD_UNROLL_LINE
  for (int c = 0; c < DIM; ++c)
    multiply_at_nodes(&cell->where, METRIC_AT(per_area[c]), nodes->stored_field[c],
                      nodes->u[PD_FIELD + c]);
  for (int i = 0; i < 2 * DIM && any(folded_lanes); ++i)
    if (any(on_side(&cell->where, i / 2, i % 2)))
      mirror_field(job->mesh, i / 2, i % 2, on_side(&cell->where, i / 2, i % 2), nodes);
}

/* Gives limited nodes their angular momentum back, as rigid rotation at the same heat. Returns the
 * mean energy that this adds. */
PD_NOINLINE vec restore_rotation(const node_tables *tables, const polynomials *cell, int azimuth,
                                 mask limited, node_values *nodes) {
  vec *const momentum = nodes->u[PD_MOMENTUM + azimuth];
  const vec *const stored = cell->bundle + (ptrdiff_t)(PD_MOMENTUM + azimuth) * MODES;
  vec radius[NODES];
  vec levers[MODES];
  products_at_nodes(&cell->where, METRIC_AT(radius), radius);
  find_levers(&cell->where, levers);
  vec lost = stored[0] * levers[0] + pd_sum_beyond_mean(MODES, stored, levers);
  vec inertia = splat(0);
  vec terms[NODES];
  products_at_nodes(&cell->where, METRIC_AT(lever), terms);
  for (int n = 0; n < NODES; ++n) {
    lost -= terms[n] * momentum[n];
    inertia += terms[n] * radius[n] * nodes->u[PD_DENSITY][n];
  }
  const vec spin = pick(limited, lost / inertia, splat(0));
  for (int n = 0; n < NODES; ++n) {
    const vec boost = spin * radius[n];
    terms[n] = boost * (momentum[n] + 0.5 * boost * nodes->u[PD_DENSITY][n]);
    momentum[n] += boost * nodes->u[PD_DENSITY][n];
    nodes->u[PD_ENERGY][n] += terms[n];
  }
  return node_mean(tables, terms);
}

#endif
