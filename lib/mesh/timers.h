/* Wall time by kind of work. The timed stretches do not nest, so the times add up. */
#ifndef PD_MESH_TIMERS_H
#define PD_MESH_TIMERS_H

#include "mesh/mesh.h"

double pd_clock(void);

/* Adds the time since `start`, a reading of pd_clock. Several threads may do so at once. */
void pd_charge(posdiv_mesh *mesh, posdiv_timer timer, double start);

#endif
