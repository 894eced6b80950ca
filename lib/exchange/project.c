/* Initial data from functions of position. */
#include <posdiv/state.h>

#include "core/error.h"
#include "exchange/field_energy.h"
#include "exchange/mapped_tiles.h"
#include "exchange/project_dual.h"
#include "exchange/start.h"
#include "exchange/tiles.h"
#include "mesh/rotation.h"
#include "mesh/timers.h"
#include "state/ranges.h"
#include "state/totals.h"
#include "terms/shear_flow.h"

#include <math.h>
#include <string.h>

typedef struct {
  posdiv_state *draft;
  posdiv_field_fn primitives;
  posdiv_field_fn potential;
  void *context;
  pd_tile *fluid;
  pd_tile *with_ends; /* of the potential, or NULL */
} projection;

/* Adds mode m, along `axis`, of a derivative along it, by parts. `place` picks the line. Neighbours
 * and components share the same moments and end values, so the curl is divergence-free exactly.
 * Taking the mean out first keeps a large potential from costing digits. */
PD_PACK_CLONES static void add_derivative(const projection *job, const pd_pack *moments, int axis,
                                          const int *place, double sign, pd_pack *total) {
  const pd_sampling *const sampling = &job->with_ends->plan.sampling;
  if (axis >= sampling->dimension)
    return;
  const int m = place[axis];
  const ptrdiff_t stride = pd_sampling_index(sampling, axis == 0, axis == 1, axis == 2);
  const pd_pack *const line =
      moments + pd_sampling_index(sampling, place[0], place[1], place[2]) - m * stride;
  const pd_pack lower = line[sampling->gauss * stride];
  const pd_pack upper = line[(sampling->gauss + 1) * stride];
  pd_pack sum = m % 2 == 0 ? upper - lower : (upper - line[0]) + (lower - line[0]);
  for (int l = m - 1; l > 0; l -= 2)
    sum -= 2 * line[l * stride];
  *total += sign * (2 * m + 1) * sum / job->draft->mesh->spacing[axis];
}

/* The moments of a component that a slot stores: in the cell if `end` is -1, or else on that face,
 * 0 or 1. They are those of the given modes and of the potential's curl. */
static int field_moments(const projection *job, const pd_pack *given, const pd_pack *potential,
                         int c, int end, pd_pack *moments) {
  const pd_layout *const layout = &job->draft->layout;
  const int highest = layout->degree - (end < 0 && c < layout->dimension ? 2 : 0);
  int count = 0;
  PD_FOR_MODES (layout->dimension, layout->degree, mx, my, mz) {
    const pd_pack *const mode = given++;
    int place[3] = {mx, my, mz};
    if (mx + my + mz > highest || (end >= 0 && place[c] != 0))
      continue;
    pd_pack curl = {0};
    if (job->with_ends != NULL) {
      const pd_sampling *const sampling = &job->with_ends->plan.sampling;
      place[c] = end < 0 ? place[c] : sampling->gauss + end;
      add_derivative(job, potential + (c + 2) % 3 * sampling->count, (c + 1) % 3, place, 1, &curl);
      add_derivative(job, potential + (c + 1) % 3 * sampling->count, (c + 2) % 3, place, -1, &curl);
    }
    moments[count++] = *mode + curl;
  }
  return count;
}

/* Variation from cell to cell shows later, as a divergence. */
static posdiv_status check_no_variation(const projection *job, const pd_slots *slots, int d,
                                        const pd_pack *given) {
  const pd_layout *const layout = &job->draft->layout;
  for (int i = 0; i < PD_PACK && !job->fluid->uniform[PD_FIELD + d]; ++i) {
    const pd_pack *mode = given;
    double size = 0;
    double variation = 0;
    PD_FOR_MODES (layout->dimension, layout->degree, mx, my, mz)
      *(pd_along(d, mx, my, mz) == 0 ? &size : &variation) += fabs((*mode++)[i]);
    if (variation > 1e-12 * size)
      return PD_FAIL(
          POSDIV_ERROR_DIVERGENCE,
          "the field b%c varies along %c in %s, so it is not solenoidal by itself; give it "
          "through a vector potential",
          "xyz"[d], "xyz"[d], pd_cell_label(&job->draft->layout, PD_PRIMAL, slots->slot[i]).text);
  }
  return POSDIV_OK;
}

