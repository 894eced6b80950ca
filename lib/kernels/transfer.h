/* The integrals of step 6, from node values of donors to modes of targets, one axis at a time.
 *
 * Along an axis each donor feeds the target above it and the one below. The share for the one
 * above waits in `carry` until the next donor adds its own, so the later axes work on sums that
 * already belong to targets. Each sum has two terms, and so no order to depend on.
 *
 * A pass has a value array and a flux array for each axis still to come. It merges its own axis's
 * flux into the values and projects the other fluxes.
 *
 * Along its own axis a constrained component has, in step of mode 0, the value on the target's
 * lower face, and in step of mode m >= 2 the cell moment m - 2. Mode 1 is its auxiliary average.
 * Total degree <= k then selects exactly the stored moments. */
#ifndef PD_KERNELS_TRANSFER_H
#define PD_KERNELS_TRANSFER_H

#include "kernels/metric.h"

/* The modes along the axes before `axis`, each of which has a line of nodes in a pass. */
#define LINES(axis) PD_MODE_COUNT(axis, DEGREE)

/* What a pass along an axis gives for one node of the later axes, and so also what it carries. */
#define PASS_SIZE(axis) ((DIM - (axis)) * LINES((axis) + 1))

typedef struct {
  vec even[HALF];
  vec odd[HALF];
} folded;

/* The mode that stands for the angular momentum in a mapped donor's gifts; see block/metric.h. */
enum { ANGULAR = DEGREE + 1, GIFTS = MAPPED ? (1 + DIM) * (ANGULAR + 1) * 2 * LINE : 1 };

typedef struct {
  vec half_mean[HALF];
  folded value[DEGREE + 1];
  folded flux[DIM][DEGREE + 1]; /* times tau / dx */
  /* Those of the fluxes are times tau along x. In 1D the fluxes are instead. */
  vec gifts[DIM > 2 ? 2 : 1][GIFTS];
  const vec *last_gifts;
} transfer_tables;

static void spread_transfer_tables(const pd_job *job, transfer_tables *tables) {
  for (int j = 0; j < HALF; ++j)
    tables->half_mean[j] = splat(job->rule->weight[j] / 2);
  for (int m = 0; m <= DEGREE; ++m) {
    for (int j = 0; j < HALF; ++j) {
      tables->value[m].even[j] = splat(job->rule->value[m].even[j]);
      tables->value[m].odd[j] = splat(job->rule->value[m].odd[j]);
      for (int d = 0; d < DIM; ++d) {
        const double scale = job->tau / job->mesh->spacing[d];
        tables->flux[d][m].even[j] = splat(scale * job->rule->flux[m].even[j]);
        tables->flux[d][m].odd[j] = splat(scale * job->rule->flux[m].odd[j]);
      }
    }
  }
}

/* How many steps give anything to a mode. */
PD_INLINE int steps_for(int m, bool own_flux) {
  return own_flux && (m == 0 || m == ANGULAR) ? 1 : m == 0 ? HALF : LINE;
}

PD_INLINE int node_at(int side, int step) {
  return CENTRE + pd_node_towards(CENTRE, side, step);
}

PD_INLINE const vec *gifts_for(const transfer_tables *tables, int axis, int array, int side,
                               int m) {
  return (axis == LAST ? tables->last_gifts : tables->gifts[axis]) +
         pd_gift_at(DEGREE, LINE, array, side, m, 0) * MAPPED;
}

PD_INLINE void load_gifts(const geometry *cells, int axis, double tau, transfer_tables *tables) {
  if (axis == LAST)
    tables->last_gifts = (const vec *)cells->first[LAST] + METRIC_AT(gift) / sizeof(double);
  PD_UNROLL_LINE
  for (int i = 0; i < GIFTS * MAPPED; ++i) {
    const int array = i / ((ANGULAR + 1) * 2 * LINE);
    if ((array > 0 && array <= axis) ||
        i % LINE >= steps_for(i / (2 * LINE) % (ANGULAR + 1), array == 1 + axis))
      continue;
    if (axis < LAST)
      tables->gifts[axis][i] = METRIC(cells, axis, gift[i]) * (axis == 0 && array > 0 ? tau : 1);
    else if (DIM == 1 && i % LINE % 2 == 0)
      __builtin_prefetch(tables->last_gifts + cells->ahead + i);
  }
}

