/* Step 3 of the paper: a donor cell's values at the nodes, one axis at a time. Mirrored nodes come
 * from the same even and odd sums, which halves the work and keeps symmetry exact. */
#ifndef PD_KERNELS_NODES_H
#define PD_KERNELS_NODES_H

#include "kernels/load.h"

/* The rule's tables, spread over the lanes. */
typedef struct {
  vec basis[DEGREE + 2][HALF];
  vec weight[HALF];                               /* of each node of a line in the line's mean */
  geometry where;                                 /* of the cells at hand, on a mapped mesh */
  vec outermost[DIM][2][MAPPED ? DEGREE + 1 : 1]; /* of those cells; see block/metric.h */
} node_tables;

/* Nodes are numbered with x slowest. */
typedef struct {
  vec u[PD_VARIABLES][NODES];
  vec inverse_density[NODES];
  vec internal[NODES];
  vec magnetic[NODES];
  vec least_density;
  vec least_internal;
  vec stored_field[DIM][MAPPED ? NODES : 1]; /* on a mapped mesh, times the area */
} node_values;

static void spread_node_tables(const pd_node_rule *rule, node_tables *tables) {
  for (int j = 0; j < HALF; ++j) {
    tables->weight[j] = splat(rule->weight[j] / (j == 0 ? 1 : 2));
    for (int m = 0; m <= DEGREE + 1; ++m)
      tables->basis[m][j] = splat(rule->basis[m][j]);
  }
}

PD_INLINE void load_outermost(const geometry *cells, node_tables *tables) {
  if (MAPPED)
    tables->where = *cells;
  PD_UNROLL_LINE
  for (int i = 0; i < DIM * 2 * DEGREE * MAPPED; ++i) {
    const int d = i / (2 * DEGREE);
    const int m = 1 + i % DEGREE;
    tables->outermost[d][i / DEGREE % 2][m] = METRIC(cells, d, outermost[i / DEGREE % 2][m]);
  }
}

PD_INLINE void evaluate_outermost(const node_tables *restrict tables, int axis, int count,
                                  int stride, const vec *restrict modes, vec *restrict values) {
  PD_UNROLL_LINE
  for (int side = 0; side < 2; ++side) {
    vec value = modes[0];
    PD_UNROLL_LINE
    for (int m = 1; m < count; ++m)
      value += tables->outermost[axis][side][m * MAPPED] * modes[m * stride];
    values[side * (LINE - 1) * stride] = value;
  }
}

PD_INLINE void evaluate_line(const node_tables *restrict tables, int count, int stride,
                             const vec *restrict modes, vec *restrict values) {
  vec even[HALF];
  vec odd[HALF];
  PD_UNROLL_LINE
  for (int j = 0; j < HALF; ++j) {
    even[j] = modes[0];
    odd[j] = count > 1 ? tables->basis[1][j] * modes[stride] : splat(0);
  }
  PD_UNROLL
  for (int m = 2; m < count; m += 2) {
    PD_UNROLL_LINE
    for (int j = 0; j < HALF; ++j)
      even[j] += tables->basis[m][j] * modes[m * stride];
    if (m + 1 == count)
      break;
    PD_UNROLL_LINE
    for (int j = 1; j < HALF; ++j)
      odd[j] += tables->basis[m + 1][j] * modes[(m + 1) * stride];
  }
  values[CENTRE * stride] = even[0];
  PD_UNROLL_LINE
  for (int j = 1; j < HALF; ++j) {
    values[(CENTRE + j) * stride] = count > 1 ? even[j] + odd[j] : even[j];
    values[(CENTRE - j) * stride] = count > 1 ? even[j] - odd[j] : even[j];
  }
}

