/* The solution on the primal and dual meshes, with its gas, its time and its run record. */
#ifndef POSDIV_STATE_H
#define POSDIV_STATE_H

#include <posdiv/core.h>

#ifdef __cplusplus
extern "C" {
#endif

/* An equation of state at `count` points: from the density and the internal energy per mass e, the
 * pressure and its derivatives dp/drho at fixed e and dp/de at fixed rho. The pressure must be
 * positive exactly where e is, and grow with e. Called from several threads at once. Returns 0 on
 * success. */
typedef int (*posdiv_eos_fn)(void *context, size_t count, const double *density,
                             const double *specific_energy, double *pressure, double *dp_ddensity,
                             double *dp_denergy);

/* Makes an empty state of polynomial degree 1 to 7 (1 to 4 in 3D), at time 0, of an ideal gas with
 * gamma = 5/3. Fill it by projection, import, copy or from a checkpoint. The caller owns *state.
 * Collective. */
posdiv_status posdiv_state_create(posdiv_mesh *mesh, int degree, posdiv_state **state);

/* Releases the state and sets *state to NULL. NULL is allowed. Collective. */
void posdiv_state_destroy(posdiv_state **state);

/* Selects the gas; gamma exceeds 1. Do so before filling the state: the stored energy is not
 * converted. */
posdiv_status posdiv_state_set_ideal_gas(posdiv_state *state, double gamma);
posdiv_status posdiv_state_set_eos(posdiv_state *state, posdiv_eos_fn eos, void *context);

/* Selects an isothermal gas, whose pressure is the density times the square of the sound speed. It
 * has no energy equation: a pressure or energy that a host gives, or its rate, is not read. The
 * energy that it reports is the pressure plus the kinetic and magnetic energy, after the last whole
 * step. */
posdiv_status posdiv_state_set_isothermal(posdiv_state *state, double sound_speed);

posdiv_status posdiv_state_set_time(posdiv_state *state, double time);
posdiv_status posdiv_state_get_time(const posdiv_state *state, double *time);
posdiv_status posdiv_state_get_degree(const posdiv_state *state, int *degree);

/* Fills the state from functions of position, at the state's time, and starts a new run record.
 * `primitives` gives the 8 primitive variables, and `potential`, which may be NULL, the 3
 * components of a vector potential. The field is the sum of the given one and the potential's
 * curl; a given component along a mesh direction may not vary along that direction. Both are called
 * from the calling thread, at points of the closed domain. Collective. */
posdiv_status posdiv_state_project(posdiv_state *state, posdiv_field_fn primitives,
                                   posdiv_field_fn potential, void *context);

/* Copies solution, gas, time and run record between states of one mesh and degree. */
posdiv_status posdiv_state_copy(posdiv_state *target, const posdiv_state *source);

/* target <- (1 - weight) target + weight other, times included, for a host's own SSP integrator.
 * Both have one gas. The weight lies in [0, 1], which keeps the averages admissible. */
posdiv_status posdiv_state_blend(posdiv_state *target, double weight, const posdiv_state *other);

#ifdef __cplusplus
}
#endif

#endif
