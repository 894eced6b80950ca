/* The gas at fixed points, followed under its sources alone, however stiff they are. */
#ifndef PD_TERMS_SOURCE_FLOW_H
#define PD_TERMS_SOURCE_FLOW_H

#include "terms/sources.h"

enum { PD_FLOW_ROOM = 3 * PD_VARIABLES + PD_RATE_ROOM };

/* Advances the gas by `length`. A point that cools to its `least` internal energy stops there.
 * Each point's result is independent of the batch. `room` has PD_FLOW_ROOM doubles a point. */
posdiv_status pd_follow_sources(const pd_source_batch *batch, double time, double length,
                                const double *least, double *gas, double *room);

/* Raises `pace` to that of the sources within a time `length`. It needs the same room. */
posdiv_status pd_probe_sources(const pd_source_batch *batch, double time, double length,
                               const double *gas, double *room, pd_pace *pace);

#endif
