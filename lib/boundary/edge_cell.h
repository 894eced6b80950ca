/* A cell on an outflow side, while the gas beyond it is brought up to date. */
#ifndef PD_BOUNDARY_EDGE_CELL_H
#define PD_BOUNDARY_EDGE_CELL_H

#include "block/image.h"
#include "block/metric.h"
#include "state/state.h"
#include "terms/sources.h"

#include <math.h>

typedef struct {
  const posdiv_state *state;
  const pd_sources *sources;
  int axis;
  int outwards;
  double start; /* the time of the last update */
  double elapsed;
  int slot[3]; /* of the last cell */
  pd_image image;
  const pd_side_pull *pull; /* NULL without self-gravity */
} pd_edge_cell;

static inline double pd_within_unit(double value) {
  return fmin(fmax(value, 0), 1);
}

static inline double pd_edge_width(const pd_edge_cell *edge, int axis) {
  return pd_cell_width(&edge->state->layout, edge->slot, axis);
}

static inline bool pd_edge_is_curved(const pd_edge_cell *edge) {
  return edge->state->mesh->coordinates != POSDIV_CARTESIAN;
}

#endif
