#include "state/totals.h"

#include "state/mapped_cell.h"

/* Kahan's summation: a plain sum over many cells would hide drifts near round-off. */
typedef struct {
  double sum;
  double lost;
} accumulator;

static void accumulate(accumulator *total, double value) {
  const double corrected = value - total->lost;
  const double sum = total->sum + corrected;
  total->lost = (sum - total->sum) - corrected;
  total->sum = sum;
}

static double integral(const posdiv_state *state, accumulator total) {
  pd_comm_sum(&state->mesh->comm, 1, &total.sum);
  return total.sum * pd_mesh_cell_volume(state->mesh);
}

enum { ANGULAR_MOMENTUM = -1 };

/* Of the volume of a dual cell on a block's edge. */
static double inner_share(const pd_layout *layout, int axis, int slot) {
  if (!pd_mesh_mapped(layout->mesh))
    return 0.5;
  const int centre = pd_half_nodes(layout->mesh, layout->degree) - 1;
  const double *const shares = pd_metric_at(layout, PD_DUAL, axis, slot)->share + centre;
  double share = 0.5 * shares[0];
  for (int j = 1; j <= centre; ++j)
    share += shares[slot == 1 ? j : -j];
  return share;
}

static void add_averages(const posdiv_state *part, pd_grid grid, int variable, accumulator *total) {
  const pd_layout *const layout = &part->layout;
  const int average = pd_average_at(layout->dimension, layout->degree, variable);
  const pd_box cells = pd_cell_box(layout, grid);
  PD_FOR_BOX (cells, slot) {
    double share = 0.5 * pd_cell_size(layout, grid, slot);
    for (int d = 0; d < pd_dimension(layout) && grid == PD_DUAL; ++d)
      if (slot[d] == cells.begin[d] || slot[d] == cells.end[d] - 1)
        share *= inner_share(layout, d, slot[d]);
    accumulate(total,
               share * (variable == ANGULAR_MOMENTUM ? pd_cell_angular_momentum(part, grid, slot)
                                                     : *pd_state_at(part, grid, slot, average)));
  }
}

double pd_total(const posdiv_state *state, int variable) {
  accumulator total = {0, 0};
  for (int b = 0; b < state->mesh->block_count; ++b)
    for (int grid = 0; grid < 2; ++grid)
      add_averages(pd_part(state, b), (pd_grid)grid, variable, &total);
  return integral(state, total);
}

double pd_angular_momentum(const posdiv_state *state) {
  return pd_total(state, ANGULAR_MOMENTUM);
}

/* Of the momentum or the field, whose first component is `first`. */
static double vector_energy(const posdiv_state *state, int first) {
  accumulator total = {0, 0};
  for (int b = 0; b < state->mesh->block_count; ++b) {
    const posdiv_state *const part = pd_part(state, b);
    const pd_box cells = pd_cell_box(&part->layout, PD_PRIMAL);
    PD_FOR_BOX (cells, slot) {
      double average[PD_VARIABLES];
      pd_cell_average(part, PD_PRIMAL, slot, average);
      const double inertia = first == PD_MOMENTUM ? average[PD_DENSITY] : 1;
      for (int v = first; v < first + 3; ++v)
        accumulate(&total, 0.5 * average[v] * average[v] / inertia *
                               pd_cell_size(&part->layout, PD_PRIMAL, slot));
    }
  }
  return integral(state, total);
}

double pd_magnetic_energy(const posdiv_state *state) {
  return vector_energy(state, PD_FIELD);
}

double pd_kinetic_energy(const posdiv_state *state) {
  return vector_energy(state, PD_MOMENTUM);
}
