/* The Green's function of the lattice, as the factor by which it multiplies each wave. */
#ifndef PD_TERMS_GRAVITY_GREEN_H
#define PD_TERMS_GRAVITY_GREEN_H

#include "terms/gravity_lattice.h"

/* Fills a box of waves, by level, with the last level that the mesh has fastest and then level 0.
 * The factors start as zeros, and undo the gain of the transforms too. Each one's bits do not
 * depend on the box. */
posdiv_status pd_gravity_green(const pd_gravity_lattice *lattice, double four_pi_g,
                               const pd_box *waves, double *factors);

#endif
