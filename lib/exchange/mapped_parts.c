#include "exchange/mapped_parts.h"

#include "exchange/primitive_modes.h"
#include "numerics/quadrature.h"
#include "state/mapped_cell.h"

#include <string.h>

enum { POINTS = 4, MODES = PD_MAPPED_MODES };

/* Adds the integrals of the modes over one of a cell's parts. */
static void integrate_part(const pd_layout *layout, int axis, int slot, int part, int parts,
                           double *sums) {
  double nodes[POINTS];
  double weights[POINTS];
  pd_gauss(POINTS, nodes, weights);
  for (int j = 0; j < POINTS; ++j) {
    const double within = (part + 0.5 + 0.5 * nodes[j]) / parts;
    const double volume =
        pd_factors_at(layout->mesh, axis, layout->first[axis] + slot - 1 + within).volume;
    double basis[MODES];
    pd_legendre(layout->degree, 2 * within - 1, basis, NULL);
    for (int m = 0; m <= layout->degree; ++m)
      sums[m] += weights[j] * volume * basis[m];
  }
}

void pd_find_part_means(const pd_layout *layout, const pd_slots *slots, const int *parts,
                        pd_part_means *means) {
  for (int d = 0; d < 3; ++d) {
    PD_FOR_PACK (i) {
      double whole[MODES] = {0};
      for (int part = 0; part < parts[d]; ++part) {
        double sums[MODES] = {d >= layout->dimension};
        if (d < layout->dimension)
          integrate_part(layout, d, slots->slot[i][d], part, parts[d], sums);
        for (int m = 0; m < MODES; ++m) {
          means->part[d][part][m][i] = sums[m] / sums[0];
          whole[m] += sums[m];
        }
      }
      for (int m = 0; m < MODES; ++m)
        means->whole[d][m][i] = whole[m] / whole[0];
    }
  }
}

void pd_average_mapped_row(const pd_layout *layout, const pd_part_means *means, int parts,
                           const pd_pack *modes, int y, int z, pd_pack *row) {
  for (int x = 0; x < parts; ++x) {
    row[x] = modes[0];
    PD_FOR_MODES (layout->dimension, layout->degree, mx, my, mz)
      row[x] += modes[pd_mode_index(layout->dimension, layout->degree + 1, mx, my, mz)] *
                (means->part[0][x][mx] * means->part[1][y][my] * means->part[2][z][mz] -
                 means->whole[0][mx] * means->whole[1][my] * means->whole[2][mz]);
  }
}

/* The internal energy at the samples, in the frame of the average, where the density is limited as
 * in a stage. */
static void sample_heat(const pd_sampling *sampling, const pd_cell *cell, const double *average,
                        const double *field, double *heat) {
  double density[PD_MAX_SAMPLES];
  double momentum[PD_MAX_SAMPLES];
  pd_sampling_evaluate(sampling, cell->modes[PD_DENSITY], density);
  pd_sampling_evaluate(sampling, cell->modes[PD_ENERGY], heat);
  double least = average[PD_DENSITY];
  for (int j = 0; j < sampling->count; ++j)
    least = density[j] < least ? density[j] : least;
  const double scale = pd_density_scale(average[PD_DENSITY], least);
  for (int c = 0; c < 3; ++c, field += PD_MAX_SAMPLES) {
    const double velocity = average[PD_MOMENTUM + c] / average[PD_DENSITY];
    pd_sampling_evaluate(sampling, cell->modes[PD_MOMENTUM + c], momentum);
    for (int j = 0; j < sampling->count; ++j) {
      const double relative = scale * (momentum[j] - velocity * density[j]);
      const double limited = average[PD_DENSITY] + scale * (density[j] - average[PD_DENSITY]);
      heat[j] -= velocity * (momentum[j] - 0.5 * velocity * density[j]) +
                 0.5 * (relative * relative / limited + field[j] * field[j]);
    }
  }
}

static void find_heat(const posdiv_state *state, const pd_sampling *sampling, const int *slot,
                      const pd_cell *cell, const double *average, double *modes) {
  pd_sample_factors factors;
  double shares[PD_MAX_SAMPLES];
  double field[3 * PD_MAX_SAMPLES];
  double heat[PD_MAX_SAMPLES];
  pd_find_sample_factors(&state->layout, slot, sampling, &factors);
  pd_find_sample_shares(&factors, shares);
  pd_sample_true_field(state, slot, &factors, field);
  sample_heat(sampling, cell, average, field, heat);
  const double mean = pd_mean_of_samples(sampling->count, shares, heat);
  pd_sampling_project(sampling, heat, modes);
  modes[0] = pd_positive_heat(mean, pd_internal_energy(average, 1));
}

static void load_one(const posdiv_state *state, const pd_pack_sampling *plan, pd_grid grid,
                     const int *slot, int index, pd_cell *cell, double *average, pd_cells *cells) {
  pd_cell_load(state, grid, slot, cell);
  pd_cell_average(state, grid, slot, average);
  for (int v = 0; v < PD_VARIABLES; ++v) {
    cells->average[v][index] = average[v];
    for (int m = 0; m < plan->wide_modes; ++m)
      cells->modes[v][m][index] = cell->modes[v][m];
  }
}

void pd_load_true_cells(const posdiv_state *state, const pd_pack_sampling *plan, pd_grid grid,
                        const pd_slots *slots, pd_cells *cells) {
  PD_FOR_PACK (i) {
    pd_cell cell = {{{0}}};
    double average[PD_VARIABLES];
    load_one(state, plan, grid, slots->slot[i], i, &cell, average, cells);
  }
}

void pd_load_mapped_cells(const posdiv_state *state, const pd_pack_sampling *plan,
                          const pd_slots *slots, pd_cells *cells, pd_pack *heat) {
  PD_FOR_PACK (i) {
    pd_cell cell = {{{0}}};
    double average[PD_VARIABLES];
    load_one(state, plan, PD_PRIMAL, slots->slot[i], i, &cell, average, cells);
    for (int v = 0; v < PD_VARIABLES; ++v)
      cells->modes[v][0][i] = average[v];
    if (heat == NULL)
      continue;
    double modes[PD_MAX_MODES];
    const double sound_squared = state->gas.sound_squared;
    if (!pd_is_isothermal(&state->gas))
      find_heat(state, &plan->sampling, slots->slot[i], &cell, average, modes);
    for (int m = 0; m < plan->modes; ++m)
      heat[m][i] = pd_is_isothermal(&state->gas)
                       ? sound_squared * cells->modes[PD_DENSITY][plan->wide[m]][i]
                       : modes[m];
  }
}
