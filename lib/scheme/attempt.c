#include "scheme/attempt.h"

#include "core/error.h"
#include "scheme/split_terms.h"
#include "scheme/splitting.h"
#include "terms/self_gravity.h"

/* How far the kicks may raise the signal rate: the first within the margin of stability, and the
 * second so that the gas has had time to answer its heating. */
static const double EARLY_EXCESS = 1.1;
static const double LATE_EXCESS = 1.5;

posdiv_status pd_call_hook(const pd_hook *hook, const posdiv_state *state, const char *name) {
  if (hook->call == NULL)
    return POSDIV_OK;
  const int code = hook->call(hook->context, state);
  posdiv_status status = POSDIV_OK;
  if (code != 0)
    status = PD_FAIL(code > 0 ? POSDIV_STOPPED : POSDIV_ERROR_CALLBACK,
                     "the %s hook returned %d at time %g", name, code, state->time);
  return pd_comm_agree(&state->mesh->comm, status);
}

static posdiv_state *free_register(const pd_attempt *step) {
  posdiv_state *const *const registers = step->stepper->registers;
  return step->result == registers[0] ? registers[1] : registers[0];
}

static posdiv_status need_register(const pd_attempt *step, posdiv_state **state) {
  return *state != NULL ? POSDIV_OK : pd_state_create_like(step->start, state);
}

static posdiv_status set_back(pd_attempt *step, pd_setback setback, const char *cause) {
  step->setback = setback;
  return PD_FAIL(POSDIV_ERROR_INADMISSIBLE, "%s", cause);
}

posdiv_status pd_check_pace(pd_attempt *step, posdiv_status status, double pace) {
  if ((status == POSDIV_OK || status == POSDIV_ERROR_INADMISSIBLE) &&
      pd_is_stiff(pace, step->length))
    return set_back(step, PD_STIFF_SOURCES, "the sources are stiff");
  return status;
}

posdiv_status pd_check_speeds(pd_attempt *step, posdiv_state *state, double most_excess) {
  pd_rates rates;
  PD_TRY(pd_state_take_stock(state));
  PD_TRY(pd_operator_prepare(step->stepper->cdg, state, &rates));
  step->excess = pd_stepper_rate(step->stepper, &rates) / (most_excess * step->stable_rate);
  if (step->excess > 1)
    return set_back(step, PD_OUTRUN, "the signal speeds keep rising");
  return POSDIV_OK;
}

static posdiv_status suppress(pd_attempt *step) {
  const posdiv_limiter *const cos = step->stepper->limiter[PD_COS];
  if (cos == NULL)
    return POSDIV_OK;
  const posdiv_state *const input = step->result;
  step->result = free_register(step);
  return pd_suppress_oscillations(cos, input, step->stage.length, step->result);
}

posdiv_status pd_within_theorem(const pd_attempt *step, bool *within) {
  double tau = 0;
  PD_TRY(pd_operator_theorem_tau(step->stepper->cdg, &step->stage, &tau));
  *within = step->stage.tau <= tau;
  return POSDIV_OK;
}

static posdiv_status take_stage(pd_attempt *step, const posdiv_state *base, double weight) {
  step->stage.first = step->result == NULL;
  step->stage.input = step->stage.first ? base : step->result;
  step->stage.base = weight < 1 ? base : NULL;
  step->stage.weight = weight;
  const bool planned = step->stage.input == step->start &&
                       !pd_split_terms_act_first(step->stepper->cdg, step->start, step->length);
  if (step->stepper->guaranteed && !planned) {
    bool within = false;
    PD_TRY(pd_within_theorem(step, &within));
    if (!within)
      return set_back(step, PD_BEYOND_THEOREM, "the theorem's step keeps shrinking");
  }
  step->result = free_register(step);
  step->stages += 1;
  double pace = 0;
  const posdiv_status status =
      pd_operator_stage(step->stepper->cdg, &step->stage, step->result, &pace);
  PD_TRY(pd_check_pace(step, status, pace));
  PD_TRY(suppress(step));
  return pd_call_hook(&step->stepper->stage_hook, step->result, "stage");
}

