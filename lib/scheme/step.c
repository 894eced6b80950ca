/* One step with check and retry, and the calls that advance a state. */
#include "scheme/attempt.h"

#include "core/error.h"
#include "scheme/alternating.h"
#include "scheme/orbit.h"
#include "scheme/split_terms.h"
#include "scheme/splitting.h"
#include "terms/rotation.h"

#include <math.h>

/* A retry shortens the step, gently at first, and later steps win the length back. */
static const double FIRST_CUT = 0.7;
static const double LATER_CUT = 0.5;
static const double SLOW_RECOVERY = 1.015;
static const double FAST_RECOVERY = 1.1;

/* Below this boldness the Runge-Kutta method goes as far in a stage, as it can raise theta. */
static const double LEAST_ALTERNATING = 0.3;

/* Below this boldness the theorem's step is near, and worth the cost of finding. */
static const double TIMID = 0.04;
static const double COLLAPSED = 1e-12;

/* The theorem's speeds change from stage to stage, so a step starts with room to spare. */
static const double THEOREM_MARGIN = 0.9;

typedef struct {
  double full_length; /* of the step, unless it is cut short to end on time */
  double tau;
  double reach;              /* the longest stable step times the signal rate */
  double alternating_length; /* 0 if the step may not alternate */
  double alternating_reach;
  double longest; /* of either kind, as far as the terms allow */
} step_plan;

/* What the tries at a step have taught. */
typedef struct {
  double boldness;
  double haste; /* by which the sources raise the signal rate */
  bool stiff;
  bool plain; /* the step may not alternate */
  int retries;
  int inadmissible;
} lessons;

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

/* The rates that the stages meet, after a split term has accelerated the gas for half of a step
 * that crosses `reach` cells. In cold gas at rest they are far above the state's own. */
static pd_rates quickened(pd_rates rates, const pd_split_outlook *outlook, int dimension,
                          double reach) {
  const double rise = 2 * outlook->quickening * reach;
  const double added = rise > 0 ? 0.5 * (hypot(rates.crossing, sqrt(rise)) - rates.crossing) : 0;
  return (pd_rates){rates.summed + sqrt(dimension) * added, rates.crossing + added};
}

static posdiv_status plan_step(posdiv_stepper *stepper, const posdiv_state *state,
                               const lessons *learnt, step_plan *plan) {
  const int dimension = state->layout.dimension;
  pd_rates now;
  pd_split_outlook outlook;
  PD_TRY(pd_operator_prepare(stepper->cdg, state, &now));
  PD_TRY(pd_foresee_split_terms(stepper->cdg, state, &outlook));
  const double span = pd_integrator_of(stepper->integrator)->span;
  plan->reach = span * pd_stepper_cfl(stepper);
  const pd_rates rates = quickened(now, &outlook, dimension, plan->reach);
  const double full = pd_stepper_cfl(stepper) / (learnt->haste * pd_stepper_rate(stepper, &rates));
  double tau = full / stepper->theta;
  if (stepper->guaranteed) {
    const pd_stage first = pd_first_stage(state);
    double safe_tau = 0;
    PD_TRY(pd_operator_theorem_tau(stepper->cdg, &first, &safe_tau));
    tau = fmin(tau, THEOREM_MARGIN * safe_tau * (now.summed / rates.summed));
  }
  plan->tau = learnt->boldness * tau;
  plan->full_length = span * stage_length(stepper, learnt->haste * rates.crossing, plan->tau, full);
  plan->alternating_length = plan->alternating_reach = 0;
  if (pd_stepper_alternates(stepper) && !learnt->plain && learnt->boldness >= LEAST_ALTERNATING) {
    plan->alternating_reach = pd_alternating_span() * pd_alternating_tau(state->layout.degree);
    plan->alternating_length =
        learnt->boldness * plan->alternating_reach /
        quickened(now, &outlook, dimension, plan->alternating_reach).crossing;
    plan->alternating_length = fmin(plan->alternating_length, outlook.accurate);
  }
  plan->longest = fmin(fmax(plan->full_length, plan->alternating_length), outlook.longest);
  plan->longest = fmin(plan->longest, pd_longest_rotating_step(state->mesh));
  return pd_limit_split_step(stepper->cdg, state, &plan->longest);
}

