/* The Riemann problem at an open side, between the gas inside and the gas far outside. */
#ifndef PD_PHYSICS_OPEN_SIDE_H
#define PD_PHYSICS_OPEN_SIDE_H

/* Component 0 of the vectors points out of the domain. */
typedef struct {
  double density;
  double velocity[3];
  double field[3];
  double pressure;
  double sound_squared;
} pd_side_gas;

/* The density and pressure are multiplied by exponentials of these, so they stay positive. */
typedef struct {
  double log_density;
  double log_pressure;
  double velocity[3];
} pd_gas_change;

/* What the waves that enter the domain do to the gas inside. It is 0 if outgoing waves alone join
 * the two gases: exactly so for any one shock, and for a shock or rarefaction and a contact. */
pd_gas_change pd_incoming_waves(const pd_side_gas *inside, const pd_side_gas *outside);

/* Turns the waves that enter `near`, a gas just outside, into all those that enter the inside. */
void pd_pass_waves_on(const pd_side_gas *inside, const pd_side_gas *near, pd_gas_change *waves);

#endif
