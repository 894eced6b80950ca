/* A cooling rate that is a power law between the rows of a table, and its exact integral (after
 * Townsend). Temperatures are p / rho. Gas cools as dT / d(exposure) = -rate(T), where the exposure
 * is the time times (gamma - 1) rho. */
#ifndef PD_TERMS_COOLING_CURVE_H
#define PD_TERMS_COOLING_CURVE_H

#include <posdiv/core.h>

/* From its temperature up to the next piece's. */
typedef struct {
  double temperature;
  double pace;     /* rate / T there */
  double exponent; /* of the pace */
  double crossing; /* the exposure that takes gas down through the piece */
} pd_cooling_piece;

typedef struct {
  size_t count;
  pd_cooling_piece piece[]; /* the first starts at the floor */
} pd_cooling_curve;

/* The arguments of posdiv_operator_set_cooling. */
typedef struct {
  size_t count;
  const double *temperatures;
  const double *rates;
  double temperature_unit;
  double rate_unit;
  double lowest;
} pd_cooling_table;

/* Free it with pd_free. */
posdiv_status pd_cooling_curve_create(const pd_cooling_table *table, pd_cooling_curve **curve);

/* Rate / T. Below the floor it is that at the floor. */
double pd_cooling_pace(const pd_cooling_curve *curve, double temperature);

/* The share of its temperature that gas loses. `hint` is any piece, and becomes the gas's. */
double pd_cooling_loss(const pd_cooling_curve *curve, double temperature, double exposure,
                       size_t *hint);

#endif
