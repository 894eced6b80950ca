/* Initial data from functions of position. */
#include <posdiv/state.h>

#include "core/error.h"
#include "exchange/project_dual.h"
#include "exchange/start.h"
#include "mesh/timers.h"
#include "state/samples.h"

#include <math.h>
#include <string.h>

typedef struct {
  posdiv_state *draft;
  posdiv_field_fn primitives;
  posdiv_field_fn potential;
  void *context;
  pd_samples *fluid;
  pd_samples *with_ends;
} projection;

/* Mode m, along `axis`, of a derivative along it, by parts. `place` picks the line. Neighbours and
 * components share the same moments and end values, so the curl is divergence-free exactly. Taking
 * the mean out first keeps a large potential from costing digits. */
static double derivative(const projection *job, int component, int axis, const int *place) {
  const pd_sampling *const sampling = &job->with_ends->sampling;
  if (axis >= sampling->dimension)
    return 0;
  const int m = place[axis];
  const ptrdiff_t stride = pd_sampling_index(sampling, axis == 0, axis == 1, axis == 2);
  const double *const line = job->with_ends->values + (ptrdiff_t)component * sampling->count +
                             pd_sampling_index(sampling, place[0], place[1], place[2]) - m * stride;
  const double lower = line[sampling->gauss * stride];
  const double upper = line[(sampling->gauss + 1) * stride];
  double sum = m % 2 == 0 ? upper - lower : (upper - line[0]) + (lower - line[0]);
  for (int l = m - 1; l > 0; l -= 2)
    sum -= 2 * line[l * stride];
  return (2 * m + 1) * sum / job->draft->mesh->spacing[axis];
}

/* Adds a component of the curl: in the cell if `end` is -1, or else on that face, 0 or 1. */
static void add_curl(const projection *job, int c, int end, double *modes) {
  const pd_sampling *const sampling = &job->with_ends->sampling;
  PD_FOR_MODES (sampling->dimension, sampling->degree, mx, my, mz) {
    int place[3] = {mx, my, mz};
    if (end >= 0)
      place[c] = sampling->gauss + end;
    *modes++ += derivative(job, (c + 2) % 3, (c + 1) % 3, place) -
                derivative(job, (c + 1) % 3, (c + 2) % 3, place);
  }
}

static posdiv_status sample_potential(const projection *job, const pd_image *image) {
  pd_samples *const samples = job->with_ends;
  const size_t count = (size_t)samples->sampling.count;
  pd_samples_place(job->draft->mesh, image, -1, samples);
  PD_TRY(pd_samples_ask(job->potential, job->context, job->draft->time, 3, "vector potential",
                        samples));
  for (size_t i = 0; i < 3 * count; ++i)
    PD_REQUIRE(
        isfinite(samples->values[i]), "the vector potential a%c is %g at %s; it must be finite",
        "xyz"[i / count], samples -> values[i],
        pd_point_label(samples->sampling.dimension, samples->points + i % count, count).text);
  for (size_t c = 0; c < 3; ++c)
    pd_sampling_reduce(&samples->sampling, samples->values + c * count);
  return POSDIV_OK;
}

/* Variation from cell to cell shows later, as a divergence. */
static posdiv_status check_no_variation(const projection *job, const int *slot, int d,
                                        const double *modes) {
  const pd_layout *const layout = &job->draft->layout;
  double size = 0;
  double variation = 0;
  PD_FOR_MODES (layout->dimension, layout->degree, mx, my, mz) {
    *(pd_along(d, mx, my, mz) == 0 ? &size : &variation) += fabs(*modes);
    ++modes;
  }
  if (variation > 1e-12 * size)
    return PD_FAIL(
        POSDIV_ERROR_DIVERGENCE,
        "the field b%c varies along %c in %s, so it is not solenoidal by itself; give it "
        "through a vector potential",
        "xyz"[d], "xyz"[d], pd_cell_label(job->draft->mesh, PD_PRIMAL, slot).text);
  return POSDIV_OK;
}

