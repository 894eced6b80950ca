/* The library's own terms, which act before and after the stages of a step. All is collective. */
#ifndef PD_SCHEME_SPLIT_TERMS_H
#define PD_SCHEME_SPLIT_TERMS_H

#include "scheme/operator.h"
#include "terms/split_term.h"

/* Around a step's stages, or after a host's Euler stage. */
typedef enum { PD_BEFORE_STAGES, PD_AFTER_STAGES, PD_AFTER_EULER } pd_split_moment;

bool pd_has_split_terms(const posdiv_operator *cdg);

/* Whether any acts before the stages of a step of this length. */
bool pd_split_terms_act_first(const posdiv_operator *cdg, const posdiv_state *state, double length);

/* Refuses a state that some term cannot act on. */
posdiv_status pd_check_split_terms(const posdiv_operator *cdg, const posdiv_state *state);

posdiv_status pd_foresee_split_terms(const posdiv_operator *cdg, const posdiv_state *state,
                                     pd_split_outlook *outlook);

/* Shortens `length` to a step in which the terms keep their balance with the host's source. */
posdiv_status pd_limit_split_step(const posdiv_operator *cdg, const posdiv_state *state,
                                  double *length);

/* Does that moment's share of a step from `time`. The state's time stays. After the stages the
 * output must be the input. */
posdiv_status pd_apply_split_terms(const posdiv_operator *cdg, pd_split_moment moment,
                                   const posdiv_state *input, double time, double length,
                                   posdiv_state *output);

void pd_release_split_terms(posdiv_operator *cdg);

#endif
