/* final.png. */
#ifndef RUN_PICTURE_H
#define RUN_PICTURE_H

#include "job.h"
#include "simulation.h"

/* Collective. */
bool picture_write(const job *work, const simulation *sim);

#endif
