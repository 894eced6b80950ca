/* summary.json. Writing it is collective. */
#ifndef RUN_SUMMARY_H
#define RUN_SUMMARY_H

#include "clocks.h"
#include "job.h"
#include "simulation.h"

/* `status` says how the run ended; `stepping` is this rank's time in the stepper. */
bool summary_write(const job *work, const simulation *sim, const char *status, clocks stepping);

#endif
