/* What a run writes, and when. All calls but output_next_stop are collective. */
#ifndef RUN_OUTPUT_H
#define RUN_OUTPUT_H

#include "input/request.h"
#include "output/checkpoints.h"
#include "output/history.h"
#include "output/snapshots.h"

typedef struct output {
  request *work;
  const simulation *sim;
  int lock;
  history log;
  checkpoints saved;
  snapshots taken;
  double next_snapshot; /* times; infinite when there is none to come */
  double next_checkpoint;
  double next_row;
} output;

/* Claims the folder. The output must be closed even after a failure. */
bool output_open(output *out, request *work, const simulation *sim);
void output_close(output *out);

/* Writes what is due at the start, and after a step. */
bool output_begin(output *out);
bool output_after_step(output *out, double time, double step);

/* The next time that a step must hit exactly. */
double output_next_stop(const output *out);

/* The ways to end: with a checkpoint whatever the problem says, or with the results. */
bool output_interrupt(output *out);
bool output_finish(output *out);

#endif
