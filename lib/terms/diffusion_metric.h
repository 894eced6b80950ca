/* What diffusion needs of a mapped mesh. */
#ifndef PD_TERMS_DIFFUSION_METRIC_H
#define PD_TERMS_DIFFUSION_METRIC_H

#include "core/memory.h"
#include "kernels/diffusion/job.h"

/* On any mesh: the least true width of a cell along each of its axes. */
void pd_find_finest_widths(const posdiv_mesh *mesh, double *widths);

/* The tables come to lie in the buffer. */
posdiv_status pd_build_mapped_crossings(const posdiv_mesh *mesh, int degree, pd_buffer *buffer,
                                        pd_mapped_crossings *made);

#endif
