/* Measurements of a state and of the run that led to it. */
#ifndef POSDIV_DIAGNOSTICS_H
#define POSDIV_DIAGNOSTICS_H

#include <posdiv/core.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Totals are integrals over the domain, as the mean of the primal and dual meshes. The run record
 * starts at projection or import, and is kept in checkpoints. */
typedef enum posdiv_diagnostic {
  POSDIV_STEPS = 0,
  POSDIV_STAGES = 1,              /* Euler stages, those of abandoned tries included */
  POSDIV_RETRIES = 2,             /* steps redone shorter, for any reason */
  POSDIV_INADMISSIBLE_STAGES = 3, /* the retries that an inadmissible average caused */
  POSDIV_LAST_STEP = 4,           /* length of the last step */
  POSDIV_MIN_DENSITY = 5,         /* over the averages of both meshes, after every step */
  POSDIV_MIN_PRESSURE = 6,
  POSDIV_DIV_B = 7, /* the larger of |div B| dx and the normal jump, over max |B|, now */
  POSDIV_TOTAL_MASS = 8,
  POSDIV_TOTAL_ENERGY = 9,
  POSDIV_MAGNETIC_ENERGY = 10, /* of the primal averages, as a snapshot holds them */
  POSDIV_MASS_DRIFT = 11,      /* change since the start, over the total at the start */
  POSDIV_ENERGY_DRIFT = 12,
  POSDIV_LIMITER_ENERGY = 13,   /* energy that the positivity limiter added and did not repay */
  POSDIV_LIMITED_FRACTION = 14, /* share of cell stages in which that limiter acted */
  POSDIV_KINETIC_ENERGY = 15,   /* of the primal averages, like the magnetic energy */
  POSDIV_TOTAL_MOMENTUM_X = 16,
  POSDIV_TOTAL_MOMENTUM_Y = 17,
  POSDIV_TOTAL_MOMENTUM_Z = 18,
  POSDIV_ANGULAR_MOMENTUM = 19 /* about the z axis, on a curvilinear mesh only */
} posdiv_diagnostic;

typedef enum posdiv_norm {
  POSDIV_NORM_L1 = 0,   /* integral of |error| over the domain */
  POSDIV_NORM_L2 = 1,   /* root of the integral of its square */
  POSDIV_NORM_LINF = 2, /* largest |error| at the quadrature points */
  POSDIV_NORM_MEAN = 3  /* mean |error| of the cell averages */
} posdiv_norm;

/* Collective. */
posdiv_status posdiv_state_measure(const posdiv_state *state, posdiv_diagnostic diagnostic,
                                   double *value);

/* A checksum of the solution on both meshes and of the time. It does not depend on threads or
 * ranks; it does depend on the instruction set that advanced the state. Collective. */
posdiv_status posdiv_state_checksum(const posdiv_state *state, uint64_t *checksum);

/* Errors of the primal solution against `exact`, which gives the 8 primitive variables at the
 * state's time and is called from the calling thread, at k + 4 Gauss points along each axis of a
 * cell. Norm n of conserved variable v goes to errors[4 * v + n]. Collective. */
posdiv_status posdiv_state_errors(const posdiv_state *state, posdiv_field_fn exact, void *context,
                                  double *errors);

#ifdef __cplusplus
}
#endif

#endif
