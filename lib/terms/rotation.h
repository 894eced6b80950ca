/* The forces of a rotating frame, as one of the sources. */
#ifndef PD_TERMS_ROTATION_H
#define PD_TERMS_ROTATION_H

#include "kernels/job.h"
#include "terms/sources.h"

/* The acceleration's component c at a point, for gas of this velocity. */
double pd_frame_acceleration(const posdiv_mesh *frame, int c, const double *point,
                             const double *velocity);

/* Adds to the rates of pd_gas_rates. */
void pd_add_frame_rates(const pd_source_batch *batch, const double *gas, double *rates);

/* Gives a batch of comoving gas the whole velocity, which a host sees. */
void pd_add_shear_flow(const pd_source_batch *batch, double *gas);

/* Turns the host's rates into those of comoving gas, and notes which variables they feed. */
void pd_remove_shear_flow(const pd_source_batch *batch, double *rates);

/* Moves the images of a batch's nodes beyond a shearing side to where they have slid along y. */
void pd_slide_points(const pd_job *job, const pd_node_batch *batch, size_t count, double *points);

/* The longest step that follows the frame's oscillations; infinite without rotation. */
double pd_longest_rotating_step(const posdiv_mesh *mesh);

#endif
