/* final.png. */
#ifndef RUN_PICTURE_H
#define RUN_PICTURE_H

#include "input/request.h"
#include "run/simulation.h"

/* Collective. */
bool picture_write(const request *work, const simulation *sim);

#endif
