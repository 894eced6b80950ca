/* The part of a mapped cell's tables that takes its nodes' values to its two targets' modes. */
#ifndef PD_BLOCK_METRIC_TARGETS_H
#define PD_BLOCK_METRIC_TARGETS_H

#include "block/metric_nodes.h"

/* Fills a target's solver by volume and its force at rest, from its donors. */
void pd_describe_target(const pd_metric_builder *job, const pd_cell_metric *below,
                        const pd_cell_metric *above, pd_cell_metric *cell);

/* Fills what a donor gives to a described target on one side. */
void pd_describe_gifts(const pd_metric_builder *job, const pd_cell_metric *target, int side,
                       pd_cell_metric *donor);

#endif
