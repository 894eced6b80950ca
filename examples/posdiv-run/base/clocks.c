#include "base/clocks.h"

#include <stdbool.h>
#include <time.h>

static double seconds(clockid_t clock) {
  struct timespec now = {0};
  clock_gettime(clock, &now);
  return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

clocks clocks_now(void) {
  static bool started;
  static double wall_start;
  const clocks now = {seconds(CLOCK_PROCESS_CPUTIME_ID), seconds(CLOCK_MONOTONIC)};
  if (!started) {
    /* Before main, one thread was busy loading libraries. */
    wall_start = now.wall - now.cpu;
    started = true;
  }
  return (clocks){now.cpu, now.wall - wall_start};
}
