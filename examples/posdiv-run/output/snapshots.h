/* A run's snapshots, with their series and their frames. All calls are collective. */
#ifndef RUN_SNAPSHOTS_H
#define RUN_SNAPSHOTS_H

#include "picture/frames.h"

typedef struct snapshots {
  request *work;
  const simulation *sim;
  bool has_series;    /* whether this process has begun it */
  double last_listed; /* the series' last time */
  frames movie;
} snapshots;

/* Must be ended, even after a failure. */
bool snapshots_begin(snapshots *taken, request *work, const simulation *sim);
void snapshots_end(snapshots *taken);

bool snapshots_add(snapshots *taken);

/* Writes final.h5, and lists it unless a snapshot has its time. */
bool snapshots_add_final(snapshots *taken);

#endif
