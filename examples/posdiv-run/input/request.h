/* What a command asks for: a problem, where it starts from, and where its output goes. */
#ifndef RUN_REQUEST_H
#define RUN_REQUEST_H

#include "input/note.h"
#include "input/options.h"

typedef struct request {
  const options *command;
  document doc;
  problem task;
  run_note note;
  bool overwrite;
} request;

/* Reads and checks all input. The request must be freed even after a failure. Collective. */
bool request_load(request *work, const options *command);
void request_free(request *work);

#endif
