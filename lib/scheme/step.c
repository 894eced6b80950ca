/* One step with check and retry, and the calls that advance a state. */
#include "scheme/stepper.h"

#include "core/error.h"

#include <math.h>

/* A retry shortens the step, gently at first, and later steps win the length back. */
static const double FIRST_CUT = 0.7;
static const double LATER_CUT = 0.5;
static const double SLOW_RECOVERY = 1.015;
static const double FAST_RECOVERY = 1.1;

/* Below this boldness the theorem's step is near, and worth the cost of finding. */
static const double TIMID = 0.04;
static const double COLLAPSED = 1e-12;

/* The theorem's speeds change from stage to stage, so a step starts with room to spare. */
static const double THEOREM_MARGIN = 0.9;

typedef struct {
  double full_length; /* of the step, unless it is cut short to end on time */
  double tau;
} step_plan;

typedef struct {
  posdiv_stepper *stepper;
  const posdiv_state *start;
  double length;
  pd_stage stage;       /* the one under way */
  posdiv_state *result; /* of the last one done */
  double stages;        /* begun in this step, over all its tries */
  bool beyond_theorem;  /* a guaranteed stage found the step too long */
} attempt;

static posdiv_status call_hook(const pd_hook *hook, const posdiv_state *state, const char *name) {
  if (hook->call == NULL)
    return POSDIV_OK;
  const int code = hook->call(hook->context, state);
  posdiv_status status = POSDIV_OK;
  if (code != 0)
    status = PD_FAIL(code > 0 ? POSDIV_STOPPED : POSDIV_ERROR_CALLBACK,
                     "the %s hook returned %d at time %g", name, code, state->time);
  return pd_comm_agree(&state->mesh->comm, status);
}

/* Positivity depends on tau alone, so a timid step may keep its length by raising theta, unless the
 * host has fixed that. */
static double stage_length(const posdiv_stepper *stepper, double crossing_rate, double tau,
                           double full) {
  if (stepper->theta_given)
    return stepper->theta * tau;
  const posdiv_operator *const cdg = stepper->cdg;
  const double stable = pd_longest_stable(stepper->integrator, cdg->mesh->dimension, cdg->degree,
                                          tau * crossing_rate);
  return fmax(stepper->theta * tau, fmin(full, stable / crossing_rate));
}

static posdiv_status plan_step(posdiv_stepper *stepper, const posdiv_state *state, double boldness,
                               step_plan *plan) {
  pd_rates rates;
  PD_TRY(pd_operator_prepare(stepper->cdg, state, &rates));
  const double full = pd_stepper_cfl(stepper) / (stepper->cfl > 0 ? rates.summed : rates.crossing);
  double tau = full / stepper->theta;
  const bool stiff = boldness < TIMID && pd_has_sources(&stepper->cdg->sources) &&
                     stepper->limiter[PD_POSITIVITY] != NULL;
  double safe_tau = 0;
  if (stepper->guaranteed || stiff) {
    PD_TRY(pd_operator_theorem_tau(stepper->cdg, state, &safe_tau));
    safe_tau = fmin(tau, THEOREM_MARGIN * safe_tau);
  }
  tau = boldness * (stepper->guaranteed ? safe_tau : tau);
  plan->full_length = pd_integrator_of(stepper->integrator)->span *
                      stage_length(stepper, rates.crossing, tau, full);
  /* A source needs short stages, but a tau below the theorem's would only add dissipation. */
  plan->tau = stiff ? fmax(tau, safe_tau) : tau;
  return POSDIV_OK;
}

static posdiv_state *free_register(const attempt *step) {
  posdiv_state *const *const registers = step->stepper->registers;
  return step->result == registers[0] ? registers[1] : registers[0];
}

static posdiv_status suppress(attempt *step, posdiv_cos_variant variant, double length) {
  const posdiv_limiter *const cos = step->stepper->limiter[PD_COS];
  if (cos == NULL || cos->variant != variant)
    return POSDIV_OK;
  const posdiv_state *const input = step->result;
  step->result = free_register(step);
  return pd_suppress_oscillations(cos, input, length, step->result);
}

