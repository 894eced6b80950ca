/* The equation of state. `internal` is the internal energy per volume throughout. */
#ifndef PD_PHYSICS_GAS_H
#define PD_PHYSICS_GAS_H

#include <posdiv/state.h>

#include <stdbool.h>

typedef struct {
  double gamma;         /* of the ideal gas, which applies while eos is NULL */
  double sound_squared; /* unless 0, the gas is isothermal */
  posdiv_eos_fn eos;
  void *context;
} pd_gas;

/* Its pressure stands in for an internal energy, as in an ideal gas with gamma = 2. */
static inline pd_gas pd_isothermal_gas(double sound_squared) {
  return (pd_gas){.gamma = 2, .sound_squared = sound_squared};
}

static inline bool pd_is_isothermal(const pd_gas *gas) {
  return gas->sound_squared > 0;
}

bool pd_same_gas(const pd_gas *a, const pd_gas *b);

/* If the gas is isothermal, replaces pressures or internal energies by those of the densities. */
void pd_impose_isothermal(const pd_gas *gas, size_t count, const double *density, double *pressure);

/* The pressure and, unless `sound_squared` is NULL, the squared sound speed. */
posdiv_status pd_gas_pressure(const pd_gas *gas, size_t count, const double *density,
                              const double *internal, double *pressure, double *sound_squared);

/* The inverse, for positive densities and pressures. `internal` may be `pressure`. */
posdiv_status pd_gas_internal(const pd_gas *gas, size_t count, const double *density,
                              const double *pressure, double *internal);

#endif
