/* The field of the gas's own gravity. It is a function of the density alone, and is kept until that
 * changes, so the kicks at a step's end and at the next one's start share a solve. */
#ifndef PD_TERMS_GRAVITY_FIELD_H
#define PD_TERMS_GRAVITY_FIELD_H

#include "terms/gravity_deposit.h"
#include "terms/gravity_gather.h"
#include "terms/gravity_solver.h"

typedef struct {
  double four_pi_g;
  pd_gravity_lattice lattice;
  pd_gravity_team team;
  pd_gravity_deposit deposit;
  pd_gravity_solver solver;
  pd_gravity_gather to_acceleration;
  pd_gravity_gather to_potential;
  pd_gravity_grid grid[2];
  const posdiv_state *rest; /* unless NULL, an equilibrium whose density does not pull */

  bool known;               /* what follows belongs to `density` */
  pd_pack *density[2];      /* by grid: the modes of each pack, less the equilibrium's */
  pd_pack *acceleration[2]; /* those along each axis */
  double drift[2][3];       /* its mean by mass, where that should be 0 */
  double mean_density;
  double largest_density; /* of the primal averages */
  double quickening;      /* the largest mean acceleration, in cells */
} pd_gravity_field;

/* It starts as zeros, and must be released even after a failure. */
posdiv_status pd_gravity_field_build(const posdiv_mesh *mesh, int degree, double four_pi_g,
                                     pd_gravity_field *field);
void pd_gravity_field_release(pd_gravity_field *field);

/* The equilibrium is borrowed, and may be NULL. */
static inline void pd_gravity_field_set_rest(pd_gravity_field *field, const posdiv_state *rest) {
  field->rest = rest;
  field->known = false;
}

/* Makes it the state's. Collective. */
posdiv_status pd_gravity_field_update(pd_gravity_field *field, const posdiv_state *state);

/* The state's potential, as the modes of each primal pack. pd_free releases them. Collective. */
posdiv_status pd_gravity_potential(pd_gravity_field *field, const posdiv_state *state,
                                   pd_pack **modes);

/* Half the integral of the density times the potential. Collective. */
posdiv_status pd_gravity_energy(pd_gravity_field *field, const posdiv_state *state, double *energy);

#endif
