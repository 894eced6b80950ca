/* Limited slopes for a draft whose primal slots, ghosts included, hold only means. The results do
 * not depend on the partition. Setting them is collective. */
#ifndef PD_EXCHANGE_SLOPES_H
#define PD_EXCHANGE_SLOPES_H

#include "state/state.h"

/* Positions in a record: of a fluid variable's slope along an axis, and of a face's. Along its own
 * normal a face has no slope, and that gives its mean. */
static inline int pd_fluid_slope_at(const pd_layout *layout, int variable, int axis) {
  return pd_fluid_at(layout->dimension, layout->degree, variable) +
         pd_mode_index(layout->dimension, layout->degree, axis == 0, axis == 1, axis == 2);
}

static inline int pd_face_slope_at(const pd_layout *layout, int normal, int axis) {
  return pd_face_at(layout->dimension, layout->degree, normal) +
         pd_face_index(layout->dimension, layout->degree, normal, axis == 0, axis == 1, axis == 2);
}

/* The share of a density or heat that its higher modes may take away at a cell's corner. */
#define PD_STEEPEST 0.9

/* Whether nothing is known beyond a side of the domain. */
bool pd_side_is_open(const posdiv_mesh *mesh, int axis, int side);

/* Van Leer's monotonised central slope, as a mode, from the differences to both neighbours. */
double pd_limited_slope(double below, double above);

/* Of the variables from `first` up to `end`, on cells or faces. Density and energy stay positive.
 */
void pd_set_slopes(posdiv_state *draft, int first, int end);

#endif
