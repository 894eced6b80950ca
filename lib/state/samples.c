#include "state/samples.h"

#include "core/error.h"
#include "state/mapped_cell.h"

#include <math.h>
#include <string.h>

posdiv_status pd_samples_borrow(const posdiv_state *state, pd_samples **samples) {
  const size_t values = (size_t)state->layout.variables * PD_MAX_SAMPLES;
  PD_TRY(pd_buffer_reserve(&state->mesh->samples, sizeof(pd_samples) + values * sizeof(double),
                           "a callback's batch"));
  *samples = state->mesh->samples.data;
  pd_sampling_build(state->layout.dimension, state->layout.degree, false, &(*samples)->sampling);
  return POSDIV_OK;
}

void pd_samples_place(const posdiv_mesh *mesh, const pd_image *image, int outside,
                      pd_samples *samples) {
  const pd_sampling *const sampling = &samples->sampling;
  const int count = sampling->count;
  memset(samples->points, 0, 3 * (size_t)count * sizeof(double));
  for (int d = mesh->dimension - 1, run = 1; d >= 0; --d, run *= sampling->line) {
    double *const coordinates = samples->points + (ptrdiff_t)d * count;
    for (int j = 0; j < sampling->line; ++j) {
      const double x = d == outside
                           ? pd_mesh_coordinate(mesh, d, image->cell[d], 0.5 * sampling->node[j])
                           : pd_image_coordinate(mesh, image, d, sampling->node[j]);
      for (int start = j * run; start < count; start += run * sampling->line)
        for (int i = start; i < start + run; ++i)
          coordinates[i] = x;
    }
  }
}

posdiv_status pd_samples_ask(posdiv_field_fn field, void *context, double time, int components,
                             const char *what, pd_samples *samples) {
  const size_t count = (size_t)samples->sampling.count;
  memset(samples->values, 0, (size_t)components * count * sizeof(double));
  const int code = field(context, time, count, samples->points, samples->values);
  if (code != 0)
    return PD_FAIL(POSDIV_ERROR_CALLBACK, "the %s callback returned %d", what, code);
  return POSDIV_OK;
}

/* A quick look at all the points. A value that is not finite makes the sum so. */
static bool look_valid(size_t count, const double *values) {
  double sum = 0;
  double least = INFINITY;
#pragma omp simd reduction(+ : sum) simdlen(8)
  for (size_t i = 0; i < PD_VARIABLES * count; ++i)
    sum += values[i];
#pragma omp simd reduction(min : least)
  for (size_t i = 0; i < count; ++i) {
    const double lesser =
        values[i] < values[PD_ENERGY * count + i] ? values[i] : values[PD_ENERGY * count + i];
    least = lesser < least ? lesser : least;
  }
  return isfinite(sum) && least > 0;
}

posdiv_status pd_check_primitives(int dimension, size_t count, const double *points,
                                  const double *values, const char *what) {
  if (look_valid(count, values))
    return POSDIV_OK;
  for (size_t i = 0; i < count; ++i) {
    const int v = pd_invalid_primitive(values + i, count);
    if (v >= 0)
      return PD_FAIL(POSDIV_ERROR_INADMISSIBLE, "the %s %s is %g at %s; it must be %s", what,
                     pd_variable_name(POSDIV_PRIMITIVE, v), values[(size_t)v * count + i],
                     pd_point_label(dimension, points + i, count).text,
                     v == PD_DENSITY || v == PD_ENERGY ? "positive and finite" : "finite");
  }
  return POSDIV_OK;
}

void pd_project_samples(const pd_sampling *sampling, const double *shares, double *samples,
                        double *modes) {
  const double mean = shares == NULL ? 0 : pd_mean_of_samples(sampling->count, shares, samples);
  pd_sampling_project(sampling, samples, modes);
  if (shares != NULL)
    modes[0] = mean;
}

static bool is_uniform(const double *values, size_t count) {
  for (size_t i = 1; i < count; ++i)
    if (values[i] != values[0])
      return false;
  return true;
}

posdiv_status pd_samples_project_fluid(const pd_gas *gas, const char *what, const double *shares,
                                       pd_samples *samples, pd_cell *projection) {
  const pd_sampling *const sampling = &samples->sampling;
  const size_t count = (size_t)sampling->count;
  PD_TRY(pd_check_primitives(sampling->dimension, count, samples->points, samples->values, what));
  PD_TRY(pd_to_conserved(gas, count, false, samples->values));
  for (size_t v = 0; v < PD_VARIABLES; ++v) {
    double *const values = samples->values + v * count;
    double *const modes = projection->modes[v];
    if (is_uniform(values, count)) {
      memset(modes, 0,
             (size_t)pd_mode_count(sampling->dimension, sampling->degree) * sizeof *modes);
      modes[0] = values[0];
    } else {
      pd_project_samples(sampling, pd_constrained(sampling->dimension, (int)v) ? NULL : shares,
                         values, modes);
    }
  }
  return POSDIV_OK;
}
