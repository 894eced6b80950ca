/* Inner nodes of a decomposition, one for each set of mirror images. Only even monomials constrain
 * such nodes, so they are held by the squares of their coordinates. */
#ifndef PD_NUMERICS_CAD_ORBITS_H
#define PD_NUMERICS_CAD_ORBITS_H

#include <posdiv/core.h>

enum { PD_CAD_MAX_ORBITS = 32 };

typedef struct {
  double square[3];
  double weight; /* of all the images together */
} pd_cad_orbit;

typedef struct {
  double omega;
  int count;
  pd_cad_orbit orbit[PD_CAD_MAX_ORBITS];
} pd_cad_orbits;

/* What the inner nodes must give for the product of square[d]^power[d]: its mean over the cell,
 * less the part of the faces. */
double pd_cad_inner_moment(double omega, const double *share, const int *power);

/* The same product at one orbit, times its weight. */
double pd_cad_orbit_moment(const pd_cad_orbit *orbit, const int *power);

/* The decomposition of largest omega. The 3 shares descend, and are 0 past the dimension. */
posdiv_status pd_cad_optimal(int dimension, int degree, const double *share, pd_cad_orbits *orbits);

#endif
