/* Some of these cells are ghosts along another axis, so they are summed from the splines. */
#include "terms/gravity_sides.h"

typedef struct {
  const pd_gravity_field *field;
  const pd_outside *outside;
  int axis;
  int side;
  pd_side_pull *pulls;
} side_job;

/* A mode of the potential's slope along an axis. Its degree is 0, but along the side's axis. */
static double slope_mode(const side_job *job, const int *first, int axis, int degree) {
  const pd_gravity_level *const level = job->field->lattice.level;
  const double *weights[3];
  double spacing = 1;
  for (int l = 0; l < 3; ++l) {
    const int own = level[l].axis == job->axis ? degree : 0;
    weights[l] = level[l].axis == axis ? level[l].splines.slope[own] : level[l].splines.value[own];
    spacing = level[l].axis == axis ? level[l].spacing : spacing;
  }
  double sum = 0;
  for (int k = 0; k < level[2].splines.width; ++k)
    for (int j = 0; j < level[1].splines.width; ++j) {
      const double *const points = pd_region_at(&job->field->solver.potential,
                                                (int[]){first[0], first[1] + j, first[2] + k});
      double line = 0;
      for (int i = 0; i < level[0].splines.width; ++i)
        line += weights[0][i] * points[i];
      sum += weights[2][k] * weights[1][j] * line;
    }
  return sum / spacing;
}

static void pull_cell(const void *context, const int *ghost) {
  const side_job *const job = context;
  const pd_gravity_lattice *const lattice = &job->field->lattice;
  const int outwards = 2 * job->side - 1;
  int first[3] = {0};
  for (int l = 0; l < 3 && l < lattice->dimension; ++l) {
    const int axis = lattice->level[l].axis;
    const int slot = ghost[axis] - (axis == job->axis ? outwards : 0);
    first[l] = pd_gravity_first_point(&lattice->level[l], PD_PRIMAL,
                                      lattice->mesh->blocks->first[axis] + slot - 1);
  }
  pd_side_pull *const pull =
      job->pulls + pd_outside_index(job->outside, job->axis, job->side, ghost);
  for (int d = 0; d < 3 && d < lattice->dimension; ++d) {
    pull->at[d][0] = -slope_mode(job, first, d, 0) - job->field->drift[PD_PRIMAL][d];
    pull->at[d][1] = pull->at[d][0] + outwards * slope_mode(job, first, d, 1);
  }
}

void pd_gravity_at_sides(const pd_gravity_field *field, const posdiv_state *state,
                         pd_side_pull *pulls) {
  for (int side = 0; side < 2 * state->layout.dimension; ++side)
    pd_visit_box(state->mesh, &state->outside->box[side / 2][side % 2], pull_cell,
                 &(side_job){field, state->outside, side / 2, side % 2, pulls});
}
