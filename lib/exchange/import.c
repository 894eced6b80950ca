/* Initial data from the arrays of a host. Until their slopes are limited, the draft holds the
 * velocity and the internal energy in place of the conserved variables. */
#include "exchange/import.h"

#include <posdiv/exchange.h>

#include "core/error.h"
#include "exchange/import_centered.h"
#include "exchange/import_field.h"
#include "exchange/slopes.h"
#include "exchange/smooth.h"
#include "exchange/start.h"
#include "mesh/geometry.h"
#include "mesh/rotation.h"

#include <math.h>
#include <string.h>

static double *mean_of(const posdiv_state *draft, const int *slot, int variable) {
  return pd_state_at(draft, PD_PRIMAL, slot,
                     pd_average_at(draft->layout.dimension, draft->layout.degree, variable));
}

pd_import_job pd_import_part(const pd_import_job *job, int block) {
  pd_import_job part = *job;
  part.given.cells = PD_PATCH_ENTRIES(job->given.cells, block, job->draft->layout.variables);
  part.given.cell_strides = PD_PATCH_ENTRIES(job->given.cell_strides, block, 3);
  part.given.faces = PD_PATCH_ENTRIES(job->given.faces, block, 3);
  part.given.face_strides = PD_PATCH_ENTRIES(job->given.face_strides, block, 9);
  part.draft = pd_part(job->draft, block);
  part.scratch = pd_part(job->scratch, block);
  part.shape = pd_array_shape_of(&part.draft->layout, PD_CELL_ARRAY, part.given.cell_strides);
  return part;
}

void pd_import_visit(const pd_import_job *job, pd_import_visitor visit, void *context) {
  for (int b = 0; b < job->draft->mesh->block_count; ++b) {
    const pd_import_job part = pd_import_part(job, b);
    PD_FOR_BOX (part.shape.box, slot)
      visit(&part, slot, context);
  }
}

double pd_import_ratio(const pd_import_job *job, pd_import_visitor add) {
  pd_exact_sum sums[2] = {0};
  pd_import_visit(job, add, sums);
  const double first = pd_domain_mean(job->draft->mesh, &sums[0]);
  const double second = pd_domain_mean(job->draft->mesh, &sums[1]);
  return second > 0 ? first / second : 0;
}

static double given_value(const pd_import_job *job, int variable, const int *slot) {
  const double *const array = job->given.cells[variable];
  return array == NULL ? 0 : array[pd_array_index(&job->shape, slot)];
}

/* An exported energy holds that of the cell's own field, which the mean of the faces can exceed. */
bool pd_import_read(const pd_import_job *job, const int *slot, double *values) {
  const int dimension = job->draft->layout.dimension;
  for (int v = 0; v < PD_VARIABLES; ++v)
    values[v] = pd_constrained(dimension, v) && !job->given.centered
                    ? pd_mean_of_faces(job->draft, slot, v - PD_FIELD)
                    : given_value(job, v, slot);
  if (pd_is_isothermal(&job->draft->gas)) {
    values[PD_ENERGY] = 0;
    const double other = job->given.form == POSDIV_CONSERVED ? -pd_internal_energy(values, 1) : 0;
    values[PD_ENERGY] = job->draft->gas.sound_squared * values[PD_DENSITY] + other;
  }
  if (job->given.centered || job->given.form != POSDIV_CONSERVED ||
      pd_internal_energy(values, 1) > 0)
    return job->given.centered;
  double own[PD_VARIABLES];
  memcpy(own, values, sizeof own);
  bool given = false;
  for (int v = PD_FIELD; v < PD_FIELD + dimension; ++v) {
    own[v] = job->given.cells[v] == NULL ? values[v] : given_value(job, v, slot);
    given = given || (job->given.cells[v] != NULL && own[v] != 0);
  }
  if (!given || !(pd_internal_energy(own, 1) > 0))
    return false;
  memcpy(values, own, sizeof own);
  return true;
}

static posdiv_status check_cell(const pd_import_job *job, const int *slot, const double *values) {
  const pd_layout *const layout = &job->draft->layout;
  const int v = pd_invalid_primitive(values, 1);
  if (v >= 0)
    return PD_FAIL(POSDIV_ERROR_INADMISSIBLE, "the imported %s is %g in %s; it must be %s",
                   pd_variable_name(job->given.form, v), values[v],
                   pd_cell_label(layout, PD_PRIMAL, slot).text,
                   v == PD_DENSITY || v == PD_ENERGY ? "positive and finite" : "finite");
  if (job->given.form == POSDIV_CONSERVED && !(pd_internal_energy(values, 1) > 0))
    return PD_FAIL(POSDIV_ERROR_INADMISSIBLE,
                   "the imported energy, %g, leaves an internal energy of %g in %s%s; the pressure "
                   "must be positive",
                   values[PD_ENERGY], pd_internal_energy(values, 1),
                   pd_cell_label(layout, PD_PRIMAL, slot).text,
                   job->given.centered ? ""
                                       : ", with the field as the mean of the faces, and none with "
                                         "the cell's own field if that is given");
  return POSDIV_OK;
}

