#include "exchange/mean_pressure.h"

#include <posdiv/exchange.h>

#include "core/error.h"
#include "state/cell.h"

#include <math.h>

/* As in the positivity limiter, no point counts as thinner than this share of its cell. */
static const double DENSITY_SHARE = 0.25;

typedef struct {
  const posdiv_state *state;
  const pd_array_shape *shape;
  double *cells;
  pd_sampling sampling;
  double weight[PD_MAX_SAMPLES];
} pressure_job;

/* The mean of |B|^2 / 2 beyond that of the average's field. */
static double field_variation(const pd_layout *layout, const pd_cell *cell, const double *average) {
  double sum = 0;
  for (int v = PD_FIELD; v < PD_ENERGY; ++v) {
    const double *mode = cell->modes[v];
    PD_FOR_MODES (layout->dimension, layout->degree + 1, mx, my, mz) {
      const double mean = mx + my + mz == 0 ? average[v] : 0;
      sum += (*mode - mean) * (*mode + mean) / ((2 * mx + 1) * (2 * my + 1) * (2 * mz + 1));
      ++mode;
    }
  }
  return 0.5 * sum;
}

/* The mean kinetic energy in the frame of the average. This overwrites the momentum's modes. */
static double flow_variation(const pressure_job *job, pd_cell *cell, const double *average) {
  const pd_sampling *const sampling = &job->sampling;
  const double mean = average[PD_DENSITY];
  double density[PD_MAX_SAMPLES];
  double least = mean;
  pd_sampling_evaluate(sampling, cell->modes[PD_DENSITY], density);
  for (int i = 0; i < sampling->count; ++i)
    least = fmin(least, density[i]);
  const double scale =
      least < DENSITY_SHARE * mean ? (1 - DENSITY_SHARE) * mean / (mean - least) : 1;
  double sum = 0;
  for (int v = PD_MOMENTUM; v < PD_FIELD; ++v) {
    double momentum[PD_MAX_SAMPLES];
    for (int m = 0; m < pd_mode_count(sampling->dimension, sampling->degree + 1); ++m)
      cell->modes[v][m] -= average[v] / mean * cell->modes[PD_DENSITY][m];
    pd_sampling_evaluate(sampling, cell->modes[v], momentum);
    for (int i = 0; i < sampling->count; ++i)
      sum += job->weight[i] * momentum[i] * momentum[i] / (mean + scale * (density[i] - mean));
  }
  return 0.5 * scale * scale * sum;
}

/* Where truncation error exceeds the heat, the polynomials hold less than none. The size of that
 * error is then all that is known of the heat, and the averages bound it. */
static double mean_internal(const pressure_job *job, const int *slot, double *density) {
  double average[PD_VARIABLES];
  pd_cell cell;
  pd_cell_average(job->state, PD_PRIMAL, slot, average);
  pd_cell_load(job->state, PD_PRIMAL, slot, &cell);
  *density = average[PD_DENSITY];
  const double bound = pd_internal_energy(average, 1);
  const double found = bound - field_variation(&job->state->layout, &cell, average) -
                       flow_variation(job, &cell, average);
  return found > 0 ? found : found < 0 ? fmin(-found, bound) : bound;
}

static posdiv_status export_batch(const int *first, size_t count, const void *context) {
  const pressure_job *const job = context;
  double density[PD_ROW_BATCH];
  double pressure[PD_ROW_BATCH];
#pragma omp parallel for schedule(static)                                                          \
    num_threads(pd_mesh_threads(job->state->mesh)) if (count >= 32)
  for (size_t i = 0; i < count; ++i)
    pressure[i] =
        mean_internal(job, (const int[]){first[0] + (int)i, first[1], first[2]}, density + i);
  PD_TRY(pd_gas_pressure(&job->state->gas, count, density, pressure, pressure, NULL));
  for (size_t i = 0; i < count; ++i)
    job->cells[pd_array_index(job->shape, first) + (ptrdiff_t)i * job->shape->stride[0]] =
        pressure[i];
  return POSDIV_OK;
}

posdiv_status pd_export_mean_pressure(const posdiv_state *state, const pd_array_shape *shape,
                                      double *cells) {
  pressure_job job = {.state = state, .shape = shape, .cells = cells};
  int place[3];
  pd_sampling_build(state->layout.dimension, state->layout.degree, false, &job.sampling);
  for (int i = 0; i < job.sampling.count; ++i)
    job.weight[i] = pd_sampling_locate(&job.sampling, i, place);
  return pd_for_row_batches(&shape->box, export_batch, &job);
}

posdiv_status posdiv_state_export_mean_pressure(const posdiv_state *state, double *cells,
                                                const ptrdiff_t *cell_strides) {
  PD_TRY(pd_state_require_filled(state, __func__));
  PD_REQUIRE_POINTER(cells);
  const pd_array_shape shape = pd_array_shape_of(&state->layout, PD_CELL_ARRAY, cell_strides);
  PD_TRY(pd_array_require_distinct(&shape, "cell_strides"));
  return pd_export_mean_pressure(state, &shape, cells);
}
