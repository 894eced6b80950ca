/* From the mass on the lattice to the potential's splines. The ranks share out whole lines along
 * one level after another, so no partition changes a bit, and none holds more than its share. */
#ifndef PD_TERMS_GRAVITY_SOLVER_H
#define PD_TERMS_GRAVITY_SOLVER_H

#include "terms/gravity_lattice.h"

/* On one rank, a region shares the values of the one before it where their boxes are the same. */
typedef struct {
  pd_region lines[3];   /* by level: points along it and those after, spectra along those before */
  pd_region spectra[2]; /* their transforms. Those of the last level are not kept */
  pd_region potential;  /* the points that reach this rank's cells and primal ghosts */
  pd_box waves;
  double *green;
} pd_gravity_solver;

/* It starts as zeros, and must be released even after a failure. */
posdiv_status pd_gravity_solver_build(const pd_gravity_lattice *lattice, double four_pi_g,
                                      pd_gravity_team *team, pd_gravity_solver *solver);
void pd_gravity_solver_release(pd_gravity_solver *solver);

/* Takes the density that the points bear from lines[0], which it spoils. Collective. */
posdiv_status pd_gravity_solve(const pd_gravity_lattice *lattice, const pd_gravity_team *team,
                               const pd_gravity_solver *solver);

#endif
