#include "exchange/balance.h"

#include "state/cell.h"

#include <float.h>
#include <math.h>

enum { HEAT = -1 };

/* A relative difference that is left as it is, so that exact data stay exact. */
static const double ROUND_OFF = 8 * DBL_EPSILON;

double pd_domain_mean(const posdiv_mesh *mesh, pd_exact_sum *sum) {
  pd_exact_carry(sum);
  (void)pd_comm_sum(&mesh->comm, PD_SUM_DIGITS, sum->digit);
  return pd_exact_value(sum) / ((double)mesh->cells[0] * mesh->cells[1] * mesh->cells[2]);
}

/* Of a conserved variable or the heat. A dual cell counts by its part within the block. */
static void add_block(const posdiv_state *state, pd_grid grid, int variable, pd_exact_sum *sum) {
  const pd_box cells = pd_cell_box(&state->layout, grid);
  PD_FOR_BOX (cells, slot) {
    double average[PD_VARIABLES];
    pd_cell_average(state, grid, slot, average);
    double term = variable == HEAT ? pd_internal_energy(average, 1) : average[variable];
    for (int d = 0; d < pd_dimension(&state->layout) && grid == PD_DUAL; ++d)
      term *= slot[d] == cells.begin[d] || slot[d] == cells.end[d] - 1 ? 0.5 : 1;
    pd_exact_add(sum, term);
  }
}

static double mean_of(const posdiv_state *state, pd_grid grid, int variable) {
  pd_exact_sum sum = {0};
  add_block(state, grid, variable, &sum);
  return pd_domain_mean(state->mesh, &sum);
}

pd_totals pd_totals_of(const posdiv_state *state) {
  pd_totals totals = {.has_dual = true};
  for (int grid = 0; grid < 2; ++grid) {
    totals.mass[grid] = mean_of(state, (pd_grid)grid, PD_DENSITY);
    totals.energy[grid] = mean_of(state, (pd_grid)grid, PD_ENERGY);
  }
  return totals;
}

static double *energy_of(const posdiv_state *draft, pd_grid grid, const int *slot) {
  return pd_state_at(draft, grid, slot,
                     pd_fluid_at(draft->layout.dimension, draft->layout.degree, PD_ENERGY));
}

static void add_gas(const posdiv_state *draft, pd_grid grid, double share) {
  const pd_layout *const layout = &draft->layout;
  const pd_box cells = pd_cell_box(layout, grid);
  PD_FOR_BOX (cells, slot) {
    double average[PD_VARIABLES];
    pd_cell_average(draft, grid, slot, average);
    for (int v = PD_MOMENTUM; v < PD_FIELD; ++v)
      *energy_of(draft, grid, slot) += 0.5 * share * average[v] * average[v] / average[PD_DENSITY];
    for (int c = 0; c < PD_FIELD * pd_mode_count(layout->dimension, layout->degree); ++c)
      *pd_state_at(draft, grid, slot, c) += share * *pd_state_at(draft, grid, slot, c);
  }
}

void pd_balance_mass(const posdiv_state *draft, pd_grid grid, double mass) {
  const double found = mean_of(draft, grid, PD_DENSITY);
  if (fabs(mass - found) > ROUND_OFF * mass)
    add_gas(draft, grid, (mass - found) / found);
}

static void add_heat(const posdiv_state *draft, pd_grid grid, double share) {
  const pd_box cells = pd_cell_box(&draft->layout, grid);
  PD_FOR_BOX (cells, slot) {
    double average[PD_VARIABLES];
    pd_cell_average(draft, grid, slot, average);
    *energy_of(draft, grid, slot) += share * pd_internal_energy(average, 1);
  }
}

double pd_balance_energy(const posdiv_state *draft, pd_grid grid, double energy) {
  const double excess = mean_of(draft, grid, PD_ENERGY) - energy;
  if (!(fabs(excess) > ROUND_OFF * energy))
    return 0;
  const double heat = mean_of(draft, grid, HEAT);
  const double taken = fmin(excess, 0.5 * heat);
  add_heat(draft, grid, -taken / heat);
  return excess - taken;
}
