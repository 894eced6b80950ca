/* Conserved and primitive variables. Batches hold variable v of point i at [v * count + i]. */
#ifndef PD_PHYSICS_VARIABLES_H
#define PD_PHYSICS_VARIABLES_H

#include "physics/gas.h"

#include <posdiv/scalars.h>

#include <stdbool.h>

enum { PD_DENSITY = 0, PD_MOMENTUM = 1, PD_FIELD = 4, PD_ENERGY = 7, PD_VARIABLES = 8 };

/* Passive scalars come after those. */
enum { PD_MAX_VARIABLES = PD_VARIABLES + POSDIV_MAX_SCALARS };

/* The least and the largest fraction of each scalar. */
typedef struct {
  double of[POSDIV_MAX_SCALARS][2];
  double limited; /* 1 once a step without limits has left one */
} pd_ranges;

const char *pd_variable_name(posdiv_form form, int variable);

/* Of one conserved state, whose variables lie `stride` apart. */
double pd_internal_energy(const double *conserved, size_t stride);

/* The first variable of a primitive state that is not finite or, for density and pressure, not
 * positive; -1 if there is none. */
int pd_invalid_primitive(const double *primitive, size_t stride);

/* Both work in place. Without `with_field` the energy leaves out the magnetic part. */
posdiv_status pd_to_conserved(const pd_gas *gas, size_t count, bool with_field, double *batch);
posdiv_status pd_to_primitive(const pd_gas *gas, size_t count, double *batch);

/* Signal speeds: |u_d| + c_f along each axis, then the crossing rate, which bounds the cells that a
 * wave in any direction crosses in unit time. Linear stability depends on that rate. */
enum { PD_CROSSING_RATE = 3, PD_SPEEDS = 4 };

/* Raises each to that of one conserved state. */
posdiv_status pd_raise_signal_speeds(const pd_gas *gas, int dimension, const double *spacing,
                                     const double *conserved, double *speed);

#endif
