#include "boundary/mapped_ghost.h"

#include "boundary/outflow.h"
#include "state/mapped_cell.h"

#include <math.h>

/* Of the coefficient like c, but of degree 0 along an axis. */
static int flattened(const pd_layout *layout, int c, int axis) {
  const pd_coefficient *const own = layout->coefficient + c;
  const int dimension = layout->dimension;
  const int component = own->variable - PD_FIELD;
  int m[3] = {own->degree[0], own->degree[1], own->degree[2]};
  m[axis] = 0;
  if (own->role == PD_FACE_MOMENT)
    return pd_face_at(dimension, layout->degree, component) +
           pd_face_index(dimension, layout->degree, component, m[0], m[1], m[2]);
  return pd_inner_at(dimension, layout->degree, component) +
         pd_mode_index(dimension, layout->degree - 2, m[0], m[1], m[2]);
}

void pd_ghost_follow_areas(const posdiv_state *state, int axis, int side, const int *slot) {
  const pd_layout *const layout = &state->layout;
  int inside[3] = {slot[0], slot[1], slot[2]};
  inside[axis] += 1 - 2 * side;
  const pd_cell_metric *const own = pd_metric_at(layout, PD_PRIMAL, axis, slot[axis]);
  const pd_cell_metric *const its = pd_metric_at(layout, PD_PRIMAL, axis, inside[axis]);
  for (int d = 0; d < pd_dimension(layout); ++d) {
    const int first = pd_face_at(layout->dimension, layout->degree, d);
    const int average = pd_average_at(layout->dimension, layout->degree, PD_FIELD + d);
    const int end = first + PD_COMPONENT_SIZE(layout->dimension, layout->degree);
    for (int c = first; c < end && d != axis; ++c) {
      const int m = layout->coefficient[c].degree[axis];
      const double entry = own->solver[PD_BY_AREA + d][m][0];
      if (c != average)
        *pd_state_at(state, PD_PRIMAL, slot, c) =
            *pd_state_at(state, PD_PRIMAL, inside, flattened(layout, c, axis)) *
            its->solver[PD_BY_AREA + d][0][0] * (m == 0 ? 1 / entry : entry);
    }
  }
}

/* At degree 2 the average hides a tangential component's cell moment, so the mean of its two faces
 * stands in. */
void pd_mapped_ghost_integrate_normal(const posdiv_state *state, int axis, int side,
                                      const int *slot, double *normal) {
  const pd_layout *const layout = &state->layout;
  const int dimension = pd_dimension(layout);
  const int k = layout->degree;
  double averages[PD_VARIABLES];
  pd_cell_average(state, PD_PRIMAL, slot, averages);
  for (int d = 0; d < dimension; ++d) {
    const int above[3] = {slot[0] + (d == 0), slot[1] + (d == 1), slot[2] + (d == 2)};
    if (d != axis)
      *pd_state_at(state, PD_PRIMAL, slot, pd_average_at(dimension, k, PD_FIELD + d)) =
          0.5 * (*pd_state_at(state, PD_PRIMAL, slot, pd_face_at(dimension, k, d)) +
                 *pd_state_at(state, PD_PRIMAL, above, pd_face_at(dimension, k, d)));
  }
  pd_ghost_integrate_normal(state, axis, side, slot, normal);
  for (int v = PD_FIELD; v < PD_FIELD + dimension; ++v)
    *pd_state_at(state, PD_PRIMAL, slot, pd_average_at(dimension, k, v)) = averages[v];
  pd_cell cell = {{{0}}};
  pd_cell_load(state, PD_PRIMAL, slot, &cell);
  const double *const modes = cell.modes[PD_FIELD + axis];
  PD_FOR_MODES (dimension, k, mx, my, mz)
    normal[pd_mode_index(dimension, k, mx, my, mz)] =
        modes[pd_mode_index(dimension, k + 1, mx, my, mz)];
  normal[0] += pd_mean_beyond_first(layout, PD_PRIMAL, slot, modes);
}

double pd_find_curvature_pull(const pd_layout *layout, const int *slot, const double *gas,
                              double *pull) {
  const int centre = pd_half_nodes(layout->mesh, layout->degree) - 1;
  const double *const velocity = gas + PD_MOMENTUM;
  const double *const field = gas + PD_FIELD;
  double largest = 0;
  pull[0] = pull[1] = pull[2] = 0;
  for (int axis = 0; axis < pd_dimension(layout) && axis < 2; ++axis) {
    double curvature = 1;
    for (int d = 0; d <= axis; ++d) {
      const pd_cell_metric *const metric = pd_metric_at(layout, PD_PRIMAL, d, slot[d]);
      curvature *= (d == axis ? metric->bend[centre] : metric->area[axis][centre]) / metric->size;
    }
    largest = fmax(largest, fabs(curvature));
    for (int c = axis + 1; c < 3; ++c) {
      if (!pd_bends(layout->mesh->coordinates, axis, c))
        continue;
      pull[axis] += curvature * (velocity[c] * velocity[c] - field[c] * field[c] / gas[PD_DENSITY]);
      pull[c] -=
          curvature * (velocity[axis] * velocity[c] - field[axis] * field[c] / gas[PD_DENSITY]);
    }
  }
  return largest;
}