static posdiv_status take_stages(pd_attempt *step, const posdiv_state *origin) {
  const pd_integrator *const integrator = pd_integrator_of(step->stepper->integrator);
  const posdiv_state *base = origin;
  if (integrator->stages < 1) /* for the analyser */
    __builtin_unreachable();
  for (int i = 0; i < integrator->stages; ++i) {
    step->stage.last = i + 1 == integrator->stages;
    PD_TRY(take_stage(step, base, integrator->weight[i]));
    if (i + 1 == integrator->fork_after) {
      posdiv_state *const forked = step->stepper->registers[PD_FORKED_BASE];
      pd_record counts = step->result->record;
      pd_state_mix(forked, origin, integrator->fork_base, step->result);
      pd_state_mix(step->result, origin, integrator->fork_stage, step->result);
      counts.limiter_energy = step->result->record.limiter_energy;
      step->result->record = counts;
      base = forked;
    }
  }
  return POSDIV_OK;
}

/* Half of the step's sources, in Strang's splitting. */
static posdiv_status kick(pd_attempt *step, const posdiv_state *input, double time,
                          double most_excess, posdiv_state *output) {
  PD_TRY(pd_kick(step->stepper->cdg, input, time, 0.5 * step->length, output));
  return pd_check_speeds(step, output, most_excess);
}

posdiv_status pd_try_step(pd_attempt *step) {
  const double time = step->start->time;
  step->result = NULL;
  step->setback = PD_BAD_AVERAGE;
  step->stage.input = step->start;
  step->stage.source_time = time;
  if (!step->stage.without_sources) {
    PD_TRY(take_stages(step, step->start));
    return pd_state_take_stock(step->result);
  }
  posdiv_state **const kicked = &step->stepper->registers[PD_KICKED_START];
  PD_TRY(need_register(step, kicked));
  step->stage.source_time = time + 0.5 * step->length;
  PD_TRY(kick(step, step->start, time, EARLY_EXCESS, *kicked));
  PD_TRY(take_stages(step, *kicked));
  return kick(step, step->result, step->stage.source_time, LATE_EXCESS, step->result);
}

static posdiv_status split_off(pd_attempt *step, pd_split_moment moment, const posdiv_state *input,
                               posdiv_state *output) {
  step->setback = PD_BAD_AVERAGE;
  PD_TRY(pd_apply_split_terms(step->stepper->cdg, moment, input, step->start->time, step->length,
                              output));
  return pd_check_speeds(step, output, moment == PD_BEFORE_STAGES ? EARLY_EXCESS : LATE_EXCESS);
}

/* The gas beyond an open side feels self-gravity within the stages. */
static posdiv_status try_between_kicks(pd_attempt *step,
                                       posdiv_status (*method)(pd_attempt *step)) {
  posdiv_operator *const cdg = step->stepper->cdg;
  if (cdg->split[PD_SELF_GRAVITY] != NULL)
    PD_TRY(pd_self_gravity_lend(cdg->split[PD_SELF_GRAVITY], step->start,
                                step->start->time + 0.5 * step->length, &cdg->sources));
  const posdiv_status status = method(step);
  cdg->sources.pulls = NULL;
  return status;
}

posdiv_status pd_try_with_terms(pd_attempt *step, posdiv_status (*method)(pd_attempt *step)) {
  const posdiv_operator *const cdg = step->stepper->cdg;
  if (pd_split_terms_act_first(cdg, step->start, step->length)) {
    posdiv_state **const split = &step->stepper->registers[PD_SPLIT_START];
    PD_TRY(need_register(step, split));
    PD_TRY(split_off(step, PD_BEFORE_STAGES, step->start, *split));
    step->start = *split;
  }
  PD_TRY(try_between_kicks(step, method));
  if (!pd_has_split_terms(cdg))
    return POSDIV_OK;
  return split_off(step, PD_AFTER_STAGES, step->result, step->result);
}
