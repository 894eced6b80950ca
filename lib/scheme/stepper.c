/* Making a stepper and setting its options. step.c takes the steps. */
#include "scheme/stepper.h"

#include "core/error.h"
#include "mesh/geometry.h"
#include "scheme/alternating.h"

#include <math.h>

static posdiv_status create_registers(posdiv_stepper *stepper) {
  const int count = pd_integrator_of(stepper->integrator)->fork_after > 0 ? 3 : 2;
  for (int i = 0; i < count; ++i)
    PD_TRY(posdiv_state_create(stepper->cdg->mesh, stepper->cdg->degree, &stepper->registers[i]));
  return pd_state_create_view(stepper->cdg->mesh, stepper->cdg->degree, &stepper->latest);
}

posdiv_status posdiv_stepper_create(posdiv_operator *cdg, posdiv_integrator integrator,
                                    posdiv_stepper **stepper) {
  PD_REQUIRE_POINTER(cdg);
  PD_REQUIRE_POINTER(stepper);
  PD_REQUIRE((int)integrator >= POSDIV_INTEGRATOR_DEFAULT && (int)integrator <= POSDIV_SSPRK104,
             "integrator %d is not a posdiv_integrator", (int)integrator);
  posdiv_stepper *made = pd_allocate(1, sizeof *made, "a stepper");
  posdiv_status status =
      pd_comm_agree(&cdg->mesh->comm, made == NULL ? POSDIV_ERROR_MEMORY : POSDIV_OK);
  if (status == POSDIV_OK && made != NULL) {
    made->cdg = cdg;
    ++cdg->references;
    made->integrator =
        integrator == POSDIV_INTEGRATOR_DEFAULT ? pd_default_integrator(cdg->degree) : integrator;
    made->theta = pd_default_theta(cdg->degree);
    made->alternating =
        integrator == POSDIV_INTEGRATOR_DEFAULT && cdg->mesh->dimension > 1 && cdg->degree == 2;
    status = create_registers(made);
  }
  if (status != POSDIV_OK) {
    posdiv_stepper_destroy(&made);
    return status;
  }
  *stepper = made;
  return POSDIV_OK;
}

void posdiv_stepper_destroy(posdiv_stepper **stepper) {
  if (stepper == NULL || *stepper == NULL)
    return;
  for (int i = 0; i < PD_REGISTERS; ++i)
    posdiv_state_destroy(&(*stepper)->registers[i]);
  posdiv_state_destroy(&(*stepper)->latest);
  pd_free((*stepper)->products);
  for (int kind = 0; kind < PD_LIMITER_KINDS; ++kind)
    posdiv_limiter_destroy(&(*stepper)->limiter[kind]);
  posdiv_operator_destroy(&(*stepper)->cdg);
  pd_free(*stepper);
  *stepper = NULL;
}

posdiv_status posdiv_stepper_add_limiter(posdiv_stepper *stepper, posdiv_limiter *limiter) {
  PD_REQUIRE_POINTER(stepper);
  PD_REQUIRE_POINTER(limiter);
  PD_REQUIRE(limiter->cdg == stepper->cdg,
             "the limiter was made from another operator than the stepper");
  PD_REQUIRE(stepper->limiter[limiter->kind] == NULL, "the stepper already has a %s limiter",
             limiter->kind == PD_COS ? "COS" : "positivity");
  stepper->limiter[limiter->kind] = limiter;
  ++limiter->references;
  return POSDIV_OK;
}

/* A step is proportional to either, and would be lost in the round-off of the solution. */
static posdiv_status check_pace_setting(const char *name, double value) {
  static const double LEAST = 1e-12;
  PD_REQUIRE(value >= LEAST, "%s is %g; below %g no run could end", name, value, LEAST);
  return POSDIV_OK;
}

