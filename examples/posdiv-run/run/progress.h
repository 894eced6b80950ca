/* A bar on a terminal, or a line now and then in a pipe. */
#ifndef RUN_PROGRESS_H
#define RUN_PROGRESS_H

#include <stdbool.h>

typedef struct progress {
  bool shown;
  bool on_terminal;
  bool bar_drawn;
  double first_fraction; /* of the run, done before this process */
  double start;          /* wall-clock times */
  double next_update;
} progress;

progress progress_start(bool shown, double fraction);
void progress_update(progress *bar, double fraction, double time, double step);

/* Clears the bar's line. */
void progress_end(progress *bar);

#endif
