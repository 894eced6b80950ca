/* The points of one cell for a callback, and the values that it gives there. */
#ifndef PD_STATE_SAMPLES_H
#define PD_STATE_SAMPLES_H

#include "block/image.h"
#include "state/cell.h"

typedef struct {
  pd_sampling sampling;
  double points[3 * PD_MAX_SAMPLES];
  int active[PD_MAX_SAMPLES];
  double values[]; /* PD_MAX_SAMPLES for each variable */
} pd_samples;

/* The mesh's room for one set. It holds until the next call. */
posdiv_status pd_samples_borrow(const posdiv_state *state, pd_samples **samples);

/* Places the points in a cell's image. Along the axis `outside`, unless -1, they are not moved into
 * the domain. */
void pd_samples_place(const posdiv_mesh *mesh, const pd_image *image, int outside,
                      pd_samples *samples);

/* Calls a host's field of `components` components. `what` names it in a failure. */
posdiv_status pd_samples_ask(posdiv_field_fn field, void *context, double time, int components,
                             const char *what, pd_samples *samples);

/* Fails, naming the variable and the point, unless the values are a valid primitive state. */
posdiv_status pd_check_primitives(int dimension, size_t count, const double *points,
                                  const double *values, const char *what);

/* As pd_sampling_project. Given the samples' `shares` of a mapped cell, their mean by those takes
 * the place of mode 0. */
void pd_project_samples(const pd_sampling *sampling, const double *shares, double *samples,
                        double *modes);

/* Checks the primitive values, and gives the modes of the conserved variables; the energy lacks its
 * magnetic part. This overwrites the values. */
posdiv_status pd_samples_project_fluid(const pd_gas *gas, const char *what, const double *shares,
                                       pd_samples *samples, pd_cell *projection);

#endif
