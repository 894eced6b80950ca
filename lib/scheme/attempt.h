/* One try at a step: its stages, limiters and kicks. step.c sizes it, and tries again if it fails.
 */
#ifndef PD_SCHEME_ATTEMPT_H
#define PD_SCHEME_ATTEMPT_H

#include "scheme/stepper.h"

/* Why a try ended with POSDIV_ERROR_INADMISSIBLE. */
typedef enum {
  PD_BAD_AVERAGE,
  PD_BEYOND_THEOREM, /* a guaranteed stage found the step too long */
  PD_STIFF_SOURCES,  /* a stage found that they must be split off */
  PD_OUTRUN          /* the signal speeds rose too far */
} pd_setback;

typedef struct {
  posdiv_stepper *stepper;
  const posdiv_state *start;
  bool alternating;
  double length;
  double full_length;   /* that it would have if it did not end on time */
  double stable_rate;   /* the largest signal rate that its length allows */
  pd_stage stage;       /* the one under way */
  posdiv_state *result; /* of the last one done */
  double stages;        /* begun in this step, over all its tries */
  pd_setback setback;
  double excess; /* the signal rate over the stable one, when outrun */
} pd_attempt;

/* The split terms, around the stages of `method`. */
posdiv_status pd_try_with_terms(pd_attempt *step, posdiv_status (*method)(pd_attempt *step));

/* By the stepper's Runge-Kutta method. */
posdiv_status pd_try_step(pd_attempt *step);

/* Passes on a stage's status, unless the pace of its sources was too much for the step. */
posdiv_status pd_check_pace(pd_attempt *step, posdiv_status status, double pace);

/* Surveys a state, and fails if its signal rate is over `most_excess` times the stable one. */
posdiv_status pd_check_speeds(pd_attempt *step, posdiv_state *state, double most_excess);

/* Whether the stage under way keeps to the theorem's step. */
posdiv_status pd_within_theorem(const pd_attempt *step, bool *within);

/* The signal rate to which the stepper's CFL number refers. */
static inline double pd_stepper_rate(const posdiv_stepper *stepper, const pd_rates *rates) {
  return pd_stepper_cfl_given(stepper) ? rates->summed : rates->crossing;
}

posdiv_status pd_call_hook(const pd_hook *hook, const posdiv_state *state, const char *name);

#endif
