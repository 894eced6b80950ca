#include "state/divergence.h"

#include "kernels/launch.h"
#include "state/launch.h"

#include <string.h>

posdiv_status pd_measure_divergence(const posdiv_state *state, pd_grid grid, pd_divergence *found) {
  pd_report report = pd_empty_report();
  pd_inspect(PD_KERNEL_DIVERGENCE, state, grid, &report);
  double largest[2] = {report.divergence, report.field};
  pd_comm_max(&state->mesh->comm, 2, largest);
  *found = (pd_divergence){
      largest[0], largest[1], report.divergence == largest[0], report.divergent_layout, {0}};
  memcpy(found->slot, report.divergent_slot, sizeof found->slot);
  return pd_report_status(state->mesh, &report);
}
