#include "scheme/orbit.h"

#include "boundary/shearing_field.h"
#include "boundary/shearing_totals.h"
#include "mesh/rotation.h"
#include "state/halos.h"
#include "terms/shear_flow.h"

#include <string.h>

posdiv_status pd_check_orbit(const posdiv_stepper *stepper) {
  const posdiv_mesh *const mesh = stepper->cdg->mesh;
  if (stepper->stage_hook.call != NULL)
    PD_TRY(pd_refuse_shearing(mesh, "a stage hook"));
  return pd_mesh_has_inflow(mesh) ? pd_refuse_shearing(mesh, "an inflow") : POSDIV_OK;
}

/* Without rings the dual cells on the two sides are one, but the change of frame rounds them
 * differently. Seen as a primal grid, the lower is what the halos copy to the upper. */
static void unify_dual(posdiv_state *view, const posdiv_state *comoving) {
  view->frame = comoving->frame;
  for (int b = 0; b < view->mesh->block_count; ++b)
    pd_part(view, b)->data[PD_PRIMAL] = pd_part(comoving, b)->data[PD_DUAL];
  pd_begin_halos(view, PD_PRIMAL, 0);
  pd_finish_halos(view, PD_PRIMAL, 0);
}

posdiv_status pd_enter_orbit(posdiv_stepper *stepper, const posdiv_state *state,
                             const posdiv_state **start) {
  const posdiv_mesh *const mesh = state->mesh;
  *start = state;
  if (!pd_mesh_shearing(mesh, 0))
    return POSDIV_OK;
  if (stepper->registers[PD_ORBIT_START] == NULL)
    PD_TRY(pd_state_create_like(state, &stepper->registers[PD_ORBIT_START]));
  posdiv_state *const comoving = stepper->registers[pd_mesh_has_rings(mesh) ? 0 : PD_ORBIT_START];
  pd_change_frame(state, comoving);
  if (!pd_mesh_has_rings(mesh))
    unify_dual(stepper->latest, comoving);
  stepper->cdg->sources.offset = pd_shear_offset(mesh, state->time);
  *start = comoving;
  return POSDIV_OK;
}

static posdiv_status slide(const pd_attempt *step, const posdiv_state *input,
                           posdiv_state *output) {
  posdiv_stepper *const stepper = step->stepper;
  const pd_layout *const layout = &input->layout;
  if (stepper->products == NULL)
    pd_comm_defer(&input->mesh->comm,
                  pd_mode_products_create(layout->dimension, layout->degree, &stepper->products));
  PD_TRY(pd_comm_agree(&input->mesh->comm, POSDIV_OK));
  return pd_slide_state(input, stepper->products, 0.5 * step->length, output);
}

static posdiv_status try_with_slides(pd_attempt *step, posdiv_status (*method)(pd_attempt *step)) {
  posdiv_state *const *const registers = step->stepper->registers;
  pd_sources *const sources = &step->stepper->cdg->sources;
  posdiv_state *const start = registers[PD_ORBIT_START];
  pd_shearing_totals totals;
  PD_TRY(slide(step, step->start, start));
  step->start = start;
  sources->offset = pd_shear_offset(start->mesh, start->frame.time);
  memset(sources->fed, 0, PD_VARIABLES * sizeof *sources->fed);
  PD_TRY(pd_measure_shearing_totals(start, &totals));
  PD_TRY(pd_try_with_terms(step, method));
  const posdiv_state *const staged = step->result;
  step->setback = PD_BAD_AVERAGE;
  PD_TRY(pd_match_shearing_faces(staged));
  PD_TRY(pd_restore_shearing_totals(staged, &totals, sources->fed));
  step->result = staged == registers[0] ? registers[1] : registers[0];
  return slide(step, staged, step->result);
}

posdiv_status pd_try_in_orbit(pd_attempt *step, posdiv_status (*method)(pd_attempt *step)) {
  const posdiv_mesh *const mesh = step->start->mesh;
  if (!pd_mesh_shearing(mesh, 0))
    return pd_try_with_terms(step, method);
  PD_TRY(pd_mesh_has_rings(mesh) ? try_with_slides(step, method) : pd_try_with_terms(step, method));
  step->setback = PD_BAD_AVERAGE;
  pd_change_frame(step->result, step->result);
  return pd_state_take_stock(step->result);
}
