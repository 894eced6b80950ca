#include "exchange/smooth.h"

#include "exchange/arrays.h"
#include "exchange/slopes.h"
#include "exchange/start.h"

#include <math.h>

/* The largest third difference of smooth data, over their first or second. A sine passes from ten
 * cells a wavelength on. Beside a jump the ratio is 2 or more. */
static const double ROUGHEST = 0.5;

/* Of the mean: the round-off of uniform data. */
static const double NOISE = 1e-12;

/* The mode with degree 1 along each of two axes, or 2 if they are one. -1 stands for no axis. A
 * constrained variable's modes are those of its faces. */
static double *mode_at(const posdiv_state *state, const int *slot, int variable, int a, int b) {
  const int dimension = state->layout.dimension;
  const int k = state->layout.degree;
  const int m[3] = {(a == 0) + (b == 0), (a == 1) + (b == 1), (a == 2) + (b == 2)};
  return pd_state_at(state, PD_PRIMAL, slot,
                     pd_constrained(dimension, variable)
                         ? pd_face_at(dimension, k, variable - PD_FIELD) +
                               pd_face_index(dimension, k, variable - PD_FIELD, m[0], m[1], m[2])
                         : pd_fluid_at(dimension, k, variable) +
                               pd_mode_index(dimension, k, m[0], m[1], m[2]));
}

static double beside(const posdiv_state *state, const int *slot, int axis, int step, int variable,
                     int a, int b) {
  int other[3] = {slot[0], slot[1], slot[2]};
  other[axis] += step;
  return *mode_at(state, other, variable, a, b);
}

static bool varies_along(const pd_layout *layout, int variable, int axis) {
  return axis < layout->dimension && variable != PD_FIELD + axis;
}

static pd_box box_of(const pd_layout *layout, int variable) {
  return pd_array_shape_of(layout,
                           pd_constrained(layout->dimension, variable) ? variable - PD_FIELD
                                                                       : PD_CELL_ARRAY,
                           NULL)
      .box;
}

static void copy_means(const posdiv_state *draft, const posdiv_state *scratch, int v) {
  const pd_box box = box_of(&draft->layout, v);
  PD_FOR_BOX (box, slot)
    *mode_at(scratch, slot, v, -1, -1) = *mode_at(draft, slot, v, -1, -1);
}

/* The first and second differences go where the modes of those degrees would, so that the halos
 * carry and reflect them. */
static void take_differences(const posdiv_state *draft, const posdiv_state *scratch, int v) {
  const pd_box box = box_of(&draft->layout, v);
  PD_FOR_BOX (box, slot) {
    for (int a = 0; a < 3; ++a) {
      if (!varies_along(&draft->layout, v, a))
        continue;
      const double below = beside(scratch, slot, a, -1, v, -1, -1);
      const double above = beside(scratch, slot, a, 1, v, -1, -1);
      *mode_at(scratch, slot, v, a, -1) = 0.5 * (above - below);
      *mode_at(scratch, slot, v, a, a) = (above + below) - 2 * *mode_at(scratch, slot, v, -1, -1);
    }
  }
}

enum { FIRST, SECOND, THIRD_BELOW, THIRD_ABOVE, MIXED /* along each axis */, KINDS = MIXED + 3 };

typedef struct {
  double along[3][KINDS];
} differences;

/* Adds `weight` times a variable's. Fails within two cells of an open side. */
static bool add_differences(const posdiv_state *scratch, const int *slot, int v, double weight,
                            differences *found) {
  const posdiv_mesh *const mesh = scratch->mesh;
  for (int a = 0; a < 3; ++a) {
    if (!varies_along(&scratch->layout, v, a))
      continue;
    const int cell = scratch->layout.first[a] + slot[a] - 1;
    if ((cell < 2 && pd_side_is_open(mesh, a, 0)) ||
        (cell >= mesh->cells[a] - 2 && pd_side_is_open(mesh, a, 1)))
      return false;
    double *const along = found->along[a];
    const double second = *mode_at(scratch, slot, v, a, a);
    along[FIRST] += weight * *mode_at(scratch, slot, v, a, -1);
    along[SECOND] += weight * second;
    along[THIRD_BELOW] += weight * (second - beside(scratch, slot, a, -1, v, a, a));
    along[THIRD_ABOVE] += weight * (beside(scratch, slot, a, 1, v, a, a) - second);
    for (int b = 0; b < 3; ++b)
      if (b != a && varies_along(&scratch->layout, v, b))
        along[MIXED + b] +=
            weight * 0.5 *
            (beside(scratch, slot, b, 1, v, a, -1) - beside(scratch, slot, b, -1, v, a, -1));
  }
  return true;
}

