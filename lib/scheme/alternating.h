/* A step that updates the two grids in turn; doc/method.md describes it. */
#ifndef PD_SCHEME_ALTERNATING_H
#define PD_SCHEME_ALTERNATING_H

#include "scheme/attempt.h"

enum { PD_MAX_ALTERNATING_DEGREE = 3 };

/* The step's length over tau. */
double pd_alternating_span(void);

/* Tau times the crossing rate, with a margin. */
double pd_alternating_tau(int degree);

/* Takes the attempt's length and tau. */
posdiv_status pd_try_alternating(pd_attempt *step);

#endif
