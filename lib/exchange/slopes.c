#include "exchange/slopes.h"

#include "exchange/arrays.h"
#include "exchange/start.h"

#include <math.h>

/* One quantity's slope along one axis. As a Legendre mode it is half the change over a cell. */
typedef struct {
  pd_box box;
  int axis;
  int mean;
  int slope;
} profile;

static double minmod(double a, double b) {
  return a > 0 && b > 0 ? fmin(a, b) : a < 0 && b < 0 ? fmax(a, b) : 0;
}

static double at(const posdiv_state *draft, const int *slot, int axis, int step, int coefficient) {
  int beside[3] = {slot[0], slot[1], slot[2]};
  beside[axis] += step;
  return *pd_state_at(draft, PD_PRIMAL, beside, coefficient);
}

double pd_limited_slope(double below, double above) {
  return minmod(0.25 * (below + above), minmod(below, above));
}

bool pd_side_is_open(const posdiv_mesh *mesh, int axis, int side) {
  const pd_side *const described = &mesh->side[axis][side];
  return described->boundary == POSDIV_OUTFLOW || described->boundary == POSDIV_SHEARING ||
         described->inflow != NULL;
}

/* Of a block. */
static bool is_open(const pd_layout *layout, int axis, int side) {
  return layout->at_boundary[axis][side] && pd_side_is_open(layout->mesh, axis, side);
}

static void set_central(posdiv_state *draft, const profile *line) {
  pd_box box = line->box;
  box.begin[line->axis] += is_open(&draft->layout, line->axis, 0);
  box.end[line->axis] -= is_open(&draft->layout, line->axis, 1);
  PD_FOR_BOX (box, slot) {
    const double own = at(draft, slot, line->axis, 0, line->mean);
    const double below = own - at(draft, slot, line->axis, -1, line->mean);
    const double above = at(draft, slot, line->axis, 1, line->mean) - own;
    *pd_state_at(draft, PD_PRIMAL, slot, line->slope) = pd_limited_slope(below, above);
  }
}

/* At an open side: the inward difference, limited by the neighbour's central slope. */
static void set_one_sided(posdiv_state *draft, const profile *line, int side) {
  const int axis = line->axis;
  if (!is_open(&draft->layout, axis, side))
    return;
  const int inwards = 1 - 2 * side;
  pd_box edge = line->box;
  edge.begin[axis] = side == 0 ? edge.begin[axis] : edge.end[axis] - 1;
  edge.end[axis] = edge.begin[axis] + 1;
  PD_FOR_BOX (edge, slot) {
    const double change = inwards * (at(draft, slot, axis, inwards, line->mean) -
                                     at(draft, slot, axis, 0, line->mean));
    *pd_state_at(draft, PD_PRIMAL, slot, line->slope) =
        minmod(0.5 * change, at(draft, slot, axis, inwards, line->slope));
  }
}

/* Of the variables from `first` up to `end`; a constrained one's are those of its faces. */
static int list_profiles(const pd_layout *layout, int first, int end, profile *lines) {
  int count = 0;
  for (int v = first; v < end; ++v) {
    const int d = v - PD_FIELD;
    for (int axis = 0; axis < layout->dimension; ++axis) {
      if (!pd_constrained(layout->dimension, v))
        lines[count++] = (profile){pd_cell_box(layout, PD_PRIMAL), axis,
                                   pd_fluid_at(layout->dimension, layout->degree, v),
                                   pd_fluid_slope_at(layout, v, axis)};
      else if (axis != d)
        lines[count++] = (profile){pd_array_shape_of(layout, d, NULL).box, axis,
                                   pd_face_at(layout->dimension, layout->degree, d),
                                   pd_face_slope_at(layout, d, axis)};
    }
  }
  return count;
}

static void keep_positive(const posdiv_state *draft, int variable) {
  const pd_layout *const layout = &draft->layout;
  const pd_box cells = pd_cell_box(layout, PD_PRIMAL);
  PD_FOR_BOX (cells, slot) {
    double fall = 0;
    for (int d = 0; d < layout->dimension; ++d)
      fall += fabs(at(draft, slot, 0, 0, pd_fluid_slope_at(layout, variable, d)));
    const double allowed =
        PD_STEEPEST *
        at(draft, slot, 0, 0, pd_fluid_at(layout->dimension, layout->degree, variable));
    for (int d = 0; d < layout->dimension && fall > allowed; ++d)
      *pd_state_at(draft, PD_PRIMAL, slot, pd_fluid_slope_at(layout, variable, d)) *=
          allowed / fall;
  }
}

void pd_set_slopes(posdiv_state *draft, int first, int end) {
  profile lines[PD_MAX_VARIABLES * 3];
  for (int b = 0; b < draft->mesh->block_count; ++b)
    for (int i = list_profiles(&pd_part(draft, b)->layout, first, end, lines) - 1; i >= 0; --i)
      set_central(pd_part(draft, b), &lines[i]);
  pd_unify_faces(draft);
  for (int b = 0; b < draft->mesh->block_count; ++b) {
    posdiv_state *const part = pd_part(draft, b);
    const int count = list_profiles(&part->layout, first, end, lines);
    for (int i = 0; i < 2 * count; ++i)
      set_one_sided(part, &lines[i / 2], i % 2);
    for (int v = first; v < end; ++v)
      if (v == PD_DENSITY || v == PD_ENERGY)
        keep_positive(part, v);
  }
}
