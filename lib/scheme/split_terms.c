#include "scheme/split_terms.h"

#include "mesh/geometry.h"
#include "scheme/equilibrium.h"
#include "scheme/splitting.h"
#include "terms/cooling.h"
#include "terms/diffusion.h"
#include "terms/driving.h"
#include "terms/self_gravity.h"

#include <posdiv/gravity.h>
#include <posdiv/terms.h>

#include <math.h>

/* They act in this order before the stages, and in the reverse after them. */
static const pd_split_term *const TERMS[PD_SPLIT_TERMS] = {[PD_DRIVING] = &pd_driving_term,
                                                           [PD_COOLING] = &pd_cooling_term,
                                                           [PD_DIFFUSION] = &pd_diffusion_term,
                                                           [PD_SELF_GRAVITY] =
                                                               &pd_self_gravity_term};

/* Where heating and cooling undo each other, a step may move the gas by this share. The error of
 * splitting goes with its square. */
static const double MOST_SWING = 0.1;

static bool is_halved(const posdiv_operator *cdg, int kind, const posdiv_state *state,
                      double length) {
  const pd_split_term *const term = TERMS[kind];
  return cdg->split[kind] != NULL && term->halved &&
         (term->is_slight == NULL || !term->is_slight(cdg->split[kind], state, length));
}

bool pd_has_split_terms(const posdiv_operator *cdg) {
  for (int kind = 0; kind < PD_SPLIT_TERMS; ++kind)
    if (cdg->split[kind] != NULL)
      return true;
  return false;
}

bool pd_split_terms_act_first(const posdiv_operator *cdg, const posdiv_state *state,
                              double length) {
  for (int kind = 0; kind < PD_SPLIT_TERMS; ++kind)
    if (is_halved(cdg, kind, state, length))
      return true;
  return false;
}

posdiv_status pd_check_split_terms(const posdiv_operator *cdg, const posdiv_state *state) {
  for (int kind = 0; kind < PD_SPLIT_TERMS; ++kind)
    if (cdg->split[kind] != NULL && TERMS[kind]->check != NULL)
      PD_TRY(TERMS[kind]->check(cdg->split[kind], state));
  return POSDIV_OK;
}

posdiv_status pd_foresee_split_terms(const posdiv_operator *cdg, const posdiv_state *state,
                                     pd_split_outlook *outlook) {
  *outlook = (pd_split_outlook){.longest = INFINITY, .accurate = INFINITY};
  for (int kind = 0; kind < PD_SPLIT_TERMS; ++kind)
    if (cdg->split[kind] != NULL && TERMS[kind]->foresee != NULL)
      PD_TRY(TERMS[kind]->foresee(cdg->split[kind], state, outlook));
  return POSDIV_OK;
}

/* If either of the two is slow, the other's exact or stiff integration needs no limit. */
posdiv_status pd_limit_split_step(const posdiv_operator *cdg, const posdiv_state *state,
                                  double *length) {
  for (int kind = 0; kind < PD_SPLIT_TERMS && cdg->sources.source != NULL; ++kind) {
    double own = 0;
    pd_pace host;
    if (cdg->split[kind] != NULL && TERMS[kind]->pace != NULL)
      PD_TRY(TERMS[kind]->pace(cdg->split[kind], state, &own));
    if (own * *length <= MOST_SWING)
      continue;
    PD_TRY(pd_source_pace(cdg, state, MOST_SWING / own, &host));
    if (host.fastest > 0)
      *length = fmin(*length, MOST_SWING / fmin(own, host.fastest));
  }
  return POSDIV_OK;
}

posdiv_status pd_apply_split_terms(const posdiv_operator *cdg, pd_split_moment moment,
                                   const posdiv_state *input, double time, double length,
                                   posdiv_state *output) {
  pd_state_inherit(output, input);
  for (int i = 0; i < PD_SPLIT_TERMS; ++i) {
    const int kind = moment == PD_BEFORE_STAGES ? i : PD_SPLIT_TERMS - 1 - i;
    const bool halved = is_halved(cdg, kind, input, length);
    if (cdg->split[kind] == NULL || (moment == PD_BEFORE_STAGES && !halved))
      continue;
    const double part = halved && moment != PD_AFTER_EULER ? 0.5 * length : length;
    const double start = moment == PD_BEFORE_STAGES ? time : time + (length - part);
    PD_TRY(TERMS[kind]->act(cdg->split[kind], &(pd_split_call){&cdg->radau, input, output, start,
                                                               part, moment != PD_BEFORE_STAGES}));
    input = output;
  }
  return POSDIV_OK;
}

static void replace(posdiv_operator *cdg, int kind, void *term) {
  if (cdg->split[kind] != NULL)
    TERMS[kind]->destroy(cdg->split[kind]);
  cdg->split[kind] = term;
}

void pd_release_split_terms(posdiv_operator *cdg) {
  for (int kind = 0; kind < PD_SPLIT_TERMS; ++kind)
    replace(cdg, kind, NULL);
}

posdiv_status posdiv_operator_set_cooling(posdiv_operator *cdg, size_t count,
                                          const double *temperatures, const double *rates,
                                          double temperature_unit, double rate_unit,
                                          double lowest) {
  PD_REQUIRE_POINTER(cdg);
  pd_cooling_curve *curve = NULL;
  if (count > 0) {
    PD_REQUIRE_POINTER(temperatures);
    PD_REQUIRE_POINTER(rates);
    PD_TRY(pd_cooling_curve_create(
        &(pd_cooling_table){count, temperatures, rates, temperature_unit, rate_unit, lowest},
        &curve));
  }
  replace(cdg, PD_COOLING, curve);
  return POSDIV_OK;
}

posdiv_status posdiv_operator_set_self_gravity(posdiv_operator *cdg, double four_pi_g) {
  PD_REQUIRE_POINTER(cdg);
  PD_REQUIRE(cdg->sources.pulls == NULL, "a stage hook may not change self-gravity");
  void *term = NULL;
  if (four_pi_g != 0) {
    PD_TRY(pd_mesh_refuse_mapped(cdg->mesh, "self-gravity's Fourier transform"));
    PD_TRY(pd_self_gravity_create(cdg->mesh, cdg->degree, four_pi_g, &term));
  }
  replace(cdg, PD_SELF_GRAVITY, term);
  pd_balance_self_gravity(cdg);
  return POSDIV_OK;
}

posdiv_status posdiv_operator_set_driving(posdiv_operator *cdg, double power, double k_min,
                                          double k_max, double correlation_time, double solenoidal,
                                          int seed) {
  PD_REQUIRE_POINTER(cdg);
  const pd_driving_settings settings = {power, k_min, k_max, correlation_time, solenoidal, seed};
  void *term = NULL;
  if (power != 0) {
    PD_TRY(pd_mesh_refuse_mapped(cdg->mesh, "driving"));
    PD_TRY(pd_driving_create(cdg->mesh, cdg->degree, &settings, &term));
  }
  replace(cdg, PD_DRIVING, term);
  return POSDIV_OK;
}

posdiv_status posdiv_operator_set_diffusivity(posdiv_operator *cdg, posdiv_diffusivity kind,
                                              double value) {
  PD_REQUIRE_POINTER(cdg);
  return pd_set_diffusivity(cdg->mesh, kind, value, &cdg->split[PD_DIFFUSION]);
}