/* A cell gives its lower face, and the block's last cell its upper one too. */
static void store_faces(const projection *job, const pd_slots *slots, const pd_pack *given,
                        const pd_pack *potential, int d) {
  const pd_layout *const layout = &job->draft->layout;
  const int first = pd_face_at(layout->dimension, layout->degree, d);
  pd_pack moments[PD_MAX_MODES];
  const int count = field_moments(job, given, potential, d, 0, moments);
  pd_pack_scatter(job->draft, PD_PRIMAL, slots, first, count, moments);
  PD_FOR_PACK (i) {
    if (slots->slot[i][d] != layout->cells[d])
      continue;
    int above[3];
    memcpy(above, slots->slot[i], sizeof above);
    ++above[d];
    for (int m = 0, found = field_moments(job, given, potential, d, 1, moments); m < found; ++m)
      *pd_state_at(job->draft, PD_PRIMAL, above, first + m) = moments[m][i];
  }
}

static posdiv_status project_field(const projection *job, const pd_slots *slots) {
  const int dimension = pd_dimension(&job->draft->layout);
  const int k = job->draft->layout.degree;
  pd_pack potential[3 * PD_MAX_SAMPLES];
  for (int c = 0; c < 3 && job->with_ends != NULL; ++c) {
    pd_pack *const samples = potential + c * job->with_ends->plan.sampling.count;
    pd_tile_gather(job->with_ends, slots, c, samples);
    pd_pack_reduce(&job->with_ends->plan, samples);
  }
  for (int c = 0; c < 3; ++c) {
    pd_pack given[PD_MAX_MODES];
    pd_pack moments[PD_MAX_MODES];
    pd_tile_project(job->fluid, slots, PD_FIELD + c, given);
    if (c < dimension) {
      PD_TRY(check_no_variation(job, slots, c, given));
      store_faces(job, slots, given, potential, c);
    }
    pd_pack_scatter(job->draft, PD_PRIMAL, slots,
                    c < dimension ? pd_inner_at(dimension, k, c)
                                  : pd_fluid_at(dimension, k, PD_FIELD + c),
                    field_moments(job, given, potential, c, -1, moments), moments);
  }
  return POSDIV_OK;
}

static void project_gas(const projection *job, const pd_slots *slots) {
  const pd_layout *const layout = &job->draft->layout;
  pd_pack modes[PD_VARIABLES][PD_MAX_MODES];
  pd_tile_project_gas(job->fluid, slots, modes);
  for (int v = 0; v < PD_VARIABLES; ++v)
    if (v < PD_FIELD || v == PD_ENERGY)
      pd_pack_scatter(job->draft, PD_PRIMAL, slots,
                      pd_fluid_at(layout->dimension, layout->degree, v), job->fluid->plan.modes,
                      modes[v]);
  for (int s = 0; s < layout->scalars; ++s) {
    pd_tile_project_scalar(job->fluid, slots, s, modes[0]);
    pd_pack_scatter(job->draft, PD_PRIMAL, slots,
                    pd_fluid_at(layout->dimension, layout->degree, PD_VARIABLES + s),
                    job->fluid->plan.modes, modes[0]);
  }
}

static posdiv_status project_pack(const void *context, const pd_slots *slots) {
  project_gas(context, slots);
  return project_field(context, slots);
}

static posdiv_status project_tile(void *context, const pd_box *box) {
  const projection *const job = context;
  PD_TRY(pd_tile_ask_primitives(job->fluid, box, job->primitives, job->context));
  if (job->with_ends != NULL)
    PD_TRY(pd_tile_ask_potential(job->with_ends, box, job->potential, job->context));
  return pd_visit_packs(&job->draft->layout, box, pd_mesh_threads(job->draft->mesh), project_pack,
                        job);
}

static posdiv_status project_cells(projection *job) {
  job->fluid = job->with_ends = NULL;
  posdiv_status status =
      pd_tile_create(job->draft, PD_PRIMAL, job->draft->layout.variables, false, &job->fluid);
  if (status == POSDIV_OK && job->potential != NULL)
    status = pd_tile_create(job->draft, PD_PRIMAL, 3, true, &job->with_ends);
  if (status == POSDIV_OK)
    status = pd_for_tiles(&job->draft->layout, PD_PRIMAL, project_tile, job);
  pd_free(job->fluid);
  pd_free(job->with_ends);
  return status;
}

