#include "block/metric_targets.h"

#include <stdlib.h>

enum { MODES = PD_MAPPED_MODES, LINE = PD_MAPPED_LINE };

typedef pd_metric_builder builder;

/* What node j of a donor's fluxes gives to mode m of its target on a side. */
static double flux_weight(const builder *job, int side, int m, int j) {
  const pd_node_weights *const weights = job->rule.flux + m;
  const int towards = side == 1 ? j : -j;
  const double weight = weights->even[abs(j)] + (j == 0        ? 0
                                                 : towards > 0 ? 1
                                                               : -1) *
                                                    weights->odd[abs(j)];
  return (side == 1 || m % 2 == 1 ? weight : -weight) / job->mesh->spacing[job->axis];
}

static double give_flux(const builder *job, int side, int m, const double *line) {
  const int middle = pd_centre_node(job);
  double sum = 0;
  for (int j = -middle; j <= middle; ++j)
    sum += flux_weight(job, side, m, j) * line[middle + j];
  return sum;
}

/* Adds what a donor on one side gives to column l of the target's mass matrix. Mode l of the target
 * is a sum of the donor's modes, as the shift by half a cell has it. */
static void add_to_masses(const builder *job, const pd_cell_metric *donor, int side, int l,
                          pd_cell_metric *cell) {
  const int middle = pd_centre_node(job);
  double line[PD_MAPPED_LINE] = {0};
  for (int n = 0; n <= l; ++n)
    for (int j = -middle; j <= middle; ++j)
      line[middle + j] += job->half_shift[n][l] * (side == 1 || (n + l) % 2 == 0 ? 1 : -1) *
                          pd_mode_at_node(job, donor, n, j) * donor->volume[middle + j];
  for (int m = 0; m <= job->degree; ++m)
    cell->solver[PD_BY_VOLUME][m][l] += pd_give_to_target(job, donor, 1 - side, m, line);
}

/* Applies the inverse of a target's lower factor; see numerics/weighted.h. */
static void solve_lower(const builder *job, const pd_cell_metric *target, double *modes) {
  const double(*const solver)[MODES] = target->solver[PD_BY_VOLUME];
  for (int m = 0; m <= job->degree; ++m) {
    for (int l = 0; l < m; ++l)
      modes[m] -= solver[m][l] * modes[l];
    modes[m] *= solver[m][m];
  }
}

/* Everything comes from the donors' own nodes, so that a polynomial is found again exactly. */
void pd_describe_target(const builder *job, const pd_cell_metric *below,
                        const pd_cell_metric *above, pd_cell_metric *cell) {
  const int axis = job->axis;
  const int bent =
      pd_bends(job->mesh->coordinates, axis, 1) + pd_bends(job->mesh->coordinates, axis, 2);
  for (int m = 0; m <= job->degree; ++m) {
    add_to_masses(job, below, 0, m, cell);
    add_to_masses(job, above, 1, m, cell);
    for (int c = 0; c < 3; ++c)
      cell->area_mode[c][m] = pd_give_to_target(job, below, 1, m, below->area[c]) +
                              pd_give_to_target(job, above, 0, m, above->area[c]);
    if (bent > 0)
      cell->at_rest[m] =
          bent * (pd_give_to_target(job, below, 1, m, below->bend) +
                  pd_give_to_target(job, above, 0, m, above->bend)) +
          (give_flux(job, 1, m, below->area[axis]) + give_flux(job, 0, m, above->area[axis]));
  }
  pd_factorise_masses(job->degree + 1, cell->solver[PD_BY_VOLUME]);
  solve_lower(job, cell, cell->at_rest);
  for (int c = 0; c < 3; ++c)
    solve_lower(job, cell, cell->area_mode[c]);
}

/* Array 0 holds the values, and array 1 + d the fluxes along d. */
static void describe_node(const builder *job, const pd_cell_metric *target, int side, int array,
                          int step, pd_cell_metric *donor) {
  const int middle = pd_centre_node(job);
  const int j = pd_node_towards(middle, side, step);
  const double weight =
      array == 0 ? pd_bearing_volume(job, donor, middle + j) : donor->area[array - 1][middle + j];
  double line[LINE] = {0};
  double modes[MODES + 1];
  double angular = donor->to_angular[side][middle + j];
  line[middle + j] = 1;
  for (int m = 0; m <= job->degree; ++m)
    modes[m] = weight * (array == 1 + job->axis ? flux_weight(job, side, m, j)
                                                : pd_give_to_target(job, donor, side, m, line));
  if (array == 1 + job->axis)
    angular = flux_weight(job, side, 0, j) * donor->radius[middle];
  solve_lower(job, target, modes);
  modes[job->degree + 1] = weight * angular * target->solver[PD_BY_VOLUME][0][0];
  for (int m = 0; m <= job->degree + 1; ++m)
    donor->gift[pd_gift_at(job->degree, 2 * middle + 1, array, side, m, step)] = modes[m];
}

void pd_describe_gifts(const builder *job, const pd_cell_metric *target, int side,
                       pd_cell_metric *donor) {
  for (int array = 0; array <= job->mesh->dimension; ++array)
    for (int step = 0; step <= 2 * pd_centre_node(job); ++step)
      describe_node(job, target, side, array, step, donor);
}
