/* The times of a run's snapshots. Every checkpoint holds them, so they are kept as stretches of
 * multiples, whose size does not grow with their number. */
#ifndef RUN_SNAPSHOT_TIMES_H
#define RUN_SNAPSHOT_TIMES_H

#include <jansson.h>
#include <stdbool.h>

/* The times interval * first, interval * (first + 1) and so on. */
typedef struct stretch {
  double interval;
  double first;
  size_t count;
} stretch;

typedef struct snapshot_times {
  stretch *stretches;
  size_t stretch_count;
  size_t count;
} snapshot_times;

/* `interval` is the one of which the time is likely to be a multiple. */
void snapshot_times_add(snapshot_times *times, double time, double interval);
double snapshot_times_get(const snapshot_times *times, size_t index);
void snapshot_times_free(snapshot_times *times);

/* A list whose items are times, as in version 1.0, or [interval, first, count]. */
json_t *snapshot_times_encode(const snapshot_times *times);
bool snapshot_times_decode(const json_t *list, snapshot_times *times);

#endif
