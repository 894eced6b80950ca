#include "scheme/splitting.h"

#include "core/error.h"
#include "kernels/launch.h"
#include "scheme/equilibrium.h"
#include "state/launch.h"
#include "terms/source_nodes.h"

#include <math.h>

/* At this change in a step, third-order stages err by 1e-3 for each e-fold, and splitting by more.
 */
static const double STIFF = 0.3;

static void launch(const posdiv_operator *cdg, pd_kernel_name name, const posdiv_state *state,
                   double time, double length, const posdiv_state *output, pd_report *report) {
  for (int grid = 0; grid < 2; ++grid) {
    const pd_job job = {.rule = &cdg->radau,
                        .grid = (pd_grid)grid,
                        .positivity = true,
                        .at_nodes = name == PD_KERNEL_KICK ? pd_kick_cells : pd_probe_cells,
                        .sources = &cdg->sources,
                        .time = time,
                        .length = length};
    const pd_work work = {.kernel = name, .job = job, .input = state, .output = output};
    pd_run(&work, report);
    if (name == PD_KERNEL_KICK && cdg->equilibrium != NULL) {
      report->status = pd_report_status(cdg->mesh, report);
      if (report->status == POSDIV_OK)
        report->status = pd_balance_kick(cdg->equilibrium, &work);
    }
  }
}

posdiv_status pd_source_pace(const posdiv_operator *cdg, const posdiv_state *state, double length,
                             pd_pace *pace) {
  *pace = (pd_pace){0, 0};
  if (!pd_has_sources(&cdg->sources))
    return POSDIV_OK;
  pd_report report = pd_empty_report();
  launch(cdg, PD_KERNEL_PROBE, state, state->time, length, NULL, &report);
  PD_TRY(pd_report_status(cdg->mesh, &report));
  double largest[2] = {report.pace, report.damping};
  PD_TRY(pd_comm_max(&cdg->mesh->comm, 2, largest));
  *pace = (pd_pace){largest[0], largest[1]};
  return POSDIV_OK;
}

bool pd_is_stiff(double pace, double length) {
  return pace * length > STIFF;
}

double pd_longest_tau(pd_pace pace) {
  return pace.damping > 0 ? 1 / pace.damping : INFINITY;
}

posdiv_status pd_kick(const posdiv_operator *cdg, const posdiv_state *input, double time,
                      double length, posdiv_state *output) {
  pd_report report = pd_empty_report();
  launch(cdg, PD_KERNEL_KICK, input, time, length, output, &report);
  pd_state_inherit(output, input);
  return pd_report_status(cdg->mesh, &report);
}
