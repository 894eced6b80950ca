/* Initial data from the arrays of a host.
 *
 * Slopes are limited in density, velocity, field and internal energy, which the draft holds in
 * place of the conserved variables until its cells are completed. The pressure thus stays smooth
 * where kinetic or magnetic energy dwarfs it. */
#include <posdiv/exchange.h>

#include "core/error.h"
#include "exchange/arrays.h"
#include "exchange/import_field.h"
#include "exchange/slopes.h"
#include "exchange/start.h"
#include "state/cell.h"

#include <math.h>

/* The share of a density or internal energy that its slopes may take away at a cell's corner. */
static const double STEEPEST = 0.9;

typedef struct {
  posdiv_state *draft;
  posdiv_form form;
  const double *const *cells;
  pd_array_shape shape;
  const double *const *faces;
  const ptrdiff_t *face_strides;
} import_job;

static double *mean_of(const posdiv_state *draft, const int *slot, int variable) {
  return pd_state_at(draft, PD_PRIMAL, slot,
                     pd_average_at(draft->layout.dimension, draft->layout.degree, variable));
}

static double *slope_of(const posdiv_state *draft, const int *slot, int variable, int axis) {
  return pd_state_at(draft, PD_PRIMAL, slot, pd_fluid_slope_at(&draft->layout, variable, axis));
}

static void read_cell(const import_job *job, const int *slot, double *values) {
  const ptrdiff_t index = pd_array_index(&job->shape, slot);
  for (int v = 0; v < PD_VARIABLES; ++v) {
    if (pd_constrained(job->draft->layout.dimension, v))
      values[v] = pd_mean_of_faces(job->draft, slot, v - PD_FIELD);
    else
      values[v] = job->cells[v] == NULL ? 0 : job->cells[v][index];
  }
}

static posdiv_status check_cell(const import_job *job, const int *slot, const double *values) {
  const posdiv_mesh *const mesh = job->draft->mesh;
  const int v = pd_invalid_primitive(values, 1);
  if (v >= 0)
    return PD_FAIL(POSDIV_ERROR_INADMISSIBLE, "the imported %s is %g in %s; it must be %s",
                   pd_variable_name(job->form, v), values[v],
                   pd_cell_label(mesh, PD_PRIMAL, slot).text,
                   v == PD_DENSITY || v == PD_ENERGY ? "positive and finite" : "finite");
  if (job->form == POSDIV_CONSERVED && !(pd_internal_energy(values, 1) > 0))
    return PD_FAIL(POSDIV_ERROR_INADMISSIBLE,
                   "the imported energy, %g, leaves an internal energy of %g in %s, with the field "
                   "as the mean of the faces; the pressure must be positive",
                   values[PD_ENERGY], pd_internal_energy(values, 1),
                   pd_cell_label(mesh, PD_PRIMAL, slot).text);
  return POSDIV_OK;
}

static posdiv_status load_cell(const import_job *job, const int *slot) {
  double values[PD_VARIABLES];
  read_cell(job, slot, values);
  PD_TRY(check_cell(job, slot, values));
  if (job->form == POSDIV_CONSERVED) {
    values[PD_ENERGY] = pd_internal_energy(values, 1);
    for (int v = PD_MOMENTUM; v < PD_FIELD; ++v)
      values[v] /= values[PD_DENSITY];
  }
  for (int v = 0; v < PD_VARIABLES; ++v)
    *mean_of(job->draft, slot, v) = values[v];
  return POSDIV_OK;
}

static posdiv_status convert_pressures(const int *first, size_t count, const void *context) {
  const posdiv_state *const draft = context;
  double density[PD_ROW_BATCH] = {0};
  double energy[PD_ROW_BATCH] = {0};
  double *stored[PD_ROW_BATCH];
  for (size_t i = 0; i < count; ++i) {
    const int slot[3] = {first[0] + (int)i, first[1], first[2]};
    density[i] = *mean_of(draft, slot, PD_DENSITY);
    stored[i] = mean_of(draft, slot, PD_ENERGY);
    energy[i] = *stored[i];
  }
  PD_TRY(pd_gas_internal(&draft->gas, count, density, energy, energy));
  for (size_t i = 0; i < count; ++i)
    *stored[i] = energy[i];
  return POSDIV_OK;
}

