#include "boundary/inflow.h"

#include "boundary/outflow.h"
#include "core/error.h"
#include "state/mapped_cell.h"
#include "state/ranges.h"
#include "state/samples.h"
#include "terms/departure.h"

#include <math.h>
#include <string.h>

typedef struct {
  const posdiv_state *state;
  int axis;
  int side;
  pd_inflow inflow;
} inflow_side;

/* A ghost's centre, then the centres of its lower and upper faces along each axis. */
enum { CENTRES = 7 };

typedef struct {
  size_t count;
  double points[3 * CENTRES];
  double values[PD_MAX_VARIABLES * CENTRES];
  int active[CENTRES];
} centres;

static posdiv_status ask(const inflow_side *where, size_t count, const double *points,
                         double *values, int *active) {
  memset(values, 0, (size_t)where->state->layout.variables * count * sizeof *values);
  for (size_t i = 0; i < count; ++i)
    active[i] = 1;
  const int code =
      where->inflow.call(where->inflow.context, where->state->time, count, points, values, active);
  if (code != 0)
    return PD_FAIL(POSDIV_ERROR_CALLBACK, "the inflow callback of side %s returned %d",
                   pd_side_name(where->axis, where->side), code);
  pd_impose_isothermal(&where->state->gas, count, values, values + PD_ENERGY * count);
  return POSDIV_OK;
}

static posdiv_status ask_samples(const inflow_side *where, const pd_image *image,
                                 pd_samples *samples) {
  const size_t count = (size_t)samples->sampling.count;
  PD_TRY(ask(where, count, samples->points, samples->values, samples->active));
  pd_image_reflect(where->state->mesh, image, samples->sampling.line, count, 1, samples->values);
  return POSDIV_OK;
}

/* A periodic side's two ends are one face, which must get one answer. */
static double face_coordinate(const posdiv_mesh *mesh, const pd_image *image, int d, int end) {
  if (end == 1 && pd_mesh_periodic(mesh, d) && image->cell[d] == mesh->cells[d] - 1)
    return pd_mesh_clamp(mesh, d, pd_mesh_coordinate(mesh, d, 0, -0.5));
  return pd_image_coordinate(mesh, image, d, 2 * end - 1);
}

static posdiv_status ask_centres(const inflow_side *where, const pd_image *image, centres *asked) {
  const posdiv_mesh *const mesh = where->state->mesh;
  *asked = (centres){.count = 1 + 2 * (size_t)mesh->dimension};
  for (int d = 0; d < mesh->dimension; ++d) {
    double *const coordinates = asked->points + (size_t)d * asked->count;
    for (size_t i = 0; i < asked->count; ++i)
      coordinates[i] = d == where->axis ? pd_mesh_coordinate(mesh, d, image->cell[d], 0)
                                        : pd_image_coordinate(mesh, image, d, 0);
    for (int end = 0; end < 2 && d != where->axis; ++end)
      coordinates[1 + 2 * d + end] = face_coordinate(mesh, image, d, end);
  }
  return ask(where, asked->count, asked->points, asked->values, asked->active);
}

/* Bad inflow values are the callback's fault, and no shorter step can mend them. */
static posdiv_status blame_callback(posdiv_status status) {
  return status == POSDIV_ERROR_INADMISSIBLE ? POSDIV_ERROR_CALLBACK : status;
}

static posdiv_status fill_face(const inflow_side *where, const pd_image *image, const int *slot,
                               int d, int end, pd_samples *samples) {
  const posdiv_mesh *const mesh = where->state->mesh;
  const size_t count = (size_t)samples->sampling.count;
  pd_samples_place(mesh, image, where->axis, samples);
  const double coordinate = face_coordinate(mesh, image, d, end);
  for (size_t i = 0; i < count; ++i)
    samples->points[(size_t)d * count + i] = coordinate;
  PD_TRY(ask_samples(where, image, samples));
  double *const field = samples->values + (size_t)(PD_FIELD + d) * count;
  if (pd_mesh_mapped(mesh)) {
    pd_sample_factors factors;
    pd_find_sample_factors(&where->state->layout, slot, &samples->sampling, &factors);
    const pd_factors on_face =
        pd_reflected_factors_at(mesh, d, where->state->layout.first[d] + slot[d] - 1 + end);
    for (int j = 0; j < samples->sampling.line; ++j)
      factors.along[d][j] = on_face;
    pd_weigh_by_area(&factors, d, field);
  }
  double modes[PD_MAX_MODES];
  pd_sampling_project(&samples->sampling, field, modes);
  if (!isfinite(modes[0]))
    return PD_FAIL(POSDIV_ERROR_CALLBACK, "the inflow %s is not finite near %s",
                   pd_variable_name(POSDIV_PRIMITIVE, PD_FIELD + d),
                   pd_point_label(mesh->dimension, samples->points, count).text);
  int face[3] = {slot[0], slot[1], slot[2]};
  face[d] += end;
  pd_cell_store_face(where->state, face, d, modes);
  return POSDIV_OK;
}

static posdiv_status fill_scalars(const posdiv_state *state, const int *slot, const double *shares,
                                  pd_samples *samples) {
  const size_t count = (size_t)samples->sampling.count;
  for (int s = 0; s < state->layout.scalars; ++s) {
    double *const values = samples->values + (size_t)(PD_VARIABLES + s) * count;
    double modes[PD_MAX_MODES];
    PD_TRY(pd_widen_range(state, s, count, values, "inflow's"));
    for (size_t i = 0; i < count; ++i)
      values[i] *= samples->values[i];
    pd_project_samples(&samples->sampling, shares, values, modes);
    pd_cell_store_modes(state, slot, PD_VARIABLES + s, modes);
  }
  return POSDIV_OK;
}