PD_INLINE void fold(const vec *line, folded *sums) {
  sums->even[0] = line[CENTRE];
  PD_UNROLL_LINE
  for (int j = 1; j < HALF; ++j) {
    sums->even[j] = line[CENTRE + j] + line[CENTRE - j];
    sums->odd[j] = line[CENTRE + j] - line[CENTRE - j];
  }
}

/* The last axis lies along the lanes, where merging is left to the update. */
PD_INLINE void hand_over(int axis, vec for_above, vec for_below, vec *restrict carry,
                         vec *restrict merged) {
  *merged = axis == LAST ? for_below : *carry + for_below;
  *carry = for_above;
}

/* The means of both targets: each takes its half of the line, and the flux, unless NULL, on their
 * shared face. */
PD_INLINE void share_line(const transfer_tables *restrict tables, int axis, const vec *values,
                          const vec *flux, vec *restrict for_above, vec *restrict for_below) {
  *for_above = PD_RULE == PD_RULE_RADAU ? tables->half_mean[0] * values[CENTRE] : splat(0);
  *for_below = *for_above;
  PD_UNROLL_LINE
  for (int j = 1; j < HALF; ++j) {
    *for_above += tables->half_mean[j] * values[CENTRE + j];
    *for_below += tables->half_mean[j] * values[CENTRE - j];
  }
  if (flux != NULL) {
    *for_above += tables->flux[axis][0].even[0] * *flux;
    *for_below -= tables->flux[axis][0].even[0] * *flux;
  }
}

PD_INLINE void transfer_mean(const transfer_tables *restrict tables, int axis, const vec *values,
                             const vec *flux, vec *restrict carry, vec *restrict merged) {
  vec for_above;
  vec for_below;
  share_line(tables, axis, values, flux == NULL ? NULL : flux + CENTRE, &for_above, &for_below);
  hand_over(axis, for_above, for_below, carry, merged);
}

/* Mode m > 0 of both targets. */
PD_INLINE void transfer_mode(const transfer_tables *restrict tables, int axis, int m,
                             const folded *values, const folded *flux, vec *restrict carry,
                             vec *restrict merged) {
  const folded *const of_value = &tables->value[m];
  const folded *const of_flux = &tables->flux[axis][m];
  vec shared = of_value->even[1] * values->even[1];
  vec opposed = of_value->odd[1] * values->odd[1];
  if (PD_RULE == PD_RULE_RADAU)
    shared += of_value->even[0] * values->even[0];
  PD_UNROLL_LINE
  for (int j = 2; j < HALF; ++j) {
    shared += of_value->even[j] * values->even[j];
    opposed += of_value->odd[j] * values->odd[j];
  }
  if (flux != NULL) {
    opposed += of_flux->even[0] * flux->even[0];
    PD_UNROLL_LINE
    for (int j = 1; j < HALF; ++j) {
      shared += of_flux->odd[j] * flux->odd[j];
      opposed += of_flux->even[j] * flux->even[j];
    }
  }
  hand_over(axis, shared + opposed, m % 2 == 1 ? opposed - shared : shared - opposed, carry,
            merged);
}

/* One array of one variable in a pass. */
typedef struct {
  int axis;
  int normal; /* a constrained component's axis, and else -1 */
  int array;  /* 0 for the values, and 1 + d for the fluxes along a later axis d */
  bool with_flux;
  bool with_top; /* the modes of total degree k are needed */
} pass;

/* What a mapped donor's line gives to mode m of the target on a side. */
PD_INLINE vec give(const transfer_tables *restrict tables, pass along, int side, int m,
                   const vec *restrict values, const vec *restrict flux) {
  const vec *const of_value = gifts_for(tables, along.axis, along.array, side, m);
  const vec *const of_flux = gifts_for(tables, along.axis, 1 + along.axis, side, m);
  vec sum = of_value[0] * values[CENTRE];
  PD_UNROLL_LINE
  for (int step = 1; step < LINE; ++step)
    if (step < steps_for(m, false))
      sum += of_value[step] * values[node_at(side, step)];
  PD_UNROLL_LINE
  for (int step = 0; step < LINE; ++step)
    if (along.with_flux && step < steps_for(m, true))
      sum += of_flux[step] * flux[node_at(side, step)];
  return sum;
}

