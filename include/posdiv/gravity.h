/* The gas's own gravity; doc/self-gravity.md describes it. It is split off as the terms of
 * posdiv/terms.h are, and adds to any gravity of posdiv_operator_set_gravity. */
#ifndef POSDIV_GRAVITY_H
#define POSDIV_GRAVITY_H

#include <posdiv/core.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Accelerates the gas by -grad phi, where the Laplacian of phi is four_pi_g rho. 0 removes it.
 *
 * The mass repeats along a periodic axis, ends at an outflow, and has an image beyond a mirror or
 * wall. With no outflow side, rho is the density less its mean. A wall that faces another closed
 * side, a host's patches and a build without FFTW give POSDIV_ERROR_UNSUPPORTED.
 *
 * This call makes FFTW plans, and turns on FFTW's lock for planning in the whole process. The host
 * may not call fftw_cleanup until the term is removed or the operator destroyed. */
posdiv_status posdiv_operator_set_self_gravity(posdiv_operator *cdg, double four_pi_g);

/* Writes the averages of the state's phi over `subcells` parts of each cell along each axis, laid
 * out as for posdiv_state_export_subcells. Collective. */
posdiv_status posdiv_operator_export_potential(posdiv_operator *cdg, const posdiv_state *state,
                                               int subcells, double *potential,
                                               const ptrdiff_t *strides);

/* Half the integral of the density times phi, which POSDIV_TOTAL_ENERGY leaves out. Collective. */
posdiv_status posdiv_operator_gravitational_energy(posdiv_operator *cdg, const posdiv_state *state,
                                                   double *energy);

/* As posdiv_snapshot_write_subcells, with phi as "gravitational_potential". Collective. */
posdiv_status posdiv_operator_write_snapshot(posdiv_operator *cdg, const posdiv_state *state,
                                             const char *path, int subcells, int extras);

#ifdef __cplusplus
}
#endif

#endif
