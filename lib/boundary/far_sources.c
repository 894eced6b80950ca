#include "boundary/far_sources.h"

#include "boundary/mapped_ghost.h"
#include "core/error.h"
#include "state/ranges.h"
#include "terms/rotation.h"
#include "terms/source_flow.h"

#include <string.h>

/* Gas counts as held up if this share of its weight was. The rest is truncation error. */
static const double HELD_UP = 0.9;

/* The gas outside has the last cell's. */
static void find_fractions(const void *context, size_t first, size_t count, double *fractions) {
  (void)first;
  const pd_edge_cell *const edge = context;
  for (int s = 0; s < edge->state->layout.scalars; ++s) {
    const double *const range = pd_range_of(edge->state, s);
    const double fraction = pd_cell_fraction(edge->state, PD_PRIMAL, edge->slot, s);
    for (size_t i = 0; i < count; ++i)
      *fractions++ = fmin(fmax(fraction, range[0]), range[1]);
  }
}

/* The last cell's centre, then its inner face's, as a batch of `count` points. */
static pd_source_batch batch_at(const pd_edge_cell *edge, size_t count, double *points) {
  const posdiv_mesh *const mesh = edge->state->mesh;
  memset(points, 0, 3 * count * sizeof *points);
  for (int d = 0; d < mesh->dimension; ++d)
    for (size_t i = 0; i < count; ++i)
      points[(size_t)d * count + i] = pd_image_coordinate(
          mesh, &edge->image, d, d == edge->axis && i > 0 ? -edge->outwards : 0);
  const pd_fractions fractions = {mesh->scalars, find_fractions, edge, 0};
  return (pd_source_batch){edge->sources, &edge->state->gas, mesh->dimension,  count,
                           points,        fractions,         mesh->coordinates};
}

static void reflect(const pd_edge_cell *edge, size_t count, double *gas) {
  pd_image_reflect(edge->state->mesh, &edge->image, 1, count, 1, gas);
}

posdiv_status pd_heat_far_gas(const pd_edge_cell *edge, double *gas) {
  pd_sources alone = *edge->sources;
  alone.gravity = NULL;
  alone.frame = NULL;
  const double least = 1e-9 * gas[PD_ENERGY];
  double point[3];
  double room[PD_FLOW_ROOM];
  double heated[PD_VARIABLES];
  pd_source_batch batch = batch_at(edge, 1, point);
  batch.sources = &alone;
  memcpy(heated, gas, sizeof heated);
  reflect(edge, 1, heated);
  PD_TRY(pd_follow_sources(&batch, edge->start, edge->elapsed, &least, heated, room));
  reflect(edge, 1, heated);
  if (heated[PD_ENERGY] > least)
    memcpy(gas, heated, sizeof heated);
  return POSDIV_OK;
}

/* A rotating frame's forces count as gravity. `points` are those of the fall. */
static double frame_pull(const pd_edge_cell *edge, const double *points, const double *gas, int c) {
  if (edge->sources->frame == NULL)
    return 0;
  double image[PD_VARIABLES];
  double pull[PD_VARIABLES] = {0};
  memcpy(image, gas, sizeof image);
  reflect(edge, 1, image);
  pull[PD_MOMENTUM + c] =
      pd_frame_acceleration(edge->sources->frame, c,
                            (const double[]){points[0], points[2], points[4]}, image + PD_MOMENTUM);
  reflect(edge, 1, pull);
  return pull[PD_MOMENTUM + c];
}

posdiv_status pd_let_far_gas_fall(const pd_edge_cell *edge, pd_outside_memory *memory,
                                  double *held) {
  double points[3 * 2];
  double pull[PD_VARIABLES * 2] = {0};
  const pd_source_batch batch = batch_at(edge, 2, points);
  if (edge->sources->gravity != NULL)
    PD_TRY(pd_ask_gravity(&batch, edge->start + 0.5 * edge->elapsed, pull + 2 * PD_MOMENTUM));
  reflect(edge, 2, pull);
  for (int i = 0; i < 3 * 2 && edge->pull != NULL; ++i)
    pull[2 * PD_MOMENTUM + i] += edge->pull->at[i / 2][i % 2];
  const double *const g = pull + 2 * PD_MOMENTUM;
  const double strength = hypot(g[0], hypot(g[2], g[4]));
  double fading =
      (hypot(g[1], hypot(g[3], g[5])) - strength) / (0.5 * pd_edge_width(edge, edge->axis));
  for (int c = 0; c < 3; ++c) {
    double turning[3] = {0};
    if (pd_edge_is_curved(edge)) {
      const double curvature =
          pd_find_curvature_pull(&edge->state->layout, edge->slot, memory->far, turning);
      fading = fmax(fading, curvature * fabs(turning[c]));
    }
    const double here = g[2 * c] + frame_pull(edge, points, memory->far, c) + turning[c];
    const double borne = here == 0 ? 0
                         : edge->sources->held_up
                             ? 1
                             : pd_within_unit(memory->support[c] / (HELD_UP * here));
    const double velocity = memory->far[PD_MOMENTUM + c];
    if (velocity * here <= 0 || velocity * velocity * fading < 2 * here * here) {
      memory->far[PD_MOMENTUM + c] += (1 - borne) * here * edge->elapsed;
      memory->near[PD_MOMENTUM + c] += (1 - borne) * here * edge->elapsed;
    }
    if (c == edge->axis)
      *held = borne * here * edge->outwards;
  }
  return POSDIV_OK;
}