/* Fails if no shorter step can mend an inadmissible average. */
static posdiv_status check_hope(const pd_attempt *step, double boldness) {
  const double time = step->start->time;
  if (boldness < COLLAPSED || time + LATER_CUT * step->length == time)
    return PD_FAIL(POSDIV_ERROR_TIME_STEP, "at time %.10g the step collapsed to %.3g: %s", time,
                   step->length, posdiv_error_message());
  if (boldness >= TIMID || step->setback != PD_BAD_AVERAGE)
    return POSDIV_OK;
  if (step->stage.positivity == NULL)
    return PD_FAIL(POSDIV_ERROR_INADMISSIBLE,
                   "at time %.10g %s, even with a short step; the run needs the positivity limiter",
                   time, posdiv_error_message());
  bool certain = false;
  const posdiv_operator *const cdg = step->stepper->cdg;
  if (!pd_has_sources(&cdg->sources) && !pd_has_split_terms(cdg) && cdg->equilibrium == NULL &&
      !pd_mesh_mapped(cdg->mesh))
    PD_TRY(pd_within_theorem(step, &certain));
  if (certain)
    return PD_FAIL(POSDIV_ERROR_INADMISSIBLE,
                   "at time %.10g %s, even within the theorem's step; the internal energy is lost "
                   "in the round-off of the total",
                   time, posdiv_error_message());
  return POSDIV_OK;
}

/* Its weights are fixed, so a step that is cut short has a shorter tau. */
static posdiv_status size_alternating(pd_attempt *step, const step_plan *plan, double longest) {
  pd_pace pace;
  step->length = fmin(plan->alternating_length, longest);
  step->alternating = step->length > plan->full_length;
  if (!step->alternating)
    return POSDIV_OK;
  step->stable_rate = plan->alternating_reach / step->length;
  step->stage.tau = step->length / pd_alternating_span();
  step->stage.without_sources = false;
  PD_TRY(pd_source_pace(step->stepper->cdg, step->start, step->length, &pace));
  step->alternating = !pd_is_stiff(pace.fastest, step->length);
  return POSDIV_OK;
}

static posdiv_status size_attempt(pd_attempt *step, const lessons *learnt, double longest) {
  posdiv_stepper *const stepper = step->stepper;
  step_plan plan;
  PD_TRY(plan_step(stepper, step->start, learnt, &plan));
  const double time = step->start->time;
  const double shortest = fmin(plan.full_length, plan.longest);
  if (!(time + shortest > time))
    return PD_FAIL(POSDIV_ERROR_TIME_STEP,
                   "at time %.10g the step of %.3g is too short to advance the time", time,
                   shortest);
  longest = fmin(longest, plan.longest);
  PD_TRY(size_alternating(step, &plan, longest));
  if (step->alternating)
    return POSDIV_OK;
  /* A step that is cut short keeps tau, so that its dissipation shrinks with it. */
  step->length = fmin(plan.full_length, longest);
  step->full_length = plan.full_length;
  step->stable_rate = plan.reach / step->length;
  pd_pace pace = {0, 0};
  if (!learnt->stiff)
    PD_TRY(pd_source_pace(stepper->cdg, step->start, step->length, &pace));
  pd_stage *const stage = &step->stage;
  stage->without_sources = learnt->stiff || pd_is_stiff(pace.fastest, step->length);
  stage->length = step->length / pd_integrator_of(stepper->integrator)->span;
  stage->tau = stage->without_sources ? plan.tau : fmin(plan.tau, pd_longest_tau(pace));
  stage->theta = fmin(stage->length / stage->tau, 1);
  return POSDIV_OK;
}

/* Under steady heating the signal rate grows as the root of the step, and in free fall as the step.
 * So the root of the excess is never too much, and a little more ends the tries. */
