/* Sources that are too fast for the Runge-Kutta stages act apart from them, in kicks. */
#ifndef PD_SCHEME_SPLITTING_H
#define PD_SCHEME_SPLITTING_H

#include "scheme/operator.h"

/* Of the sources at the averages, within a time `length`. Collective. */
posdiv_status pd_source_pace(const posdiv_operator *cdg, const posdiv_state *state, double length,
                             pd_pace *pace);

/* Whether a step of this length must split the sources off. */
bool pd_is_stiff(double pace, double length);

/* A stage takes the sources from the other mesh, so damping at the rate c amplifies the difference
 * between the meshes at c - 2 / tau. This tau is safe. */
double pd_longest_tau(pd_pace pace);

/* Lets the sources alone act from `time` for `length`. The state's time stays, and the output may
 * be the input. Collective. */
posdiv_status pd_kick(const posdiv_operator *cdg, const posdiv_state *input, double time,
                      double length, posdiv_state *output);

#endif
