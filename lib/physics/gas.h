/* The equation of state. `internal` is the internal energy per volume throughout. */
#ifndef PD_PHYSICS_GAS_H
#define PD_PHYSICS_GAS_H

#include <posdiv/state.h>

typedef struct {
  double gamma; /* of the ideal gas, which applies while eos is NULL */
  posdiv_eos_fn eos;
  void *context;
} pd_gas;

/* The pressure and, unless `sound_squared` is NULL, the squared sound speed. */
posdiv_status pd_gas_pressure(const pd_gas *gas, size_t count, const double *density,
                              const double *internal, double *pressure, double *sound_squared);

/* The inverse, for positive densities and pressures. `internal` may be `pressure`. */
posdiv_status pd_gas_internal(const pd_gas *gas, size_t count, const double *density,
                              const double *pressure, double *internal);

#endif