static posdiv_status load_cell(const pd_import_job *job, const int *slot) {
  double values[PD_VARIABLES];
  const bool by_cell = pd_import_read(job, slot, values);
  PD_TRY(check_cell(job, slot, values));
  for (int d = 0; d < job->draft->layout.dimension && by_cell && !job->given.centered; ++d)
    values[PD_FIELD + d] = pd_mean_of_faces(job->draft, slot, d);
  if (job->given.form == POSDIV_CONSERVED) {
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

static posdiv_status check_faceless(const pd_import_job *job, int d) {
  if (job->given.cells[PD_FIELD + d] == NULL ||
      (job->given.faces != NULL && job->given.faces[d] != NULL))
    return POSDIV_OK;
  PD_FOR_BOX (job->shape.box, slot) {
    const double value = given_value(job, PD_FIELD + d, slot);
    PD_REQUIRE(value == 0 || isnan(value),
               "the imported %s is %g in %s, but faces[%d] is NULL, and import takes that "
               "component from the faces. "
               "For a field that is known only in the cells, use posdiv_state_import_centered",
               pd_variable_name(POSDIV_CONSERVED, PD_FIELD + d), value,
               pd_cell_label(&job->draft->layout, PD_PRIMAL, slot).text, d);
  }
  return POSDIV_OK;
}

static posdiv_status load_part(const pd_import_job *job) {
  const pd_host_arrays *const given = &job->given;
  PD_REQUIRE(given->cells != NULL, "the imported 'cells' is NULL");
  for (int v = 0; v < (pd_is_isothermal(&job->draft->gas) ? 1 : PD_VARIABLES); v += PD_ENERGY)
    PD_REQUIRE(given->cells[v] != NULL, "cells[%d], the imported %s, is NULL", v,
               pd_variable_name(given->form, v));
  for (int d = 0; d < job->draft->layout.dimension && !given->centered; ++d)
    PD_TRY(check_faceless(job, d));
  if (!given->centered)
    PD_TRY(pd_import_faces(job->draft, given->faces, given->face_strides));
  PD_FOR_BOX (job->shape.box, slot)
    PD_TRY(load_cell(job, slot));
  if (given->form != POSDIV_CONSERVED)
    PD_TRY(pd_for_row_batches(&job->shape.box, convert_pressures, job->draft));
  return POSDIV_OK;
}

static posdiv_status load(const pd_import_job *job) {
  PD_TRY(pd_require_form(job->given.form));
  for (int b = 0; b < job->draft->mesh->block_count; ++b) {
    const pd_import_job part = pd_import_part(job, b);
    PD_TRY(load_part(&part));
  }
  return POSDIV_OK;
}

/* The slopes are those in the frame of the cell. */
static void turn_into_momentum(const pd_import_job *job, const int *slot, void *unused) {
  (void)unused;
  const posdiv_state *const draft = job->draft;
  const double density = *mean_of(draft, slot, PD_DENSITY);
  for (int v = PD_MOMENTUM; v < PD_FIELD; ++v) {
    *mean_of(draft, slot, v) =
        given_value(job, v, slot) * (job->given.form == POSDIV_CONSERVED ? 1 : density);
    for (int d = 0; d < draft->layout.dimension; ++d)
      *pd_state_at(draft, PD_PRIMAL, slot, pd_fluid_slope_at(&draft->layout, v, d)) *= density;
  }
}

/* At odd degrees the field's average is the auxiliary one. It is free to be the one that a
 * conserved energy goes with, so that the internal energy of the averages stays. */
void pd_import_cell_field(const pd_import_job *job, const int *slot, void *unused) {
  (void)unused;
  const posdiv_state *const draft = job->draft;
  pd_import_cell_moments(draft, slot);
  if (draft->layout.degree % 2 == 0 || job->given.centered || job->given.form != POSDIV_CONSERVED)
    return;
  double values[PD_VARIABLES];
  (void)pd_import_read(job, slot, values);
  for (int v = PD_FIELD; v < PD_FIELD + draft->layout.dimension; ++v)
    *mean_of(draft, slot, v) = values[v];
}

static void add_field_change(const pd_import_job *job, const int *slot, void *context) {
  pd_exact_sum *const sums = context;
  for (int v = PD_FIELD; v < PD_ENERGY; ++v) {
    const double given = given_value(job, v, slot);
    const double difference = *mean_of(job->draft, slot, v) - given;
    pd_exact_add(&sums[0], difference * difference);
    pd_exact_add(&sums[1], given * given);
  }
}

static void add_energy(const pd_import_job *job, const int *slot, void *sum) {
  pd_exact_add(sum, job->given.energy == NULL
                        ? given_value(job, PD_ENERGY, slot)
                        : job->given.energy[pd_array_index(&job->shape, slot)]);
}

static posdiv_status start(const pd_import_job *job, posdiv_state *state) {
  if ((job->given.form != POSDIV_CONSERVED && job->given.energy == NULL) ||
      pd_is_isothermal(&job->draft->gas))
    return pd_start_from_primal(job->draft, state);
  pd_exact_sum sum = {0};
  pd_import_visit(job, add_energy, &sum);
  const double energy = pd_domain_mean(job->draft->mesh, &sum);
  if (!(energy > 0 && isfinite(energy)))
    return PD_FAIL(POSDIV_ERROR_INADMISSIBLE,
                   "the mean imported energy is %g; it must be positive and finite", energy);
  return pd_start_with_totals(job->draft, &(pd_totals){.energy = energy}, state);
}

static posdiv_status import_draft(pd_import_job *job, posdiv_state *state, double *field_change) {
  PD_TRY(pd_state_create_like(state, &job->draft));
  PD_TRY(posdiv_state_create(state->mesh, 2, &job->scratch));
  posdiv_state *const draft = job->draft;
  /* Until they hold conserved variables, shearing sides must neither slide nor boost them. */
  draft->frame = job->scratch->frame = (pd_frame){.comoving = true};
  PD_TRY(pd_comm_agree(&draft->mesh->comm, load(job)));
  if (job->given.centered)
    PD_TRY(pd_faces_from_cells(draft, job->scratch));
  pd_unify_faces(draft);
  if (!job->given.centered)
    PD_TRY(pd_check_imported_faces(draft, job->given.faces, job->given.face_strides));
  pd_set_slopes(draft, PD_DENSITY, PD_ENERGY);
  pd_import_visit(job, turn_into_momentum, NULL);
  pd_smooth_flow_and_field(draft, job->scratch);
  pd_import_visit(job, pd_import_cell_field, NULL);
  pd_import_energy(job);
  PD_TRY(pd_import_scalars(job));
  const double change = job->given.centered ? sqrt(pd_import_ratio(job, add_field_change)) : 0;
  draft->frame.comoving = false;
  PD_TRY(start(job, state));
  if (field_change != NULL)
    *field_change = change;
  return POSDIV_OK;
}

posdiv_status pd_import(posdiv_state *state, const pd_host_arrays *given, double *field_change) {
  if (given->centered)
    PD_TRY(pd_refuse_shearing(state->mesh, "importing a field from cell centres"));
  if (given->centered)
    PD_TRY(pd_mesh_refuse_patches(state->mesh, "posdiv_state_import_centered"));
  pd_import_job job = {.given = *given};
  const posdiv_status status = import_draft(&job, state, field_change);
  posdiv_state_destroy(&job.scratch);
  posdiv_state_destroy(&job.draft);
  return status;
}

posdiv_status posdiv_state_import(posdiv_state *state, posdiv_form form, const double *const *cells,
                                  const ptrdiff_t *cell_strides, const double *const *faces,
                                  const ptrdiff_t *face_strides) {
  PD_REQUIRE_POINTER(state);
  PD_TRY(pd_mesh_refuse_mapped(state->mesh, __func__));
  return pd_import(
      state, &(pd_host_arrays){form, cells, cell_strides, faces, face_strides, false, NULL}, NULL);
}

posdiv_status posdiv_state_import_centered(posdiv_state *state, posdiv_form form,
                                           const double *const *cells,
                                           const ptrdiff_t *cell_strides, double *field_change) {
  PD_REQUIRE_POINTER(state);
  PD_TRY(pd_mesh_refuse_mapped(state->mesh, __func__));
  return pd_import(state, &(pd_host_arrays){form, cells, cell_strides, NULL, NULL, true, NULL},
                   field_change);
}