static posdiv_status project_part(const projection *job, posdiv_state *part, pd_grid grid) {
  if (grid == PD_DUAL)
    return pd_sharpen_dual(part, job->primitives, job->context);
  projection on_part = *job;
  on_part.draft = part;
  return project_cells(&on_part);
}

static posdiv_status project_grid(const projection *job, pd_grid grid) {
  posdiv_mesh *const mesh = job->draft->mesh;
  const double start = pd_clock();
  posdiv_status status = POSDIV_OK;
  for (int b = 0; b < mesh->block_count && status == POSDIV_OK; ++b)
    status = project_part(job, pd_part(job->draft, b), grid);
  pd_charge(mesh, POSDIV_TIMER_PROJECTION, start);
  PD_TRY(pd_comm_agree(&mesh->comm, status));
  return pd_share_ranges(job->draft);
}

static posdiv_status project_draft(const projection *job) {
  posdiv_mesh *const mesh = job->draft->mesh;
  pd_forget_ranges(job->draft);
  PD_TRY(project_grid(job, PD_PRIMAL));
  pd_unify_faces(job->draft);
  const double start = pd_clock();
  for (int b = 0; b < mesh->block_count; ++b)
    (pd_mesh_mapped(mesh) ? pd_complete_mapped_cells : pd_add_field_energy)(pd_part(job->draft, b));
  pd_charge(mesh, POSDIV_TIMER_PROJECTION, start);
  PD_TRY(pd_start_from_primal(job->draft, job->draft));
  /* The data that dual cells find beyond a shearing side have not slid. On a mapped mesh, sharper
   * modes would give the grids different angular momenta. */
  if (pd_shear_offset(mesh, job->draft->time) == 0 && !pd_mesh_mapped(mesh))
    PD_TRY(project_grid(job, PD_DUAL));
  return pd_state_renew_energy(job->draft);
}

static int comoving_primitives(void *context, double time, size_t count, const double *points,
                               double *values) {
  const projection *const given = context;
  const posdiv_mesh *const mesh = given->draft->mesh;
  const int code = given->primitives(given->context, time, count, points, values);
  for (size_t i = 0; i < count; ++i)
    values[(size_t)(PD_MOMENTUM + mesh->rotation.azimuth) * count + i] -=
        pd_shear_rate(mesh) * points[i];
  return code;
}

static int comoving_potential(void *context, double time, size_t count, const double *points,
                              double *values) {
  const projection *const given = context;
  return given->potential(given->context, time, count, points, values);
}

/* The steps see the gas without its shear flow, so that is what must be fitted best. */
static posdiv_status project_sheared(projection *given) {
  posdiv_state *const draft = given->draft;
  draft->frame = (pd_frame){true, draft->time};
  PD_TRY(
      project_draft(&(projection){.draft = draft,
                                  .primitives = comoving_primitives,
                                  .potential = given->potential == NULL ? NULL : comoving_potential,
                                  .context = given}));
  pd_change_frame(draft, draft);
  PD_TRY(pd_state_renew_energy(draft));
  draft->record.initial_energy = pd_total(draft, PD_ENERGY);
  return pd_state_take_stock(draft);
}

posdiv_status posdiv_state_project(posdiv_state *state, posdiv_field_fn primitives,
                                   posdiv_field_fn potential, void *context) {
  PD_REQUIRE_POINTER(state);
  PD_REQUIRE_POINTER(primitives);
  projection job = {.primitives = primitives, .potential = potential, .context = context};
  PD_TRY(pd_state_create_like(state, &job.draft));
  /* An equilibrium is comoving already, and stays so. */
  job.draft->frame = state->frame;
  const posdiv_status status = pd_mesh_shearing(state->mesh, 0) && !state->frame.comoving
                                   ? project_sheared(&job)
                                   : project_draft(&job);
  if (status == POSDIV_OK)
    pd_state_swap(job.draft, state);
  posdiv_state_destroy(&job.draft);
  return status;
}
