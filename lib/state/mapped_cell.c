#include "state/mapped_cell.h"

#define PD_REAL double
#include "numerics/weighted.h"

#include <string.h>

_Static_assert((int)PD_WEIGHTED_MODES == (int)PD_MAPPED_MODES, "a solver holds the metric's");

void pd_find_sample_factors(const pd_layout *layout, const int *slot, const pd_sampling *sampling,
                            pd_sample_factors *factors) {
  *factors = (pd_sample_factors){.sampling = sampling};
  for (int d = 0; d < pd_dimension(layout); ++d) {
    const int cells = layout->mesh->cells[d];
    int cell = layout->first[d] + slot[d] - 1;
    if (pd_mesh_periodic(layout->mesh, d))
      cell = (cell + cells) % cells;
    for (int j = 0; j < sampling->line; ++j)
      factors->along[d][j] =
          pd_reflected_factors_at(layout->mesh, d, cell + 0.5 + 0.5 * sampling->node[j]);
  }
}

/* The factors of one axis at sample i. */
static const pd_factors *factors_of(const pd_sample_factors *factors, int axis, int i) {
  for (int d = factors->sampling->dimension - 1; d > axis; --d)
    i /= factors->sampling->line;
  return &factors->along[axis][i % factors->sampling->line];
}

static double area_at(const pd_sample_factors *factors, int c, int i) {
  double area = 1;
  for (int d = 0; d < factors->sampling->dimension; ++d)
    area *= factors_of(factors, d, i)->area[c];
  return area;
}

void pd_weigh_by_area(const pd_sample_factors *factors, int c, double *samples) {
  for (int i = 0; i < factors->sampling->count; ++i)
    samples[i] *= area_at(factors, c, i);
}

void pd_find_sample_shares(const pd_sample_factors *factors, double *shares) {
  const pd_sampling *const sampling = factors->sampling;
  double whole = 0;
  for (int i = 0; i < sampling->count; ++i) {
    int place[3];
    shares[i] = pd_sampling_locate(sampling, i, place);
    for (int d = 0; d < sampling->dimension; ++d)
      shares[i] *= factors->along[d][place[d]].volume;
    whole += shares[i];
  }
  for (int i = 0; i < sampling->count; ++i)
    shares[i] /= whole;
}

/* From the least sample, so that nothing cancels in a positive variable. */
double pd_mean_of_samples(int count, const double *shares, const double *samples) {
  double least = samples[0];
  double excess = 0;
  for (int i = 1; i < count; ++i)
    least = samples[i] < least ? samples[i] : least;
  for (int i = 0; i < count; ++i)
    excess += shares[i] * (samples[i] - least);
  return least + excess;
}

static pd_mode_factors mode_factors(const pd_layout *layout, pd_grid grid, const int *slot,
                                    bool with_radius) {
  pd_mode_factors factors = {{{0}}};
  for (int d = 0; d < pd_dimension(layout); ++d) {
    const pd_cell_metric *const metric = pd_metric_at(layout, grid, d, slot[d]);
    memcpy(factors.along[d], with_radius ? metric->mode_lever : metric->mode_mean,
           sizeof factors.along[d]);
  }
  return factors;
}

double pd_mean_beyond_first(const pd_layout *layout, pd_grid grid, const int *slot,
                            const double *modes) {
  const int dimension = pd_dimension(layout);
  const pd_mode_factors means = mode_factors(layout, grid, slot, false);
  double sum = 0;
  PD_FOR_MODES (dimension, layout->degree, mx, my, mz)
    if (mx + my + mz > 0)
      sum += modes[pd_mode_index(dimension, layout->degree + 1, mx, my, mz)] *
             pd_mode_product(dimension, &means, mx, my, mz);
  return sum;
}

/* Of one variable of a pd_cell. The result has degree k. */
static void divide_by_area(const pd_layout *layout, pd_grid grid, const int *slot, int c,
                           double *wide) {
  const int dimension = pd_dimension(layout);
  const int k = layout->degree;
  pd_solver solver = {{{{0}}}};
  double modes[PD_MAX_MODES] = {0};
  for (int d = 0; d < dimension; ++d)
    memcpy(solver.along[d], pd_metric_at(layout, grid, d, slot[d])->solver[PD_BY_AREA + c],
           sizeof solver.along[d]);
  PD_FOR_MODES (dimension, k, mx, my, mz)
    modes[pd_mode_index(dimension, k, mx, my, mz)] =
        wide[pd_mode_index(dimension, k + 1, mx, my, mz)];
  pd_unweigh(dimension, k, &solver, modes);
  PD_FOR_MODES (dimension, k + 1, mx, my, mz)
    *wide++ = mx + my + mz > k ? 0 : modes[pd_mode_index(dimension, k, mx, my, mz)];
}