static void store_faces(const projection *job, const int *slot, int d, const double *given) {
  const bool last = slot[d] == job->draft->layout.cells[d];
  for (int end = 0; end <= last; ++end) {
    double modes[PD_MAX_MODES];
    memcpy(modes, given, sizeof modes);
    if (job->potential != NULL)
      add_curl(job, d, end, modes);
    int face[3] = {slot[0], slot[1], slot[2]};
    face[d] += end;
    pd_cell_store_face(job->draft, face, d, modes);
  }
}

static posdiv_status project_cell(const projection *job, const int *slot, pd_cell *cell) {
  const posdiv_state *const draft = job->draft;
  const pd_image image = pd_image_of(draft->mesh, PD_PRIMAL, slot, -1);
  pd_samples_place(draft->mesh, &image, -1, job->fluid);
  PD_TRY(pd_samples_ask(job->primitives, job->context, draft->time, PD_VARIABLES, "initial data",
                        job->fluid));
  PD_TRY(pd_samples_project_fluid(&draft->gas, "initial", job->fluid, cell));
  if (job->potential != NULL)
    PD_TRY(sample_potential(job, &image));
  for (int c = 0; c < 3; ++c) {
    if (c < draft->layout.dimension) {
      PD_TRY(check_no_variation(job, slot, c, cell->modes[PD_FIELD + c]));
      store_faces(job, slot, c, cell->modes[PD_FIELD + c]);
    }
    if (job->potential != NULL)
      add_curl(job, c, -1, cell->modes[PD_FIELD + c]);
  }
  for (int v = 0; v < PD_VARIABLES; ++v)
    pd_cell_store_modes(draft, slot, v, cell->modes[v]);
  return POSDIV_OK;
}

static posdiv_status project_cells(projection *job) {
  PD_TRY(pd_samples_borrow(job->draft, &job->fluid));
  job->with_ends = job->fluid + 1;
  const pd_box cells = pd_cell_box(&job->draft->layout, PD_PRIMAL);
  pd_cell cell = {{{0}}};
  PD_FOR_BOX (cells, slot)
    PD_TRY(project_cell(job, slot, &cell));
  return POSDIV_OK;
}

static void add_field_energy(const posdiv_state *draft) {
  pd_sampling sampling;
  pd_sampling_build(draft->layout.dimension, draft->layout.degree, false, &sampling);
  const pd_box cells = pd_cell_box(&draft->layout, PD_PRIMAL);
  PD_FOR_BOX (cells, slot)
    pd_cell_add_field_energy(draft, &sampling, slot);
}

static posdiv_status project_draft(projection *job, posdiv_state *state) {
  posdiv_mesh *const mesh = state->mesh;
  double start = pd_clock();
  PD_TRY(pd_comm_agree(&mesh->comm, project_cells(job)));
  pd_charge(mesh, POSDIV_TIMER_PROJECTION, start);
  pd_unify_faces(job->draft);
  start = pd_clock();
  add_field_energy(job->draft);
  pd_charge(mesh, POSDIV_TIMER_PROJECTION, start);
  PD_TRY(pd_start_from_primal(job->draft, job->draft));
  start = pd_clock();
  PD_TRY(pd_comm_agree(&mesh->comm, pd_sharpen_dual(job->draft, job->primitives, job->context)));
  pd_charge(mesh, POSDIV_TIMER_PROJECTION, start);
  pd_state_swap(job->draft, state);
  return POSDIV_OK;
}

posdiv_status posdiv_state_project(posdiv_state *state, posdiv_field_fn primitives,
                                   posdiv_field_fn potential, void *context) {
  PD_REQUIRE_POINTER(state);
  PD_REQUIRE_POINTER(primitives);
  projection job = {.primitives = primitives, .potential = potential, .context = context};
  PD_TRY(pd_state_create_like(state, &job.draft));
  const posdiv_status status = project_draft(&job, state);
  posdiv_state_destroy(&job.draft);
  return status;
}
