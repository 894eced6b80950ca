/* Terms beyond ideal MHD that the library integrates itself; doc/physics.md describes them.
 *
 * A term is split off: it acts before or after the stages of a step, and after the fluxes of
 * posdiv_operator_euler_stage. It keeps nothing in a state, so a restart sets it again. Every rank
 * must set the same terms. */
#ifndef POSDIV_TERMS_H
#define POSDIV_TERMS_H

#include <posdiv/core.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Optically thin cooling of an ideal gas, integrated exactly. Gas of density rho and pressure p has
 * the temperature T = temperature_unit p / rho, and loses the energy rho^2 rate(T) / rate_unit per
 * volume and time. So both units are what the table would hold for 1 in the state's units.
 *
 * The table has at least 2 rows, and is copied. Its temperatures are positive, and strictly rise or
 * strictly fall. Its rates are not negative. The rate is a power law between rows, and the last of
 * those goes on above the table; it is 0 next to a row with 0. Cooling stops at the temperature
 * `lowest`, which lies within the table, or is 0 for the table's lowest. A count of 0 removes it.
 */
posdiv_status posdiv_operator_set_cooling(posdiv_operator *cdg, size_t count,
                                          const double *temperatures, const double *rates,
                                          double temperature_unit, double rate_unit, double lowest);

/* Stirs a periodic box with a random force that adds the energy `power` to the whole of it in unit
 * time, and no momentum. A power of 0 removes it.
 *
 * The acceleration is a sum of the box's waves with k_min <= |k| <= k_max, where k is in units of
 * 2 pi over the box's length along x. Their amplitudes are Ornstein-Uhlenbeck processes of equal
 * variance, and depend on `seed` and the time alone. The share `solenoidal`, in [0, 1], of that
 * variance is across k. In 2D the force lies in the plane. */
posdiv_status posdiv_operator_set_driving(posdiv_operator *cdg, double power, double k_min,
                                          double k_max, double correlation_time, double solenoidal,
                                          int seed);

/* Each is a diffusivity D, in length^2 / time. b is the unit vector along the field. */
typedef enum posdiv_diffusivity {
  POSDIV_DIFFUSIVITY_VISCOSITY = 0,   /* the stress is rho D (grad u + its transpose - 2/3 div u) */
  POSDIV_DIFFUSIVITY_RESISTIVITY = 1, /* the electric field gains D curl B */
  POSDIV_DIFFUSIVITY_CONDUCTION = 2,  /* the heat flux is -D rho grad(p / rho) */
  POSDIV_DIFFUSIVITY_PARALLEL_CONDUCTION = 3, /* and gains -D rho b (b . grad(p / rho)) */
  POSDIV_DIFFUSIVITY_SCALARS = 4 /* the flux of each scalar is -D rho grad(its fraction) */
} posdiv_diffusivity;

/* Sets one diffusivity; doc/diffusion.md has the method. All are 0 at first. Conduction needs an
 * ideal gas, and the scalars' diffusivity a mesh that has some. */
posdiv_status posdiv_operator_set_diffusivity(posdiv_operator *cdg, posdiv_diffusivity kind,
                                              double value);

#ifdef __cplusplus
}
#endif

#endif