static posdiv_status within_theorem(const attempt *step, bool *within) {
  double tau = 0;
  PD_TRY(pd_operator_theorem_tau(step->stepper->cdg, step->stage.input, &tau));
  *within = step->stage.tau <= tau;
  return POSDIV_OK;
}

static posdiv_status take_stage(attempt *step, const posdiv_state *base, double weight) {
  step->stage.input = step->result != NULL ? step->result : step->start;
  step->stage.base = weight < 1 ? base : NULL;
  step->stage.weight = weight;
  if (step->stepper->guaranteed && step->result != NULL) {
    bool within = false;
    PD_TRY(within_theorem(step, &within));
    step->beyond_theorem = !within;
    if (!within)
      return PD_FAIL(POSDIV_ERROR_INADMISSIBLE, "the theorem's step keeps shrinking");
  }
  step->result = free_register(step);
  step->stages += 1;
  PD_TRY(pd_operator_stage(step->stepper->cdg, &step->stage, step->result));
  PD_TRY(suppress(step, POSDIV_COS_PAPER, step->stage.length));
  return call_hook(&step->stepper->stage_hook, step->result, "stage");
}

static posdiv_status try_step(attempt *step) {
  const pd_integrator *const integrator = pd_integrator_of(step->stepper->integrator);
  const posdiv_state *base = step->start;
  if (integrator->stages < 1) /* for the analyser */
    __builtin_unreachable();
  step->result = NULL;
  step->beyond_theorem = false;
  for (int i = 0; i < integrator->stages; ++i) {
    PD_TRY(take_stage(step, base, integrator->weight[i]));
    if (i + 1 == integrator->fork_after) {
      pd_record counts = step->result->record;
      pd_state_mix(step->stepper->registers[2], step->start, integrator->fork_base, step->result);
      pd_state_mix(step->result, step->start, integrator->fork_stage, step->result);
      counts.limiter_energy = step->result->record.limiter_energy;
      step->result->record = counts;
      base = step->stepper->registers[2];
    }
  }
  PD_TRY(suppress(step, POSDIV_COS_TUNED, step->length));
  return pd_state_take_stock(step->result);
}

/* Fails if no shorter step can mend an inadmissible average. */
static posdiv_status check_hope(const attempt *step, double boldness) {
  const double time = step->start->time;
  if (boldness < COLLAPSED || time + LATER_CUT * step->length == time)
    return PD_FAIL(POSDIV_ERROR_TIME_STEP, "at time %.10g the step collapsed to %.3g: %s", time,
                   step->length, posdiv_error_message());
  if (boldness >= TIMID || step->beyond_theorem)
    return POSDIV_OK;
  if (step->stage.positivity == NULL)
    return PD_FAIL(POSDIV_ERROR_INADMISSIBLE,
                   "at time %.10g %s, even with a short step; the run needs the positivity limiter",
                   time, posdiv_error_message());
  bool certain = false;
  if (!pd_has_sources(&step->stepper->cdg->sources))
    PD_TRY(within_theorem(step, &certain));
  if (certain)
    return PD_FAIL(POSDIV_ERROR_INADMISSIBLE,
                   "at time %.10g %s, even within the theorem's step; the internal energy is lost "
                   "in the round-off of the total",
                   time, posdiv_error_message());
  return POSDIV_OK;
}

static posdiv_status size_attempt(attempt *step, double boldness, double longest) {
  posdiv_stepper *const stepper = step->stepper;
  step_plan plan;
  PD_TRY(plan_step(stepper, step->start, boldness, &plan));
  const double time = step->start->time;
  if (!(time + plan.full_length > time))
    return PD_FAIL(POSDIV_ERROR_TIME_STEP,
                   "at time %.10g the step of %.3g is too short to advance the time", time,
                   plan.full_length);
  /* A step that is cut short keeps tau, so that its dissipation shrinks with it. */
  step->length = fmin(plan.full_length, longest);
  step->stage.length = step->length / pd_integrator_of(stepper->integrator)->span;
  step->stage.tau = plan.tau;
  step->stage.theta = fmin(step->stage.length / plan.tau, 1);
  return POSDIV_OK;
}

