/* The host's view of a batch of nodes: [variable][node][cell] for the used lanes, in the frames of
 * their images. */
#ifndef PD_TERMS_HOST_NODES_H
#define PD_TERMS_HOST_NODES_H

#include "block/image.h"
#include "terms/node_fractions.h"

enum { PD_MAX_LANES = 8 };

typedef struct {
  pd_source_batch at;
  pd_node_fractions carried;
  int line;
  size_t nodes;
  size_t cells;
  pd_image image[PD_MAX_LANES];
  double *gas;
  double *room; /* what is left of the batch's */
} pd_host_nodes;

void pd_host_nodes_gather(const pd_job *job, const pd_node_batch *batch, pd_host_nodes *host);

/* Turns values between the host's frames and the cells'. */
void pd_host_nodes_reflect(const pd_job *job, const pd_host_nodes *host, double *values);

/* For dual cells, in place of that. It continues the values of a cell that straddles a wall from
 * its inner half, so that their interpolant has no kink to miss. */
void pd_host_nodes_continue(const pd_job *job, const pd_host_nodes *host, double *values);

/* Adds `factor` times the values to the batch's `sum`. */
void pd_host_nodes_add(const pd_job *job, const pd_node_batch *batch, const pd_host_nodes *host,
                       double factor, const double *values);

#endif
