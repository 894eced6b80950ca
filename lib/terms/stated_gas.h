/* A stated equilibrium at a batch of points: its gas, its whole field, and that field's tension. */
#ifndef PD_TERMS_STATED_GAS_H
#define PD_TERMS_STATED_GAS_H

#include "terms/force_balance.h"

enum { PD_INQUIRY_POINTS = 448 };

/* Arrays are [component * count + point]. */
typedef struct {
  const pd_stated_equilibrium *stated;
  const posdiv_state *part;
  size_t count; /* of the points in use */
  double points[3 * PD_INQUIRY_POINTS];
  double cell_width[3 * PD_INQUIRY_POINTS]; /* there, in the coordinates */
  double gas[PD_MAX_VARIABLES * PD_INQUIRY_POINTS];
  double tension[3 * PD_INQUIRY_POINTS];
  double along[3 * PD_INQUIRY_POINTS]; /* points further along the field, and the gas there */
  double gas_along[PD_MAX_VARIABLES * PD_INQUIRY_POINTS];
  double near[3 * PD_INQUIRY_POINTS];
  double potential[3 * PD_INQUIRY_POINTS];
} pd_inquiry;

/* The primitives, with the potential's curl added. Points keep a sixteenth of a cell off an axis.
 */
posdiv_status pd_ask_stated_gas(pd_inquiry *job, const double *points, double *gas);

/* (B . grad) B at the job's points, whose gas it must have. */
posdiv_status pd_find_tension(pd_inquiry *job);

#endif
