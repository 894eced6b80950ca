/* The operator's calls for a host that has its own integrator. */
#include "scheme/operator.h"

#include "core/error.h"
#include "mesh/rotation.h"
#include "scheme/limiter.h"
#include "scheme/split_terms.h"
#include "scheme/splitting.h"

posdiv_status posdiv_operator_signal_rate(posdiv_operator *cdg, const posdiv_state *state,
                                          double *rate) {
  PD_REQUIRE_POINTER(cdg);
  PD_REQUIRE_POINTER(rate);
  PD_TRY(pd_operator_require_state(cdg, state, __func__));
  pd_rates rates;
  PD_TRY(pd_operator_prepare(cdg, state, &rates));
  *rate = rates.summed;
  return POSDIV_OK;
}

posdiv_status posdiv_operator_theorem_step(posdiv_operator *cdg, const posdiv_state *state,
                                           double theta, double *length) {
  PD_REQUIRE_POINTER(cdg);
  PD_REQUIRE_POINTER(length);
  PD_TRY(pd_operator_require_state(cdg, state, __func__));
  PD_TRY(pd_refuse_shearing(cdg->mesh, __func__));
  PD_TRY(pd_check_theta(theta));
  pd_rates rates;
  double tau = 0;
  PD_TRY(pd_operator_prepare(cdg, state, &rates));
  const pd_stage stage = pd_first_stage(state);
  PD_TRY(pd_operator_theorem_tau(cdg, &stage, &tau));
  *length = theta * tau;
  return POSDIV_OK;
}

posdiv_status posdiv_operator_euler_stage(posdiv_operator *cdg, const posdiv_limiter *positivity,
                                          const posdiv_state *input, double length, double theta,
                                          posdiv_state *output) {
  PD_REQUIRE_POINTER(cdg);
  PD_REQUIRE_POINTER(input);
  PD_REQUIRE_POINTER(output);
  PD_TRY(pd_operator_require_state(cdg, input, __func__));
  PD_TRY(pd_state_require_shape(output, cdg->mesh, cdg->degree, __func__));
  PD_TRY(pd_refuse_shearing(cdg->mesh, __func__));
  PD_TRY(pd_check_length(length));
  PD_TRY(pd_check_theta(theta));
  PD_TRY(pd_check_split_terms(cdg, input));
  PD_REQUIRE(positivity == NULL || (positivity->kind == PD_POSITIVITY && positivity->cdg == cdg),
             "argument 'positivity' is not a positivity limiter of this operator");
  pd_rates rates;
  if (cdg->decomposition != NULL)
    PD_TRY(pd_operator_prepare(cdg, input, &rates));
  PD_TRY(pd_operator_need_spare(cdg, input));
  pd_stage stage = pd_first_stage(input);
  stage.length = length;
  stage.tau = length / theta;
  stage.theta = theta;
  stage.positivity = positivity;
  pd_pace pace;
  PD_TRY(pd_source_pace(cdg, input, length, &pace));
  stage.without_sources = pd_is_stiff(pace.fastest, length) || stage.tau > pd_longest_tau(pace);
  posdiv_status status = pd_operator_stage(cdg, &stage, cdg->spare, &pace.fastest);
  stage.bounding = PD_BOUND_SHARES;
  if (status == POSDIV_ERROR_INADMISSIBLE && cdg->mesh->scalars > 0)
    status = pd_operator_stage(cdg, &stage, cdg->spare, &pace.fastest);
  PD_TRY(status);
  if (stage.without_sources)
    PD_TRY(pd_kick(cdg, cdg->spare, input->time, length, cdg->spare));
  PD_TRY(pd_apply_split_terms(cdg, PD_AFTER_EULER, cdg->spare, input->time, length, cdg->spare));
  PD_TRY(pd_state_take_stock(cdg->spare));
  pd_state_swap(cdg->spare, output);
  return POSDIV_OK;
}
