/* Viscosity, resistivity, conduction and the diffusion of scalars. */
#ifndef PD_TERMS_DIFFUSION_H
#define PD_TERMS_DIFFUSION_H

#include "terms/split_term.h"

#include <posdiv/terms.h>

extern const pd_split_term pd_diffusion_term;

/* Makes the term with its first diffusivity that is not 0, and destroys it with its last. */
posdiv_status pd_set_diffusivity(const posdiv_mesh *mesh, posdiv_diffusivity kind, double value,
                                 void **term);

#endif
