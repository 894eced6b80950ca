#include "boundary/ghosts.h"

#include "boundary/far_gas.h"
#include "boundary/inflow.h"
#include "boundary/outflow.h"
#include "boundary/shearing_field.h"
#include "mesh/timers.h"
#include "state/halos.h"
#include "state/ranges.h"
#include "state/shearing.h"

static void fill_open_side(const posdiv_state *whole, int block, int axis, int side,
                           const pd_ghost_plan *plan, pd_report *report) {
  const posdiv_state *const state = pd_part(whole, block);
  const pd_side *const described = &state->mesh->side[axis][side];
  if (!state->layout.at_boundary[axis][side])
    return;
  if (pd_at_sliding_side(&state->layout, axis, side))
    pd_close_shearing_ghosts(state, side);
  if (described->boundary == POSDIV_OUTFLOW) {
    if (plan->sources != NULL && report->status == POSDIV_OK)
      report->status = pd_far_gas_update(state, axis, side, plan->sources, plan->time);
    pd_outflow_fill(state, axis, side,
                    plan->sources != NULL   ? state->outside->updated
                    : state->outside->known ? state->outside->entries
                                            : NULL);
  }
  if (!plan->inflows || described->inflow == NULL || report->status != POSDIV_OK)
    return;
  pd_inflow inflow = {described->inflow, described->context, NULL, NULL};
  if (plan->inflowing != NULL) {
    inflow.rest = pd_part(plan->rest, block);
    inflow.inflowing = pd_part(plan->inflowing, block);
  }
  report->status = pd_inflow_fill(state, axis, side, &inflow);
}

void pd_fill_ghosts(const posdiv_state *state, const pd_ghost_plan *plan, pd_report *report) {
  posdiv_mesh *const mesh = state->mesh;
  int parts = 0;
  for (int d = 0; d < mesh->dimension; ++d)
    parts += pd_has_messages(mesh, d);
  /* Inflows widen the scalars' ranges, which that work needs. */
  const bool widening = plan->inflows && mesh->scalars > 0 && pd_mesh_has_inflow(mesh);
  const pd_work *const meanwhile = widening ? NULL : plan->meanwhile;
  if (meanwhile != NULL && parts == 0)
    pd_run(meanwhile, report);
  for (int d = 0, part = 0; d < mesh->dimension; ++d) {
    pd_begin_halos(state, PD_PRIMAL, d);
    if (meanwhile != NULL && pd_has_messages(mesh, d))
      pd_run_part(meanwhile, part++, parts, report);
    pd_finish_halos(state, PD_PRIMAL, d);
    const double start = pd_clock();
    for (int b = 0; b < mesh->block_count; ++b)
      for (int side = 0; side < 2; ++side)
        fill_open_side(state, b, d, side, plan, report);
    pd_charge(mesh, POSDIV_TIMER_OPEN_SIDES, start);
  }
  if (widening)
    (void)pd_share_ranges(state);
  if (widening && plan->meanwhile != NULL)
    pd_run(plan->meanwhile, report);
}
