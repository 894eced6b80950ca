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
  PD_OUTRUN          /* a kick raised the signal speeds too far */
} pd_setback;

typedef struct {
  posdiv_stepper *stepper;
  const posdiv_state *start;
  double length;
  double full_length;   /* that it would have if it did not end on time */
  double stable_rate;   /* the largest signal rate that its length allows */
  pd_stage stage;       /* the one under way */
  posdiv_state *result; /* of the last one done */
  double stages;        /* begun in this step, over all its tries */
  pd_setback setback;
  double excess; /* the signal rate over the stable one, when outrun */
} pd_attempt;

posdiv_status pd_try_step(pd_attempt *step);

/* Whether the stage under way keeps to the theorem's step. */
posdiv_status pd_within_theorem(const pd_attempt *step, bool *within);

/* The signal rate to which the stepper's CFL number refers. */
static inline double pd_stepper_rate(const posdiv_stepper *stepper, const pd_rates *rates) {
  return stepper->cfl > 0 ? rates->summed : rates->crossing;
}

posdiv_status pd_call_hook(const pd_hook *hook, const posdiv_state *state, const char *name);

#endif
