#include "boundary/ghosts.h"

#include "block/halo.h"
#include "boundary/far_gas.h"
#include "boundary/inflow.h"
#include "boundary/outflow.h"
#include "mesh/timers.h"

static void fill_open_side(const posdiv_state *state, int axis, int side, const pd_ghost_plan *plan,
                           pd_report *report) {
  const pd_side *const described = &state->mesh->side[axis][side];
  if (!pd_mesh_at_boundary(state->mesh, axis, side))
    return;
  if (described->boundary == POSDIV_OUTFLOW) {
    if (plan->sources != NULL && report->status == POSDIV_OK)
      report->status = pd_far_gas_update(state, axis, side, plan->sources, plan->time);
    pd_outflow_fill(state, axis, side,
                    plan->sources != NULL   ? state->outside->updated
                    : state->outside->known ? state->outside->entries
                                            : NULL);
  }
  if (plan->inflows && described->inflow != NULL && report->status == POSDIV_OK)
    report->status = pd_inflow_fill(state, axis, side);
}

void pd_fill_ghosts(const posdiv_state *state, const pd_ghost_plan *plan, pd_report *report) {
  posdiv_mesh *const mesh = state->mesh;
  const int parts = (mesh->ranks[0] > 1) + (mesh->ranks[1] > 1) + (mesh->ranks[2] > 1);
  if (plan->meanwhile != NULL && parts == 0)
    plan->meanwhile(plan->context, 0, 1, report);
  for (int d = 0, part = 0; d < mesh->dimension; ++d) {
    pd_halo_begin(mesh, &state->layout, PD_PRIMAL, d, state->data[PD_PRIMAL]);
    if (plan->meanwhile != NULL && mesh->ranks[d] > 1)
      plan->meanwhile(plan->context, part++, parts, report);
    pd_halo_finish(mesh, &state->layout, PD_PRIMAL, d, state->data[PD_PRIMAL]);
    const double start = pd_clock();
    for (int side = 0; side < 2; ++side)
      fill_open_side(state, d, side, plan, report);
    pd_charge(mesh, POSDIV_TIMER_OPEN_SIDES, start);
  }
}