static posdiv_status load(const import_job *job) {
  PD_TRY(pd_require_form(job->form));
  PD_REQUIRE(job->cells != NULL, "posdiv_state_import: argument 'cells' is NULL");
  for (int v = 0; v < PD_VARIABLES; v += PD_ENERGY)
    PD_REQUIRE(job->cells[v] != NULL, "posdiv_state_import: cells[%d], the %s, is NULL", v,
               pd_variable_name(job->form, v));
  PD_TRY(pd_import_faces(job->draft, job->faces, job->face_strides));
  PD_FOR_BOX (job->shape.box, slot)
    PD_TRY(load_cell(job, slot));
  if (job->form == POSDIV_PRIMITIVE)
    PD_TRY(pd_for_row_batches(&job->shape.box, convert_pressures, job->draft));
  return POSDIV_OK;
}

static void keep_positive(const posdiv_state *draft, const int *slot, int variable) {
  double fall = 0;
  for (int d = 0; d < draft->layout.dimension; ++d)
    fall += fabs(*slope_of(draft, slot, variable, d));
  const double allowed = STEEPEST * *mean_of(draft, slot, variable);
  for (int d = 0; d < draft->layout.dimension && fall > allowed; ++d)
    *slope_of(draft, slot, variable, d) *= allowed / fall;
}

/* By the product rule. The energy's slopes still lack the magnetic part. */
static void conserve_slopes(const posdiv_state *draft, const int *slot) {
  const double density = *mean_of(draft, slot, PD_DENSITY);
  for (int d = 0; d < draft->layout.dimension; ++d) {
    const double density_slope = *slope_of(draft, slot, PD_DENSITY, d);
    for (int v = PD_MOMENTUM; v < PD_FIELD; ++v) {
      const double velocity = *mean_of(draft, slot, v);
      double *const slope = slope_of(draft, slot, v, d);
      *slope_of(draft, slot, PD_ENERGY, d) +=
          velocity * (0.5 * velocity * density_slope + density * *slope);
      *slope = density * *slope + velocity * density_slope;
    }
  }
}

/* The averages that export gives back in the host's form. At odd degrees the field's is the
 * auxiliary one, which is free to be the host's. */
static void store_averages(const import_job *job, const int *slot, double internal) {
  const posdiv_state *const draft = job->draft;
  double values[PD_VARIABLES];
  read_cell(job, slot, values);
  for (int d = 0; d < draft->layout.dimension && draft->layout.degree % 2 == 0; ++d)
    values[PD_FIELD + d] = *mean_of(draft, slot, PD_FIELD + d);
  if (job->form == POSDIV_PRIMITIVE) {
    for (int v = PD_MOMENTUM; v < PD_FIELD; ++v)
      values[v] *= values[PD_DENSITY];
    values[PD_ENERGY] = 0;
    values[PD_ENERGY] = internal - pd_internal_energy(values, 1);
  }
  for (int v = 0; v < PD_VARIABLES; ++v)
    *mean_of(draft, slot, v) = values[v];
}

static void complete_cells(const import_job *job) {
  const posdiv_state *const draft = job->draft;
  pd_sampling sampling;
  pd_sampling_build(draft->layout.dimension, draft->layout.degree, false, &sampling);
  PD_FOR_BOX (job->shape.box, slot) {
    const double internal = *mean_of(draft, slot, PD_ENERGY);
    keep_positive(draft, slot, PD_DENSITY);
    keep_positive(draft, slot, PD_ENERGY);
    conserve_slopes(draft, slot);
    pd_import_cell_moments(draft, slot);
    pd_cell_add_field_energy(draft, &sampling, slot);
    store_averages(job, slot, internal);
  }
}

static posdiv_status import_draft(const import_job *job, posdiv_state *state) {
  posdiv_state *const draft = job->draft;
  PD_TRY(pd_comm_agree(&draft->mesh->comm, load(job)));
  pd_unify_faces(draft);
  PD_TRY(pd_check_imported_faces(draft, job->faces, job->face_strides));
  pd_set_face_slopes(draft);
  if (job->form == POSDIV_CONSERVED && draft->layout.degree % 2 == 0)
    pd_drop_costly_slopes(draft);
  pd_set_fluid_slopes(draft);
  complete_cells(job);
  return pd_start_from_primal(draft, state);
}

posdiv_status posdiv_state_import(posdiv_state *state, posdiv_form form, const double *const *cells,
                                  const ptrdiff_t *cell_strides, const double *const *faces,
                                  const ptrdiff_t *face_strides) {
  PD_REQUIRE_POINTER(state);
  import_job job = {.form = form,
                    .cells = cells,
                    .shape = pd_array_shape_of(&state->layout, PD_CELL_ARRAY, cell_strides),
                    .faces = faces,
                    .face_strides = face_strides};
  PD_TRY(pd_state_create_like(state, &job.draft));
  const posdiv_status status = import_draft(&job, state);
  posdiv_state_destroy(&job.draft);
  return status;
}