void pd_cell_make_true(const pd_layout *layout, pd_grid grid, const int *slot, pd_cell *cell) {
  for (int v = 0; v < PD_VARIABLES; ++v) {
    if (pd_constrained(layout->dimension, v))
      divide_by_area(layout, grid, slot, v - PD_FIELD, cell->modes[v]);
    else
      cell->modes[v][0] -= pd_mean_beyond_first(layout, grid, slot, cell->modes[v]);
  }
}

void pd_sample_true_field(const posdiv_state *state, const int *slot,
                          const pd_sample_factors *factors, double *field) {
  const pd_layout *const layout = &state->layout;
  pd_cell cell = {{{0}}};
  pd_cell_load_stored(state, PD_PRIMAL, slot, &cell);
  for (int c = 0; c < 3; ++c, field += PD_MAX_SAMPLES) {
    double *const modes = cell.modes[PD_FIELD + c];
    if (c >= layout->dimension)
      modes[0] -= pd_mean_beyond_first(layout, PD_PRIMAL, slot, modes);
    pd_sampling_evaluate(factors->sampling, modes, field);
    for (int i = 0; i < factors->sampling->count && c < layout->dimension; ++i)
      field[i] /= area_at(factors, c, i);
  }
}

void pd_mapped_add_field_energy(const posdiv_state *state, const pd_sampling *sampling,
                                const int *slot) {
  const int dimension = pd_dimension(&state->layout);
  const int k = state->layout.degree;
  pd_sample_factors factors;
  double shares[PD_MAX_SAMPLES];
  double field[3 * PD_MAX_SAMPLES];
  double energy[PD_MAX_SAMPLES] = {0};
  pd_find_sample_factors(&state->layout, slot, sampling, &factors);
  pd_find_sample_shares(&factors, shares);
  pd_sample_true_field(state, slot, &factors, field);
  for (int c = 0; c < 3; ++c) {
    const double *const samples = field + (ptrdiff_t)c * PD_MAX_SAMPLES;
    *pd_state_at(state, PD_PRIMAL, slot, pd_average_at(dimension, k, PD_FIELD + c)) =
        pd_mean_of_samples(sampling->count, shares, samples);
    for (int i = 0; i < sampling->count; ++i)
      energy[i] += 0.5 * samples[i] * samples[i];
  }
  const double mean = pd_mean_of_samples(sampling->count, shares, energy);
  double modes[PD_MAX_MODES];
  pd_sampling_project(sampling, energy, modes);
  for (int m = 0; m < pd_mode_count(dimension, k); ++m)
    *pd_state_at(state, PD_PRIMAL, slot, pd_fluid_at(dimension, k, PD_ENERGY) + m) +=
        m == 0 ? mean : modes[m];
}

void pd_unweigh_free_field(const posdiv_state *state, const int *slot, int c) {
  const pd_layout *const layout = &state->layout;
  const int dimension = pd_dimension(layout);
  int next = pd_fluid_at(dimension, layout->degree, PD_FIELD + c);
  pd_cell cell = {{{0}}};
  double *const modes = cell.modes[PD_FIELD + c];
  pd_cell_load_stored(state, PD_PRIMAL, slot, &cell);
  divide_by_area(layout, PD_PRIMAL, slot, c, modes);
  modes[0] += pd_mean_beyond_first(layout, PD_PRIMAL, slot, modes);
  PD_FOR_MODES (dimension, layout->degree, mx, my, mz)
    *pd_state_at(state, PD_PRIMAL, slot, next++) =
        modes[pd_mode_index(dimension, layout->degree + 1, mx, my, mz)];
}

double pd_cell_angular_momentum(const posdiv_state *state, pd_grid grid, const int *slot) {
  const pd_layout *const layout = &state->layout;
  const int dimension = pd_dimension(layout);
  const int first = pd_fluid_at(dimension, layout->degree, PD_MOMENTUM + pd_azimuth(state->mesh));
  const pd_mode_factors means = mode_factors(layout, grid, slot, false);
  const pd_mode_factors with_radius = mode_factors(layout, grid, slot, true);
  double levers[PD_MAX_MODES] = {0};
  double sum = 0;
  pd_list_levers(dimension, layout->degree, &means, &with_radius, levers);
  for (int m = pd_mode_count(dimension, layout->degree) - 1; m >= 0; --m)
    sum += levers[m] * *pd_state_at(state, grid, slot, first + m);
  return sum;
}
