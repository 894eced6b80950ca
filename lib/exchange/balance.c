#include "exchange/balance.h"

#include "block/metric.h"
#include "state/cell.h"

#include <float.h>
#include <math.h>

/* What can be summed besides the variables. */
enum { HEAT = PD_VARIABLES, KINETIC, MOTION /* the size of each component of the momentum */ };

/* A relative difference that is left as it is, so that exact data stay exact. */
static const double ROUND_OFF = 8 * DBL_EPSILON;

/* The share of the heat that can change unnoticed in a flow whose kinetic energy is larger. */
static const double SLIGHT = 0.01;

double pd_domain_mean(const posdiv_mesh *mesh, pd_exact_sum *sum) {
  pd_exact_carry(sum);
  (void)pd_comm_sum(&mesh->comm, PD_SUM_DIGITS, sum->digit);
  return pd_exact_value(sum) / pd_mesh_cell_count(mesh);
}

static double kinetic_energy(const double *average) {
  double sum = 0;
  for (int v = PD_MOMENTUM; v < PD_FIELD; ++v)
    sum += average[v] * average[v];
  return 0.5 * sum / average[PD_DENSITY];
}

static double term_of(const double *average, int what) {
  return what < HEAT       ? average[what]
         : what == HEAT    ? pd_internal_energy(average, 1)
         : what == KINETIC ? kinetic_energy(average)
                           : fabs(average[PD_MOMENTUM + what - MOTION]);
}

/* A dual cell counts by its part within the block. */
static void add_block(const posdiv_state *state, pd_grid grid, int variable, pd_exact_sum *sum) {
  const pd_box cells = pd_cell_box(&state->layout, grid);
  PD_FOR_BOX (cells, slot) {
    double average[PD_VARIABLES];
    pd_cell_average(state, grid, slot, average);
    double term = term_of(average, variable) * pd_cell_size(&state->layout, grid, slot);
    for (int d = 0; d < pd_dimension(&state->layout) && grid == PD_DUAL; ++d)
      term *= slot[d] == cells.begin[d] || slot[d] == cells.end[d] - 1 ? 0.5 : 1;
    pd_exact_add(sum, term);
  }
}

static double mean_of(const posdiv_state *state, pd_grid grid, int variable) {
  pd_exact_sum sum = {0};
  for (int b = 0; b < state->mesh->block_count; ++b)
    add_block(pd_part(state, b), grid, variable, &sum);
  return pd_domain_mean(state->mesh, &sum);
}

pd_totals pd_totals_of(const posdiv_state *state) {
  pd_totals totals = {.energy = mean_of(state, PD_PRIMAL, PD_ENERGY), .has_dual = true};
  for (int v = 0; v < PD_VARIABLES; ++v)
    totals.dual[v] = v < PD_FIELD || v == PD_ENERGY ? mean_of(state, PD_DUAL, v) : 0;
  return totals;
}

/* Shares to add: of the gas, at fixed velocity and fractions; of each mean momentum's size; of the
 * mean speed; and of the heat. */
typedef struct {
  double gas;
  double motion[3];
  double speed;
  double heat;
} adjustment;

static void adjust_cell(const posdiv_state *part, pd_grid grid, const int *slot,
                        const adjustment *shares) {
  const pd_layout *const layout = &part->layout;
  const int modes = pd_mode_count(layout->dimension, layout->degree);
  double before[PD_VARIABLES];
  double after[PD_VARIABLES];
  pd_cell_average(part, grid, slot, before);
  for (int c = 0; c < PD_FIELD * modes && shares->gas != 0; ++c)
    *pd_state_at(part, grid, slot, c) += shares->gas * *pd_state_at(part, grid, slot, c);
  for (int c = PD_BUNDLE_SIZE(layout->dimension, layout->degree);
       c < layout->size && shares->gas != 0; ++c)
    *pd_state_at(part, grid, slot, c) += shares->gas * *pd_state_at(part, grid, slot, c);
  for (int v = PD_MOMENTUM; v < PD_FIELD; ++v)
    *pd_state_at(part, grid, slot, v * modes) +=
        shares->motion[v - PD_MOMENTUM] * fabs(before[v]) + shares->speed * before[v];
  pd_cell_average(part, grid, slot, after);
  *pd_state_at(part, grid, slot, pd_fluid_at(layout->dimension, layout->degree, PD_ENERGY)) +=
      (kinetic_energy(after) - kinetic_energy(before)) +
      shares->heat * pd_internal_energy(before, 1);
}

static void adjust(const posdiv_state *draft, pd_grid grid, adjustment shares) {
  for (int b = 0; b < draft->mesh->block_count; ++b) {
    const pd_box cells = pd_cell_box(&pd_part(draft, b)->layout, grid);
    PD_FOR_BOX (cells, slot)
      adjust_cell(pd_part(draft, b), grid, slot, &shares);
  }
}

double pd_balance_energy(const posdiv_state *draft, pd_grid grid, double energy) {
  const double excess = mean_of(draft, grid, PD_ENERGY) - energy;
  if (!(fabs(excess) > ROUND_OFF * energy))
    return 0;
  const double heat = mean_of(draft, grid, HEAT);
  const double taken = fmin(excess, 0.5 * heat);
  adjust(draft, grid, (adjustment){.heat = -taken / heat});
  return excess - taken;
}

void pd_balance_mass(const posdiv_state *draft, const posdiv_state *source) {
  const double lack =
      mean_of(source, PD_PRIMAL, PD_DENSITY) / mean_of(draft, PD_PRIMAL, PD_DENSITY) - 1;
  if (fabs(lack) > ROUND_OFF)
    adjust(draft, PD_PRIMAL, (adjustment){.gas = lack});
}

/* Of `size`, to reach a total; at most a half. */
static double share_to_reach(const posdiv_state *draft, int variable, double total, double size) {
  const double lack = total - mean_of(draft, PD_DUAL, variable);
  return size > 0 && fabs(lack) > ROUND_OFF * size ? fmin(fmax(lack / size, -0.5), 0.5) : 0;
}

/* Where the heat is too small to take up what is left, the speed gives way before it. */
double pd_balance_dual(const posdiv_state *draft, const double *totals) {
  adjust(draft, PD_DUAL,
         (adjustment){.gas = share_to_reach(draft, PD_DENSITY, totals[PD_DENSITY],
                                            mean_of(draft, PD_DUAL, PD_DENSITY))});
  adjustment shares = {0};
  for (int c = 0; c < 3; ++c)
    shares.motion[c] = share_to_reach(draft, PD_MOMENTUM + c, totals[PD_MOMENTUM + c],
                                      mean_of(draft, PD_DUAL, MOTION + c));
  adjust(draft, PD_DUAL, shares);
  const double heat = mean_of(draft, PD_DUAL, HEAT);
  const double kinetic = mean_of(draft, PD_DUAL, KINETIC);
  const double share = share_to_reach(draft, PD_ENERGY, totals[PD_ENERGY], kinetic);
  if (kinetic > heat && fabs(share) * kinetic > SLIGHT * heat)
    adjust(draft, PD_DUAL, (adjustment){.speed = sqrt(1 + share) - 1});
  return pd_balance_energy(draft, PD_DUAL, totals[PD_ENERGY]);
}
