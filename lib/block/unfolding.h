/* The tables for the field of a dual cell on a reflecting side of a mapped mesh. */
#ifndef PD_BLOCK_UNFOLDING_H
#define PD_BLOCK_UNFOLDING_H

#include "block/metric.h"

void pd_describe_unfolding(const posdiv_mesh *mesh, const pd_node_rule *rule, int degree,
                           pd_metric *metric);

#endif