posdiv_status posdiv_stepper_set_cfl(posdiv_stepper *stepper, double cfl) {
  PD_REQUIRE_POINTER(stepper);
  PD_REQUIRE(cfl > 0 && isfinite(cfl), "the cfl number is %g; it must be positive and finite", cfl);
  PD_TRY(check_pace_setting("the cfl number", cfl));
  stepper->cfl = cfl;
  return POSDIV_OK;
}

posdiv_status posdiv_stepper_set_theta(posdiv_stepper *stepper, double theta) {
  PD_REQUIRE_POINTER(stepper);
  PD_TRY(pd_check_theta(theta));
  PD_TRY(check_pace_setting("theta", theta));
  stepper->theta = theta;
  stepper->theta_given = true;
  return POSDIV_OK;
}

static double default_cfl(const posdiv_stepper *stepper) {
  return pd_default_cfl(stepper->integrator, stepper->cdg->mesh->dimension, stepper->cdg->degree,
                        stepper->theta);
}

/* The default counts as itself also after it has been printed with 15 digits. */
bool pd_stepper_cfl_given(const posdiv_stepper *stepper) {
  return stepper->cfl > 0 && fabs(stepper->cfl - default_cfl(stepper)) > 1e-14 * stepper->cfl;
}

double pd_stepper_cfl(const posdiv_stepper *stepper) {
  return pd_stepper_cfl_given(stepper) ? stepper->cfl : default_cfl(stepper);
}

posdiv_status posdiv_stepper_get_settings(const posdiv_stepper *stepper,
                                          posdiv_integrator *integrator, double *cfl,
                                          double *theta) {
  PD_REQUIRE_POINTER(stepper);
  if (integrator != NULL)
    *integrator = stepper->integrator;
  if (cfl != NULL)
    *cfl = pd_stepper_cfl(stepper);
  if (theta != NULL)
    *theta = stepper->theta;
  return POSDIV_OK;
}

posdiv_status posdiv_stepper_set_guaranteed(posdiv_stepper *stepper, int enabled) {
  PD_REQUIRE_POINTER(stepper);
  if (enabled)
    PD_TRY(pd_mesh_refuse_mapped(stepper->cdg->mesh, "the guaranteed step"));
  stepper->guaranteed = enabled != 0;
  return POSDIV_OK;
}

posdiv_status posdiv_stepper_set_alternating(posdiv_stepper *stepper, int enabled) {
  PD_REQUIRE_POINTER(stepper);
  if (enabled && stepper->cdg->degree > PD_MAX_ALTERNATING_DEGREE)
    return PD_FAIL(POSDIV_ERROR_UNSUPPORTED, "the degree is %d; alternating steps go up to %d",
                   stepper->cdg->degree, PD_MAX_ALTERNATING_DEGREE);
  stepper->alternating = enabled != 0;
  return POSDIV_OK;
}

bool pd_stepper_alternates(const posdiv_stepper *stepper) {
  return stepper->alternating && !pd_stepper_cfl_given(stepper) && !stepper->theta_given &&
         !stepper->guaranteed;
}

posdiv_status posdiv_stepper_get_alternating(const posdiv_stepper *stepper, int *enabled) {
  PD_REQUIRE_POINTER(stepper);
  PD_REQUIRE_POINTER(enabled);
  *enabled = pd_stepper_alternates(stepper);
  return POSDIV_OK;
}

posdiv_status posdiv_stepper_set_stage_hook(posdiv_stepper *stepper, posdiv_hook_fn hook,
                                            void *context) {
  PD_REQUIRE_POINTER(stepper);
  stepper->stage_hook = (pd_hook){hook, context};
  return POSDIV_OK;
}

posdiv_status posdiv_stepper_set_step_hook(posdiv_stepper *stepper, posdiv_hook_fn hook,
                                           void *context) {
  PD_REQUIRE_POINTER(stepper);
  stepper->step_hook = (pd_hook){hook, context};
  return POSDIV_OK;
}
