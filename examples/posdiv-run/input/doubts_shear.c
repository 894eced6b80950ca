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
