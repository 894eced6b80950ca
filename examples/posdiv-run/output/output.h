/* What a run writes, and when. All calls but output_next_stop are collective. */
#ifndef RUN_OUTPUT_H
#define RUN_OUTPUT_H

#include "input/request.h"
#include "output/history.h"

typedef struct output {
  request *work;
  const simulation *sim;
  int lock;
  history log;
  double next_snapshot; /* times; infinite when there is none to come */
  double next_checkpoint;
  double next_row;
  double checkpoint_step; /* of the last checkpoint of this process, or -1 */
} output;

/* Claims the folder. The output must be closed even after a failure. */
bool output_open(output *out, request *work, const simulation *sim);
void output_close(output *out);

/* Writes what is due at the start, and after a step. */
bool output_begin(output *out);
bool output_after_step(output *out, double time, double step);

/* The next time that a step must hit exactly. */
double output_next_stop(const output *out);

/* The ways to end: with a checkpoint whatever the problem says, with the results, or after a failed
 * step, with the name of the checkpoint that holds the last state, or NULL. */
bool output_interrupt(output *out);
bool output_finish(output *out);
const char *output_rescue(output *out);

#endif
