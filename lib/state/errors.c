/* Norms of the difference between the primal solution and an exact one. */
#include <posdiv/diagnostics.h>

#include "core/error.h"
#include "state/mapped_cell.h"
#include "state/samples.h"

#include <math.h>

enum { NORMS = 4 };

typedef struct {
  const posdiv_state *state;
  posdiv_field_fn exact;
  void *context;
  pd_samples *samples;
  double weight[PD_MAX_SAMPLES];
  double size;                          /* of the cell at hand */
  double norm[NORMS][PD_MAX_VARIABLES]; /* sums over the cells, or the largest */
} comparison;

static void compare_variable(comparison *job, int v, const double *modes) {
  const pd_sampling *const sampling = &job->samples->sampling;
  const double *const exact = job->samples->values + (ptrdiff_t)v * sampling->count;
  double found[PD_MAX_SAMPLES];
  pd_sampling_evaluate(sampling, modes, found);
  double mean = 0;
  double size = 0;
  double square = 0;
  double largest = job->norm[POSDIV_NORM_LINF][v];
  for (int i = 0; i < sampling->count; ++i) {
    const double error = found[i] - exact[i];
    const double weighted = job->weight[i] * error;
    mean += weighted;
    size += fabs(weighted);
    square += weighted * error;
    largest = fabs(error) > largest ? fabs(error) : largest;
  }
  job->norm[POSDIV_NORM_L1][v] += job->size * size;
  job->norm[POSDIV_NORM_L2][v] += job->size * square;
  job->norm[POSDIV_NORM_LINF][v] = largest;
  job->norm[POSDIV_NORM_MEAN][v] += fabs(mean);
}

static posdiv_status compare_cell(comparison *job, const posdiv_state *state, const int *slot) {
  pd_samples *const samples = job->samples;
  const size_t count = (size_t)samples->sampling.count;
  const pd_image image = pd_image_of(&state->layout, PD_PRIMAL, slot, -1);
  pd_samples_place(state->mesh, &image, -1, samples);
  PD_TRY(pd_samples_ask(job->exact, job->context, state->time, state->layout.variables,
                        "exact solution", samples));
  pd_impose_isothermal(&state->gas, count, samples->values, samples->values + PD_ENERGY * count);
  PD_TRY(pd_check_primitives(state->layout.dimension, count, samples->points, samples->values,
                             "exact"));
  PD_TRY(pd_to_conserved(&state->gas, count, true, samples->values));
  job->size = pd_cell_size(&state->layout, PD_PRIMAL, slot);
  if (pd_mesh_mapped(state->mesh)) {
    pd_sample_factors factors;
    pd_find_sample_factors(&state->layout, slot, &samples->sampling, &factors);
    pd_find_sample_shares(&factors, job->weight);
  }
  pd_cell cell;
  pd_cell_load(state, PD_PRIMAL, slot, &cell);
  for (int v = 0; v < PD_VARIABLES; ++v)
    compare_variable(job, v, cell.modes[v]);
  for (int s = 0; s < state->layout.scalars; ++s) {
    for (size_t i = 0; i < count; ++i)
      samples->values[(size_t)(PD_VARIABLES + s) * count + i] *= samples->values[i];
    pd_cell_load_scalar(state, slot, s, cell.modes[0]);
    compare_variable(job, PD_VARIABLES + s, cell.modes[0]);
  }
  return POSDIV_OK;
}

static posdiv_status compare_cells(comparison *job) {
  PD_TRY(pd_samples_borrow(job->state, &job->samples));
  pd_sampling_build_fine(job->state->layout.dimension, job->state->layout.degree,
                         &job->samples->sampling);
  for (int i = 0; i < job->samples->sampling.count; ++i) {
    int place[3];
    job->weight[i] = pd_sampling_locate(&job->samples->sampling, i, place);
  }
  for (int b = 0; b < job->state->mesh->block_count; ++b) {
    const posdiv_state *const part = pd_part(job->state, b);
    const pd_box cells = pd_cell_box(&part->layout, PD_PRIMAL);
    PD_FOR_BOX (cells, slot)
      PD_TRY(compare_cell(job, part, slot));
  }
  return POSDIV_OK;
}

posdiv_status posdiv_state_errors(const posdiv_state *state, posdiv_field_fn exact, void *context,
                                  double *errors) {
  PD_TRY(pd_state_require_filled(state, __func__));
  PD_REQUIRE_POINTER(exact);
  PD_REQUIRE_POINTER(errors);
  const posdiv_mesh *const mesh = state->mesh;
  comparison job = {.state = state, .exact = exact, .context = context};
  PD_TRY(pd_comm_agree(&mesh->comm, compare_cells(&job)));
  for (int n = 0; n < NORMS; ++n)
    PD_TRY((n == POSDIV_NORM_LINF ? pd_comm_max : pd_comm_sum)(&mesh->comm, state->layout.variables,
                                                               job.norm[n]));
  const double volume = pd_mesh_cell_volume(mesh);
  const double cells = pd_mesh_cell_count(mesh);
  for (int v = 0; v < state->layout.variables; ++v, errors += NORMS) {
    errors[POSDIV_NORM_L1] = job.norm[POSDIV_NORM_L1][v] * volume;
    errors[POSDIV_NORM_L2] = sqrt(job.norm[POSDIV_NORM_L2][v] * volume);
    errors[POSDIV_NORM_LINF] = job.norm[POSDIV_NORM_LINF][v];
    errors[POSDIV_NORM_MEAN] = job.norm[POSDIV_NORM_MEAN][v] / cells;
  }
  return POSDIV_OK;
}