static void learn(const pd_attempt *step, lessons *learnt) {
  if (step->alternating && step->setback != PD_BAD_AVERAGE)
    learnt->plain = true;
  else if (step->setback == PD_STIFF_SOURCES)
    learnt->stiff = true;
  else if (step->setback == PD_OUTRUN)
    learnt->haste *= 1.2 * sqrt(step->excess) * step->full_length / step->length;
  else
    learnt->boldness *= learnt->retries == 0 ? FIRST_CUT : LATER_CUT;
  learnt->inadmissible += step->setback == PD_BAD_AVERAGE;
  ++learnt->retries;
}

/* The stages within a step overshoot a smooth extremum, where limiting them would cost order. So
 * scalars are limited only once they have needed it, and their shares only in a step that does. */
static pd_bounding first_bounding(const posdiv_stepper *stepper, const posdiv_state *state) {
  return stepper->guaranteed || state->ranges.limited != 0 ? PD_BOUND_NODES : PD_ONLY_CHECK;
}

static bool bound_further(pd_attempt *step) {
  pd_bounding *const bounding = &step->stage.bounding;
  if (step->start->layout.scalars == 0 || step->setback != PD_BAD_AVERAGE ||
      *bounding == PD_BOUND_SHARES)
    return false;
  *bounding = *bounding == PD_ONLY_CHECK ? PD_BOUND_NODES : PD_BOUND_SHARES;
  return true;
}

/* One step of at most `longest`. If it has that length, the time becomes `end`. */
static posdiv_status take_step(posdiv_stepper *stepper, posdiv_state *state, double longest,
                               double end) {
  pd_attempt step = {.stepper = stepper, .stage.positivity = stepper->limiter[PD_POSITIVITY]};
  step.stage.bounding = first_bounding(stepper, state);
  lessons learnt = {.boldness = state->record.boldness, .haste = 1};
  for (;;) {
    PD_TRY(pd_enter_orbit(stepper, state, &step.start));
    PD_TRY(size_attempt(&step, &learnt, longest));
    const posdiv_status status =
        pd_try_in_orbit(&step, step.alternating ? pd_try_alternating : pd_try_step);
    if (status == POSDIV_OK)
      break;
    if (status != POSDIV_ERROR_INADMISSIBLE)
      return status;
    if (bound_further(&step))
      continue;
    PD_TRY(check_hope(&step, learnt.boldness));
    learn(&step, &learnt);
  }
  pd_record *const record = &step.result->record;
  step.result->ranges.limited = step.stage.bounding != PD_ONLY_CHECK;
  record->steps += 1;
  record->stages = state->record.stages + step.stages;
  record->retries += learnt.retries;
  record->inadmissible_stages += learnt.inadmissible;
  record->last_step = step.length;
  record->boldness =
      fmin(1, learnt.boldness * (learnt.boldness < 2 * TIMID ? FAST_RECOVERY : SLOW_RECOVERY));
  step.result->time = step.length == longest ? end : fmin(state->time + step.length, end);
  pd_state_swap(step.result, state);
  return pd_call_hook(&stepper->step_hook, state, "step");
}

static posdiv_status check_call(const posdiv_stepper *stepper, const posdiv_state *state,
                                const char *caller) {
  PD_REQUIRE(stepper != NULL, "%s: argument 'stepper' is NULL", caller);
  PD_REQUIRE(!stepper->stepping, "%s: a hook may not use the stepper that calls it", caller);
  PD_REQUIRE(!stepper->guaranteed || stepper->limiter[PD_POSITIVITY] != NULL,
             "%s: guaranteed steps need the positivity limiter", caller);
  PD_TRY(pd_operator_require_state(stepper->cdg, state, caller));
  PD_TRY(pd_check_orbit(stepper));
  return pd_check_split_terms(stepper->cdg, state);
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
  const posdiv_state *start = NULL;
  PD_TRY(pd_enter_orbit(stepper, state, &start));
  PD_TRY(
      plan_step(stepper, start, &(lessons){.boldness = state->record.boldness, .haste = 1}, &plan));
  *length = plan.longest;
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