/* One step of at most `longest`. If it has that length, the time becomes `end`. */
static posdiv_status take_step(posdiv_stepper *stepper, posdiv_state *state, double longest,
                               double end) {
  attempt step = {
      .stepper = stepper, .start = state, .stage.positivity = stepper->limiter[PD_POSITIVITY]};
  double boldness = state->record.boldness;
  int retries = 0;
  int inadmissible = 0;
  for (;; ++retries) {
    PD_TRY(size_attempt(&step, boldness, longest));
    const posdiv_status status = try_step(&step);
    if (status == POSDIV_OK)
      break;
    if (status != POSDIV_ERROR_INADMISSIBLE)
      return status;
    PD_TRY(check_hope(&step, boldness));
    inadmissible += !step.beyond_theorem;
    boldness *= retries == 0 ? FIRST_CUT : LATER_CUT;
  }
  pd_record *const record = &step.result->record;
  record->steps += 1;
  record->stages = state->record.stages + step.stages;
  record->retries += retries;
  record->inadmissible_stages += inadmissible;
  record->last_step = step.length;
  record->boldness = fmin(1, boldness * (boldness < 2 * TIMID ? FAST_RECOVERY : SLOW_RECOVERY));
  step.result->time = step.length == longest ? end : fmin(state->time + step.length, end);
  pd_state_swap(step.result, state);
  return call_hook(&stepper->step_hook, state, "step");
}

static posdiv_status check_call(const posdiv_stepper *stepper, const posdiv_state *state,
                                const char *caller) {
  PD_REQUIRE(stepper != NULL, "%s: argument 'stepper' is NULL", caller);
  PD_REQUIRE(!stepper->stepping, "%s: a hook may not use the stepper that calls it", caller);
  PD_REQUIRE(!stepper->guaranteed || stepper->limiter[PD_POSITIVITY] != NULL,
             "%s: guaranteed steps need the positivity limiter", caller);
  return pd_operator_require_state(stepper->cdg, state, caller);
}

/* The first step may be as long as `length`, which need not be end - time to the last bit. */
static posdiv_status step_until(posdiv_stepper *stepper, posdiv_state *state, double length,
                                double end, bool once) {
  PD_REQUIRE(isfinite(end) && end >= state->time,
             "the time to reach is %g, but the state is at %.17g", end, state->time);
  posdiv_status status = POSDIV_OK;
  stepper->stepping = true;
  while (status == POSDIV_OK && length > 0) {
    status = take_step(stepper, state, length, end);
    length = once ? 0 : end - state->time;
  }
  stepper->stepping = false;
  return status;
}

posdiv_status posdiv_stepper_stable_step(posdiv_stepper *stepper, const posdiv_state *state,
                                         double *length) {
  PD_TRY(check_call(stepper, state, __func__));
  PD_REQUIRE_POINTER(length);
  step_plan plan;
  PD_TRY(plan_step(stepper, state, state->record.boldness, &plan));
  *length = plan.full_length;
  return POSDIV_OK;
}

posdiv_status posdiv_stepper_step(posdiv_stepper *stepper, posdiv_state *state, double length) {
  PD_TRY(check_call(stepper, state, __func__));
  PD_TRY(pd_check_length(length));
  return step_until(stepper, state, length, state->time + length, false);
}

posdiv_status posdiv_stepper_step_towards(posdiv_stepper *stepper, posdiv_state *state,
                                          double time) {
  PD_TRY(check_call(stepper, state, __func__));
  return step_until(stepper, state, time - state->time, time, true);
}

posdiv_status posdiv_stepper_advance(posdiv_stepper *stepper, posdiv_state *state, double time) {
  PD_TRY(check_call(stepper, state, __func__));
  return step_until(stepper, state, time - state->time, time, false);
}