static bool is_smooth(const differences *found, double mean) {
  double low = 0;
  double high = 0;
  for (int a = 0; a < 3; ++a) {
    const double *const along = found->along[a];
    low = fmax(low, fmax(fabs(along[FIRST]), fabs(along[SECOND])));
    high = fmax(high, fmax(fabs(along[THIRD_BELOW]), fabs(along[THIRD_ABOVE])));
  }
  return high <= ROUGHEST * low + NOISE * fabs(mean);
}

/* Of the quartic with the five means. */
static double mode_from(const differences *found, int a, int b) {
  const double *const along = found->along[a];
  if (b < 0)
    return along[FIRST] / 2 - 11 * (along[THIRD_BELOW] + along[THIRD_ABOVE]) / 240;
  if (b == a)
    return along[SECOND] / 12 - (along[THIRD_ABOVE] - along[THIRD_BELOW]) / 112;
  return (along[MIXED + b] + found->along[b][MIXED + a]) / 8;
}

typedef struct {
  int count;
  int axes[9][2];
} mode_list;

static mode_list higher_modes(const pd_layout *layout, int variable) {
  mode_list list = {0};
  for (int a = 0; a < 3; ++a) {
    for (int b = -1; b <= (layout->degree > 1 ? a : -1); ++b) {
      if (!varies_along(layout, variable, a) || (b >= 0 && !varies_along(layout, variable, b)))
        continue;
      list.axes[list.count][0] = a;
      list.axes[list.count++][1] = b;
    }
  }
  return list;
}

/* The momentum is taken in the frame of its cell, and follows the density. */
static double carried_by_density(const posdiv_state *draft, const int *slot, int v) {
  return v >= PD_MOMENTUM && v < PD_FIELD
             ? *mode_at(draft, slot, v, -1, -1) / *mode_at(draft, slot, PD_DENSITY, -1, -1)
             : 0;
}

static bool smooth_slot(const posdiv_state *draft, const posdiv_state *scratch,
                        const mode_list *list, const int *slot, int v) {
  const double speed = carried_by_density(draft, slot, v);
  differences found = {{{0}}};
  if (!add_differences(scratch, slot, v, 1, &found))
    return false;
  if (speed != 0)
    (void)add_differences(scratch, slot, PD_DENSITY, -speed, &found);
  double modes[9];
  double fall = 0;
  for (int i = 0; i < list->count; ++i) {
    modes[i] = mode_from(&found, list->axes[i][0], list->axes[i][1]);
    fall += fabs(modes[i]);
  }
  const double mean = *mode_at(draft, slot, v, -1, -1);
  const bool positive = v == PD_DENSITY || v == PD_ENERGY;
  if (!is_smooth(&found, mean) || (positive && fall > PD_STEEPEST * mean))
    return false;
  for (int i = 0; i < list->count; ++i)
    *mode_at(draft, slot, v, list->axes[i][0], list->axes[i][1]) = modes[i];
  return true;
}

static void smooth_variable(const posdiv_state *draft, const posdiv_state *scratch, int v) {
  const mode_list list = higher_modes(&draft->layout, v);
  const pd_box box = box_of(&draft->layout, v);
  PD_FOR_BOX (box, slot) {
    if (!smooth_slot(draft, scratch, &list, slot, v) && v >= PD_FIELD && v < PD_ENERGY)
      *pd_cell_note(scratch, slot, PD_NOTE_ROUGH) = 1;
    const double speed = carried_by_density(draft, slot, v);
    for (int i = 0; i < list.count && speed != 0; ++i)
      *mode_at(draft, slot, v, list.axes[i][0], list.axes[i][1]) +=
          speed * *mode_at(draft, slot, PD_DENSITY, list.axes[i][0], list.axes[i][1]);
  }
}

static void smooth(const posdiv_state *draft, posdiv_state *scratch, int first, int end) {
  void (*const sweeps[])(const posdiv_state *, const posdiv_state *,
                         int) = {copy_means, take_differences, smooth_variable};
  for (int i = 0; i < 3; ++i) {
    if (i > 0)
      pd_unify_faces(scratch);
    for (int b = 0; b < draft->mesh->block_count; ++b)
      for (int v = first; v < end; ++v)
        sweeps[i](pd_part(draft, b), pd_part(scratch, b), v);
  }
}

void pd_smooth_flow_and_field(const posdiv_state *draft, posdiv_state *scratch) {
  smooth(draft, scratch, PD_DENSITY, PD_ENERGY);
}

void pd_smooth_heat(const posdiv_state *draft, posdiv_state *scratch) {
  smooth(draft, scratch, PD_ENERGY, PD_VARIABLES);
}
