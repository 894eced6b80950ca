/* What a command asks for: a problem, where it starts from, and where its output goes. */
#ifndef RUN_JOB_H
#define RUN_JOB_H

#include "note.h"
#include "options.h"

typedef struct job {
  const options *command;
  document doc;
  problem task;
  run_note note;
  bool overwrite;
} job;

/* Reads and checks all input. The job must be freed even after a failure. Collective. */
bool job_load(job *work, const options *command);
void job_free(job *work);

#endif
