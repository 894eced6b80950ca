/* The integrals of step 6, from node values of donors to modes of targets, one axis at a time.
 *
 * Along an axis each donor feeds the target above it and the one below. The share for the one
 * above waits in `carry` until the next donor adds its own, so the later axes work on sums that
 * already belong to targets. Each sum has two terms, and so no order to depend on.
 *
 * A pass has a value array and a flux array for each axis still to come. It merges its own axis's
 * flux into the values and projects the other fluxes.
 *
 * Along its own axis a constrained component has, in place of mode 0, the value on the target's
 * lower face, and in place of mode m >= 2 the cell moment m - 2. Mode 1 is its auxiliary average.
 * Total degree <= k then selects exactly the stored moments. */
#ifndef PD_KERNELS_TRANSFER_H
#define PD_KERNELS_TRANSFER_H

#include "kernels/instance.h"

/* One array of one variable once `done` axes are transferred, and all its arrays. */
#define ARRAY_SIZE(done) (PD_MODE_COUNT(done, DEGREE) * PD_POWER(LINE, DIM - (done)))
#define PASS_SIZE(done) ((DIM + 1 - (done)) * ARRAY_SIZE(done))

typedef struct {
  vec even[HALF];
  vec odd[HALF];
} folded;

typedef struct {
  folded value[DEGREE + 1];
  folded flux[DIM][DEGREE + 1]; /* times tau / dx */
} transfer_tables;

static void spread_transfer_tables(const pd_job *job, transfer_tables *tables) {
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

PD_INLINE void fold(const vec *line, int stride, folded *sums) {
  sums->even[0] = line[CENTRE * stride];
  PD_UNROLL_LINE
  for (int j = 1; j < HALF; ++j) {
    sums->even[j] = line[(CENTRE + j) * stride] + line[(CENTRE - j) * stride];
    sums->odd[j] = line[(CENTRE + j) * stride] - line[(CENTRE - j) * stride];
  }
}

/* The last axis lies along the lanes, where merging is left to the update. */
PD_INLINE void hand_over(int axis, vec for_above, vec for_below, vec *restrict carry,
                         vec *restrict merged) {
  *merged = axis == LAST ? for_below : *carry + for_below;
  *carry = for_above;
}

/* Mode m of both targets. `odd_mode` is m's parity, given apart so that it is always a constant. */
PD_INLINE void transfer_mode(const transfer_tables *restrict tables, int axis, int m, bool odd_mode,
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
      if (!odd_mode && m == 0)
        break;
      shared += of_flux->odd[j] * flux->odd[j];
      opposed += of_flux->even[j] * flux->even[j];
    }
  }
  hand_over(axis, shared + opposed, odd_mode ? opposed - shared : shared - opposed, carry, merged);
}

/* Modes 0 to count - 1 from a line of values and, unless it is NULL, one of fluxes. */
PD_INLINE void transfer_line(const transfer_tables *restrict tables, int axis, bool own_axis,
                             int count, const vec *restrict values, const vec *restrict flux,
                             bool with_flux, vec *restrict carry, vec *restrict merged) {
  const int stride = PD_POWER(LINE, LAST - axis);
  folded value_sums;
  folded flux_sums;
  const folded *const fluxes = with_flux ? &flux_sums : NULL;
  fold(values, stride, &value_sums);
  if (with_flux)
    fold(flux, stride, &flux_sums);
  if (own_axis) {
    hand_over(axis, value_sums.even[0], splat(0), carry, merged);
    if (DEGREE % 2 == 1 && count > 1)
      transfer_mode(tables, axis, 0, false, &value_sums, NULL, carry + stride, merged + stride);
    carry += 2 * stride;
    merged += 2 * stride;
    count -= 2;
  }
  PD_UNROLL
  for (int m = 0; m < count; m += 2) {
    transfer_mode(tables, axis, m, false, &value_sums, fluxes, carry + m * stride,
                  merged + m * stride);
    if (m + 1 < count)
      transfer_mode(tables, axis, m + 1, true, &value_sums, fluxes, carry + (m + 1) * stride,
                    merged + (m + 1) * stride);
  }
}

/* One array of one variable. `normal` is a constrained component's axis, and else -1. */
PD_INLINE void transfer_array(const transfer_tables *restrict tables, int axis, int normal,
                              const vec *restrict values, const vec *restrict flux, bool with_flux,
                              vec *restrict carry, vec *restrict merged) {
  const int stride = PD_POWER(LINE, LAST - axis);
  int in = 0;
  int out = 0;
  PD_FOR_MODES (axis, DEGREE, mx, my, mz) {
    const int count = DEGREE + 1 - mx - my;
    const bool auxiliary = normal >= 0 && normal < axis && pd_along(normal, mx, my, mz) == 1;
    if (!auxiliary || (DEGREE % 2 == 1 && mx + my == 1)) {
      PD_UNROLL_NODES
      for (int i = 0; i < stride; ++i)
        transfer_line(tables, axis, normal == axis, auxiliary ? 1 : count, values + in + i,
                      flux + in + i, with_flux, carry + out + i, merged + out + i);
    }
    in += LINE * stride;
    out += count * stride;
  }
}

/* All arrays of one variable. Its fluxes, from that of this axis on, lie `apart` apart. */
PD_INLINE void transfer_axis(const transfer_tables *restrict tables, int axis, int normal,
                             const vec *restrict values, const vec *restrict fluxes, int apart,
                             vec *restrict carry, vec *restrict merged) {
  const int out = ARRAY_SIZE(axis + 1);
  transfer_array(tables, axis, normal, values, fluxes, normal != axis, carry, merged);
  PD_UNROLL_NODES
  for (int later = 1; later < DIM - axis; ++later)
    if (axis + later != normal)
      transfer_array(tables, axis, normal, fluxes + later * apart, fluxes, false,
                     carry + later * out, merged + later * out);
}

/* A value for each quadrant that goes to the targets' means alone. */
PD_INLINE void transfer_quadrants(int axis, const vec *restrict values, vec *restrict carry,
                                  vec *restrict merged) {
  const int half = QUADRANTS >> (axis + 1);
  for (int q = 0; q < half; ++q)
    hand_over(axis, values[half + q], values[q], carry + q, merged + q);
}

#endif
