/* A run from its start to its end. */
#ifndef RUN_RUN_H
#define RUN_RUN_H

#include "input/request.h"

/* Returns the exit status, with any failure recorded. Collective. */
int run_request(request *work);

#endif