static void weigh_samples(const posdiv_state *state, const int *slot, pd_samples *samples,
                          double *shares) {
  pd_sample_factors factors;
  pd_find_sample_factors(&state->layout, slot, &samples->sampling, &factors);
  pd_find_sample_shares(&factors, shares);
  for (int c = 0; c < state->layout.dimension; ++c)
    pd_weigh_by_area(&factors, c,
                     samples->values + (ptrdiff_t)(PD_FIELD + c) * samples->sampling.count);
}

static posdiv_status fill_cell(const inflow_side *where, const pd_image *image, const int *slot,
                               pd_samples *samples) {
  const posdiv_state *const state = where->state;
  pd_samples_place(state->mesh, image, where->axis, samples);
  PD_TRY(ask_samples(where, image, samples));
  double by_volume[PD_MAX_SAMPLES];
  const double *const shares = pd_mesh_mapped(state->mesh) ? by_volume : NULL;
  if (shares != NULL)
    weigh_samples(state, slot, samples, by_volume);
  PD_TRY(fill_scalars(state, slot, shares, samples));
  pd_cell projection;
  PD_TRY(blame_callback(
      pd_samples_project_fluid(&state->gas, "inflow", shares, samples, &projection)));
  for (int v = 0; v < PD_ENERGY; ++v)
    pd_cell_store_modes(state, slot, v, projection.modes[v]);
  pd_ghost_integrate_normal(state, where->axis, where->side, slot, projection.modes[PD_FIELD]);
  pd_cell_store_modes(state, slot, PD_ENERGY, projection.modes[PD_ENERGY]);
  pd_cell_add_field_energy(state, &samples->sampling, slot);
  if (where->inflow.rest != NULL) {
    const pd_departure at = pd_departure_at(
        &(pd_departures){state, where->inflow.rest, where->inflow.inflowing, 1, PD_PRIMAL}, slot);
    pd_balance_gas(&at, pd_nearness(&at));
  }
  return POSDIV_OK;
}

static posdiv_status fill_ghost(const inflow_side *where, const int *slot, pd_samples *samples) {
  const posdiv_state *const state = where->state;
  const pd_image image = pd_image_of(&state->layout, PD_PRIMAL, slot, where->axis);
  centres asked;
  PD_TRY(ask_centres(where, &image, &asked));
  bool faces_changed = false;
  for (int d = 0; d < state->mesh->dimension; ++d) {
    for (int end = 0; end < 2; ++end) {
      if (d == where->axis || !asked.active[1 + 2 * d + end])
        continue;
      PD_TRY(fill_face(where, &image, slot, d, end, samples));
      faces_changed = true;
    }
  }
  if (asked.active[0])
    return fill_cell(where, &image, slot, samples);
  double normal[PD_MAX_MODES] = {0};
  if (faces_changed)
    pd_ghost_close_field(state, where->axis, where->side, slot, normal);
  return POSDIV_OK;
}

posdiv_status pd_inflow_fill(const posdiv_state *state, int axis, int side,
                             const pd_inflow *inflow) {
  const inflow_side where = {state, axis, side, *inflow};
  pd_samples *samples = NULL;
  PD_TRY(pd_samples_borrow(state, &samples));
  const pd_box ghosts = pd_ghost_cells(&state->layout, axis, side);
  PD_FOR_BOX (ghosts, slot)
    PD_TRY(fill_ghost(&where, slot, samples));
  return POSDIV_OK;
}

static posdiv_status raise_speeds_at(const inflow_side *where, const int *slot, double *speed) {
  const posdiv_state *const state = where->state;
  const pd_image image = pd_image_of(&state->layout, PD_PRIMAL, slot, where->axis);
  centres asked;
  PD_TRY(ask_centres(where, &image, &asked));
  if (!asked.active[0])
    return POSDIV_OK;
  double point[3];
  double values[PD_VARIABLES];
  for (size_t d = 0; d < 3; ++d)
    point[d] = asked.points[d * asked.count];
  for (size_t v = 0; v < PD_VARIABLES; ++v)
    values[v] = asked.values[v * asked.count];
  PD_TRY(blame_callback(pd_check_primitives(state->mesh->dimension, 1, point, values, "inflow")));
  PD_TRY(pd_to_conserved(&state->gas, 1, true, values));
  double widths[3];
  for (int d = 0; d < state->mesh->dimension; ++d)
    widths[d] = pd_cell_width(&state->layout, slot, d);
  double found[PD_SPEEDS] = {0};
  PD_TRY(pd_raise_signal_speeds(&state->gas, state->mesh->dimension, widths, values, found));
  for (int d = 0; d < PD_SPEEDS; ++d)
    speed[d] =
        fmax(speed[d],
             found[d] * (d < state->mesh->dimension ? state->mesh->spacing[d] / widths[d] : 1));
  return POSDIV_OK;
}

posdiv_status pd_inflow_raise_speeds(const posdiv_state *state, double *speed) {
  const int sides = 2 * state->mesh->dimension;
  for (int i = 0; i < sides * state->mesh->block_count; ++i) {
    const pd_side *const side = &state->mesh->side[i % sides / 2][i % 2];
    const inflow_side where = {
        pd_part(state, i / sides), i % sides / 2, i % 2, {side->inflow, side->context, NULL, NULL}};
    if (side->inflow == NULL || !where.state->layout.at_boundary[where.axis][where.side])
      continue;
    const pd_box ghosts = pd_ghost_cells(&where.state->layout, where.axis, where.side);
    PD_FOR_BOX (ghosts, slot)
      PD_TRY(raise_speeds_at(&where, slot, speed));
  }
  return POSDIV_OK;
}
