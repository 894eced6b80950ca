#include "input/doubts.h"

#include "base/warnings.h"

/* Codes with orbital advection leave the flow out of the velocity that they are given. */
void doubts_about_shear(const problem *task) {
  const rotation_options *rotation = &task->rotation;
  const expression *flow = task->fields.initial[POSDIV_VELOCITY_X + rotation->azimuth].formula;
  const double slope = -rotation->shear * rotation->omega;
  if (slope != 0 && !(flow && expression_uses_place(flow)))
    warnings_add("the initial v%c does not vary with x, but it is the whole velocity; for a disc "
                 "in balance, add its flow %g*x",
                 "xyz"[rotation->azimuth], slope);
}

/* Along the side's diagonal, which passes its middle. */
static bool moves_on_side(const problem *task, const expression *velocity, int side) {
  enum { SAMPLES = 15 };
  const mesh_options *mesh = &task->mesh;
  double points[3 * SAMPLES] = {0};
  double values[SAMPLES] = {0};
  for (int i = 0; i < mesh->dimension * SAMPLES; i++) {
    const int d = i / SAMPLES;
    points[i] = mesh_coordinate(mesh, d,
                                d == 0 ? 0.5 + side * (mesh->cells[0] - 1)
                                       : (i % SAMPLES + 0.5) / SAMPLES * mesh->cells[d]);
  }
  const batch at = batch_of(0, SAMPLES, points, NULL);
  (void)expression_evaluate(velocity, &at, NULL, values);
  for (int i = 0; i < SAMPLES; i++)
    if (values[i] != 0)
      return true;
  return false;
}

void doubts_about_disc_edges(const problem *task) {
  const problem_fields *fields = &task->fields;
  const int azimuth = task->mesh.coordinates == POSDIV_CYLINDRICAL ? 1 : 2;
  if (task->mesh.coordinates == POSDIV_CARTESIAN || !fields_any_nonzero(fields->gravity, 1) ||
      !fields_any_nonzero(&fields->initial[POSDIV_VELOCITY_X + azimuth], 1))
    return;
  for (int side = 0; side < 2; side++)
    if (task->mesh.boundaries[side] != POSDIV_AXIS &&
        !fields_any_given(fields->inflows[side].primitives, 1) &&
        moves_on_side(task, fields->initial[POSDIV_VELOCITY_X + azimuth].formula, side))
      warnings_add("gas orbits along the side x_%s, which does not continue its shear and drags on "
                   "it; to hold the edge of a cold disc, give its state as an inflow there",
                   side == 0 ? "lower" : "upper");
}
