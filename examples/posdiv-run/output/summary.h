/* summary.json. Writing it is collective. */
#ifndef RUN_SUMMARY_H
#define RUN_SUMMARY_H

#include "base/clocks.h"
#include "input/request.h"
#include "run/simulation.h"

/* `status` says how the run ended; `stepping` is this rank's time in the stepper. */
bool summary_write(const request *work, const simulation *sim, const char *status, clocks stepping);

#endif
