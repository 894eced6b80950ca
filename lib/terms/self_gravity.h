/* The gas's own gravity, as a kick on either side of the stages. */
#ifndef PD_TERMS_SELF_GRAVITY_H
#define PD_TERMS_SELF_GRAVITY_H

#include "numerics/mode_products.h"
#include "terms/gravity_field.h"
#include "terms/sources.h"
#include "terms/split_term.h"

/* The term's data. */
typedef struct {
  pd_gravity_field field;
  pd_mode_products *products;
  pd_buffer pulls;
} pd_self_gravity;

extern const pd_split_term pd_self_gravity_term;

posdiv_status pd_self_gravity_create(const posdiv_mesh *mesh, int degree, double four_pi_g,
                                     void **term);

/* Tells the sources of the kick that has brought a state's velocities to `time`. Collective. */
posdiv_status pd_self_gravity_lend(pd_self_gravity *term, const posdiv_state *state, double time,
                                   pd_sources *sources);

#endif
