/* Integrates one process of diffusion in time. */
#ifndef PD_TERMS_DIFFUSION_STEPS_H
#define PD_TERMS_DIFFUSION_STEPS_H

#include "terms/diffusion_passes.h"

/* Whether one Euler step of this length is accurate enough. */
bool pd_diffusion_is_slight(const pd_process *process, const posdiv_state *state, double length);

/* The longest step for which splitting the process from the waves is accurate. */
double pd_accurate_splitting(const pd_process *process, const posdiv_state *state);

/* In place. Collective. */
posdiv_status pd_diffuse(pd_diffusing *work, double length);

#endif
