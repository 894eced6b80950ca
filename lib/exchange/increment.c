/* A host's changes to the averages, between steps. */
#include <posdiv/host.h>

#include "core/error.h"
#include "exchange/increment_arrays.h"
#include "exchange/start.h"
#include "kernels/launch.h"
#include "mesh/geometry.h"
#include "mesh/rotation.h"
#include "state/launch.h"

/* With no output it only checks the averages. */
static posdiv_status launch(const posdiv_state *state, const posdiv_state *increments, pd_grid grid,
                            const posdiv_state *output) {
  pd_report report = pd_empty_report();
  const pd_work work = {.kernel = PD_KERNEL_INCREMENT,
                        .job = {.grid = grid},
                        .input = state,
                        .increments = increments,
                        .output = output};
  pd_run(&work, &report);
  return pd_report_status(state->mesh, &report);
}

/* The host cannot see the dual mesh, and so cannot be asked to spare it. Where it lacks what the
 * host takes, it becomes the projection of the primal mesh, as it does in part at every stage. */
static posdiv_status add_and_project(posdiv_state *state, const posdiv_state *increments) {
  posdiv_state *draft = NULL;
  double added = 0;
  PD_TRY(pd_state_create_like(state, &draft));
  posdiv_status status = posdiv_state_copy(draft, state);
  draft->ranges = increments->ranges;
  if (status == POSDIV_OK)
    status = launch(draft, increments, PD_PRIMAL, draft);
  if (status == POSDIV_OK)
    status = pd_project_onto_dual(draft, &added);
  draft->record.limiter_energy += 0.5 * added;
  if (status == POSDIV_OK)
    status = pd_state_renew_energy(draft);
  if (status == POSDIV_OK)
    pd_state_swap(draft, state);
  posdiv_state_destroy(&draft);
  return status;
}

static posdiv_status add(posdiv_state *state, const pd_increment_arrays *arrays,
                         posdiv_state *increments) {
  PD_TRY(pd_load_increments(arrays, state, increments));
  posdiv_status status = launch(state, increments, PD_PRIMAL, NULL);
  if (status == POSDIV_ERROR_INADMISSIBLE)
    return PD_FAIL(status, "with the increment, %s", posdiv_error_message());
  PD_TRY(status);
  status = launch(state, increments, PD_DUAL, NULL);
  if (status == POSDIV_ERROR_INADMISSIBLE)
    return add_and_project(state, increments);
  PD_TRY(status);
  state->surveyed = false;
  state->ranges = increments->ranges;
  PD_TRY(launch(state, increments, PD_DUAL, state));
  PD_TRY(launch(state, increments, PD_PRIMAL, state));
  return pd_state_renew_energy(state);
}

posdiv_status posdiv_state_add(posdiv_state *state, const double *const *cells,
                               const ptrdiff_t *cell_strides, const double *const *edges,
                               const ptrdiff_t *edge_strides) {
  PD_TRY(pd_state_require_filled(state, __func__));
  PD_TRY(pd_mesh_refuse_mapped(state->mesh, __func__));
  PD_TRY(pd_refuse_shearing(state->mesh, __func__));
  posdiv_state *increments = NULL;
  PD_TRY(pd_state_create_view(state->mesh, 0, &increments));
  const posdiv_status status =
      add(state, &(pd_increment_arrays){cells, cell_strides, edges, edge_strides}, increments);
  posdiv_state_destroy(&increments);
  return status;
}
