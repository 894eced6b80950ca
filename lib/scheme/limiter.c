#include "scheme/limiter.h"

#include "core/error.h"
#include "kernels/launch.h"
#include "mesh/geometry.h"
#include "scheme/equilibrium.h"
#include "state/halos.h"
#include "state/launch.h"
#include "terms/gravity_lift.h"
#include "terms/self_gravity.h"

#include <math.h>

/* C_k for k = 1 to 7; doc/method.md says where they come from. */
static const double COS_CONSTANT[2][PD_MAX_DEGREE] = {
    [POSDIV_COS_TUNED] = {0.06, 0.00125, 2e-4, 1.2e-5, 6e-7, 3e-8, 1.4e-9},
    [POSDIV_COS_PAPER] = {0.31, 0.005, 0.00036, 2e-5, 1e-6, 5e-8, 2e-9}};

static posdiv_status create(posdiv_operator *cdg, pd_limiter_kind kind, posdiv_limiter **limiter) {
  posdiv_limiter *const made = pd_allocate(1, sizeof *made, "a limiter");
  if (made == NULL)
    return POSDIV_ERROR_MEMORY;
  *made = (posdiv_limiter){.references = 1, .kind = kind, .cdg = cdg, .strength = 1, .repay = true};
  ++cdg->references;
  *limiter = made;
  return POSDIV_OK;
}

posdiv_status posdiv_limiter_create_cos(posdiv_operator *cdg, posdiv_limiter **limiter) {
  PD_REQUIRE_POINTER(cdg);
  PD_REQUIRE_POINTER(limiter);
  return create(cdg, PD_COS, limiter);
}

posdiv_status posdiv_limiter_create_positivity(posdiv_operator *cdg, posdiv_limiter **limiter) {
  PD_REQUIRE_POINTER(cdg);
  PD_REQUIRE_POINTER(limiter);
  return create(cdg, PD_POSITIVITY, limiter);
}

void posdiv_limiter_destroy(posdiv_limiter **limiter) {
  if (limiter == NULL || *limiter == NULL)
    return;
  if (--(*limiter)->references == 0) {
    posdiv_operator_destroy(&(*limiter)->cdg);
    pd_free(*limiter);
  }
  *limiter = NULL;
}

static posdiv_status require_kind(const posdiv_limiter *limiter, pd_limiter_kind kind,
                                  const char *caller) {
  PD_REQUIRE(limiter != NULL, "%s: argument 'limiter' is NULL", caller);
  PD_REQUIRE(limiter->kind == kind, "%s: the limiter is not a %s limiter", caller,
             kind == PD_COS ? "COS" : "positivity");
  return POSDIV_OK;
}

posdiv_status posdiv_limiter_set_cos_variant(posdiv_limiter *limiter, posdiv_cos_variant variant) {
  PD_TRY(require_kind(limiter, PD_COS, __func__));
  PD_REQUIRE(variant == POSDIV_COS_TUNED || variant == POSDIV_COS_PAPER,
             "variant %d is not a posdiv_cos_variant", (int)variant);
  if (variant == POSDIV_COS_PAPER)
    PD_TRY(pd_mesh_refuse_mapped(limiter->cdg->mesh, "the paper's COS"));
  limiter->variant = variant;
  return POSDIV_OK;
}

posdiv_status posdiv_limiter_set_cos_strength(posdiv_limiter *limiter, double strength) {
  PD_TRY(require_kind(limiter, PD_COS, __func__));
  PD_REQUIRE(strength > 0 && isfinite(strength),
             "the COS strength is %g; it must be positive and finite", strength);
  limiter->strength = strength;
  return POSDIV_OK;
}

posdiv_status posdiv_limiter_set_energy_repayment(posdiv_limiter *limiter, int enabled) {
  PD_TRY(require_kind(limiter, PD_POSITIVITY, __func__));
  limiter->repay = enabled != 0;
  return POSDIV_OK;
}

void pd_suppress_on_grid(const posdiv_limiter *cos, const posdiv_state *input, pd_grid grid,
                         double length, const posdiv_state *output, pd_report *report) {
  const pd_work work = {
      .kernel = cos->variant == POSDIV_COS_TUNED ? PD_KERNEL_TUNED_COS : PD_KERNEL_PAPER_COS,
      .job = {.rule = &cos->cdg->rule,
              .grid = grid,
              .length = length,
              .orbits = pd_has_sources(&cos->cdg->sources),
              .cos_constant = cos->strength * COS_CONSTANT[cos->variant][cos->cdg->degree - 1]},
      .input = input,
      .output = output};
  pd_fill_halos(input, grid);
  if (cos->cdg->equilibrium == NULL)
    pd_run(&work, report);
  else
    pd_run_balanced_cos(cos->cdg->equilibrium, &work, report);
  const pd_self_gravity *const gravity = cos->cdg->split[PD_SELF_GRAVITY];
  if (cos->cdg->sources.pulls != NULL && report->status == POSDIV_OK)
    pd_gravity_pay_for_lift(&gravity->field, grid, input, output);
}

posdiv_status pd_suppress_oscillations(const posdiv_limiter *cos, const posdiv_state *input,
                                       double length, posdiv_state *output) {
  pd_report report = pd_empty_report();
  /* The dual grid was written last, so more of it is still in cache. */
  pd_suppress_on_grid(cos, input, PD_DUAL, length, output, &report);
  pd_suppress_on_grid(cos, input, PD_PRIMAL, length, output, &report);
  PD_TRY(pd_report_status(input->mesh, &report));
  pd_state_inherit(output, input);
  return POSDIV_OK;
}

posdiv_status posdiv_limiter_apply(posdiv_limiter *limiter, posdiv_state *state, double length) {
  PD_REQUIRE_POINTER(limiter);
  posdiv_operator *const cdg = limiter->cdg;
  PD_TRY(pd_operator_require_state(cdg, state, __func__));
  if (limiter->kind == PD_POSITIVITY) {
    PD_TRY(pd_mesh_refuse_mapped(cdg->mesh, "limiting the stored polynomials"));
    for (int b = 0; b < cdg->mesh->block_count; ++b)
      pd_scale_to_positive(&cdg->rule, pd_part(state, b));
    return POSDIV_OK;
  }
  PD_TRY(pd_check_length(length));
  PD_TRY(pd_operator_need_spare(cdg, state));
  PD_TRY(pd_suppress_oscillations(limiter, state, length, cdg->spare));
  pd_state_swap(cdg->spare, state);
  return POSDIV_OK;
}
