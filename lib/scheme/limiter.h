/* The limiter handle. */
#ifndef PD_SCHEME_LIMITER_H
#define PD_SCHEME_LIMITER_H

#include "scheme/operator.h"

#include <posdiv/limiter.h>

typedef enum { PD_COS, PD_POSITIVITY, PD_LIMITER_KINDS } pd_limiter_kind;

struct posdiv_limiter {
  int references;
  pd_limiter_kind kind;
  posdiv_operator *cdg;
  posdiv_cos_variant variant;
  double strength;
  bool repay;
};

/* Damps the input's modes, as over a time `length`, into another state. Collective. */
posdiv_status pd_suppress_oscillations(const posdiv_limiter *cos, const posdiv_state *input,
                                       double length, posdiv_state *output);

/* The same for one grid. Collective. */
void pd_suppress_on_grid(const posdiv_limiter *cos, const posdiv_state *input, pd_grid grid,
                         double length, const posdiv_state *output, pd_report *report);

/* Scales the stored polynomials until they are positive at the rule's nodes, as far as they can be.
 */
void pd_scale_to_positive(const pd_node_rule *rule, posdiv_state *state);

#endif
