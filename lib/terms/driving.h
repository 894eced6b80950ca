/* A random force of a given power, with no net momentum. */
#ifndef PD_TERMS_DRIVING_H
#define PD_TERMS_DRIVING_H

#include "terms/split_term.h"
#include "terms/stirring.h"

extern const pd_split_term pd_driving_term;

/* Makes the term's data. */
posdiv_status pd_driving_create(const posdiv_mesh *mesh, int degree,
                                const pd_driving_settings *settings, void **term);

#endif