/* From modes to nodes along one axis; the axes after it are at the nodes already. */
PD_INLINE void evaluate_axis(const node_tables *restrict tables, int degree, int axis,
                             const vec *restrict modes, vec *restrict values) {
  const int stride = PD_POWER(LINE, LAST - axis);
  PD_FOR_MODES (axis, degree, mx, my, mz) {
    const int count = degree + 1 - mx - my;
    PD_UNROLL_NODES
    for (int i = 0; i < stride; ++i) {
      evaluate_line(tables, count, stride, modes + i, values + i);
      if (MAPPED && degree == DEGREE) /* the constrained field has its volume in it already */
        evaluate_outermost(tables, axis, count, stride, modes + i, values + i);
    }
    modes += count * stride;
    values += LINE * stride;
  }
}

PD_INLINE void evaluate_variable(const node_tables *restrict tables, int degree,
                                 const vec *restrict modes, vec *restrict values) {
  vec along_z[DIM > 2 ? PD_MODE_COUNT(2, DEGREE + 1) * LINE : 1];
  vec along_y[DIM > 1 ? (DEGREE + 2) * NODES / LINE : 1];
  if (DIM > 2)
    evaluate_axis(tables, degree, 2, modes, along_z);
  if (DIM > 1)
    evaluate_axis(tables, degree, 1, DIM > 2 ? along_z : modes, along_y);
  evaluate_axis(tables, degree, 0, DIM > 1 ? along_y : modes, values);
}

PD_NOINLINE void step3_evaluate_points(const node_tables *restrict tables,
                                       const polynomials *restrict cell,
                                       node_values *restrict nodes) {
  for (int f = 0; f < PD_VARIABLES - DIM; ++f) {
    const int v = f < PD_FIELD ? f : f + DIM;
    vec modes[MODES];
    PD_UNROLL
    for (int m = 0; m < MODES * MAPPED; ++m)
      modes[m] = m == 0 ? cell->constant[v * MAPPED] : cell->bundle[f * MODES + m];
    evaluate_variable(tables, DEGREE, MAPPED ? modes : cell->bundle + f * MODES, nodes->u[v]);
  }
  for (int d = 0; d < DIM; ++d)
    evaluate_variable(tables, DEGREE + 1, cell->field[d],
                      MAPPED ? nodes->stored_field[d] : nodes->u[PD_FIELD + d]);
}

PD_INLINE void node_state(const node_values *nodes, int n, vec *u) {
  PD_UNROLL_LINE
  for (int v = 0; v < PD_VARIABLES; ++v)
    u[v] = nodes->u[v][n];
}

/* Derives what the limiter and the fluxes need from the conserved values. */
PD_NOINLINE void measure_nodes(node_values *restrict nodes) {
  vec least_density = splat(__builtin_inf());
  vec least_internal = least_density;
  for (int n = 0; n < NODES; ++n) {
    vec u[PD_VARIABLES];
    node_state(nodes, n, u);
    const vec inverse = 1 / u[PD_DENSITY];
    const vec magnetic = 0.5 * dot(u + PD_FIELD, u + PD_FIELD);
    const vec internal =
        (u[PD_ENERGY] - magnetic) - 0.5 * dot(u + PD_MOMENTUM, u + PD_MOMENTUM) * inverse;
    nodes->inverse_density[n] = inverse;
    nodes->magnetic[n] = magnetic;
    nodes->internal[n] = internal;
    least_density = lesser(least_density, u[PD_DENSITY]);
    least_internal = lesser(internal, least_internal);
  }
  nodes->least_density = least_density;
  nodes->least_internal = least_internal;
}

/* mean + scale (value - mean) in the lanes that are limited. The others keep their bits. */
PD_INLINE void scale_about(mask limited, vec mean, vec scale, int count, vec *values) {
  for (int n = 0; n < count; ++n)
    values[n] = pick(limited, mean + scale * (values[n] - mean), values[n]);
}

/* The least internal energy that a limited point keeps. It is relative, so that units do not
 * matter, and stays clear of the round-off in the total energy. */
PD_INLINE vec internal_margin(const vec *mean, vec internal) {
  return lesser(internal, greater(1e-13 * internal, 1e-15 * mean[PD_ENERGY]));
}

#endif