/* Modes 0 to count - 1 from a line of values and one of fluxes. They go to the same node of as many
 * lines along the next axis. */
PD_INLINE void transfer_line(const transfer_tables *restrict tables, pass along, int count,
                             const vec *restrict values, const vec *restrict flux,
                             vec *restrict carry, vec *restrict merged) {
  const int axis = along.axis;
  const int stride = axis == LAST ? 1 : LINE;
  folded value_sums;
  folded flux_sums;
  fold(values, &value_sums);
  if (along.with_flux)
    fold(flux, &flux_sums);
  PD_UNROLL_LINE
  for (int i = 0; i < count; ++i) {
    const int m = along.normal == axis && i > 1 ? i - 2 : along.normal == axis ? 0 : i;
    if ((i == count - 1 && !along.with_top) || (along.normal == axis && i == 1 && DEGREE % 2 == 0))
      continue;
    if (along.normal == axis && i == 0)
      hand_over(axis, values[CENTRE], splat(0), carry, merged);
    else if (MAPPED && along.normal < 0)
      hand_over(axis, give(tables, along, 1, m, values, flux),
                give(tables, along, 0, m, values, flux), carry + i, merged + i * stride);
    else if (m == 0)
      transfer_mean(tables, axis, values, along.with_flux ? flux : NULL, carry + i,
                    merged + i * stride);
    else
      transfer_mode(tables, axis, m, &value_sums, along.with_flux ? &flux_sums : NULL, carry + i,
                    merged + i * stride);
  }
}

PD_INLINE void transfer_array(const transfer_tables *restrict tables, pass along,
                              const vec *restrict values, const vec *restrict flux,
                              vec *restrict carry, vec *restrict merged) {
  int in = 0;
  int out = 0;
  PD_FOR_MODES (along.axis, DEGREE, mx, my, mz) {
    const int count = DEGREE + 1 - mx - my;
    const bool auxiliary =
        along.normal >= 0 && along.normal < along.axis && pd_along(along.normal, mx, my, 0) == 1;
    pass line = along;
    line.with_top = along.with_top || (auxiliary && count > 1);
    if (!auxiliary || (DEGREE % 2 == 1 && mx + my == 1))
      transfer_line(tables, line, auxiliary ? 1 : count, values + in, flux + in, carry + out,
                    merged + out * (along.axis == LAST ? 1 : LINE));
    in += LINE;
    out += count;
  }
}

/* One variable's pass, at the nodes `node` of the later axes. Its arrays are [array][line][node]:
 * the values, then the fluxes from that of this axis on. A flux off its axis's centre reaches only
 * the modes that vary along that axis, so it needs one degree less along the others. */
PD_INLINE void transfer_axis(const transfer_tables *restrict tables, int axis, int normal,
                             const int *node, const vec *restrict arrays, vec *restrict carry,
                             vec *restrict merged) {
  const int in = LINES(axis) * LINE;
  const int out = LINES(axis + 1);
  transfer_array(tables, (pass){axis, normal, 0, normal != axis, true}, arrays, arrays + in, carry,
                 merged);
  PD_UNROLL_LINE
  for (int later = 1; later < DIM - axis; ++later)
    if (axis + later != normal)
      transfer_array(
          tables, (pass){axis, normal, 1 + axis + later, false, node[axis + later] == CENTRE},
          arrays + (1 + later) * in, arrays, carry + later * out, merged + later * out * LINE);
}

/* A value for each quadrant that goes to the targets' means alone. */
PD_INLINE void transfer_quadrants(int axis, const vec *restrict values, vec *restrict carry,
                                  vec *restrict merged) {
  const int half = QUADRANTS >> (axis + 1);
  for (int q = 0; q < half; ++q)
    hand_over(axis, values[half + q], values[q], carry + q, merged + q);
}

#endif
