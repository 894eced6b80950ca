#include "run/deadline.h"

#include "base/clocks.h"

#include <math.h>

/* A step may be redone, and a file system may be busy. The last step is followed by the results
 * too. */
enum { STEPS_SPARED = 2, WRITES_SPARED = 3 };

/* For the launcher, whose clock started before ours and stops after it. */
static const double share_spared = 0.01;

deadline deadline_start(double limit) {
  return (deadline){.limit = limit, .last_lap = clocks_now().wall};
}

void deadline_lap(deadline *due) {
  const double now = clocks_now().wall;
  due->longest_step = fmax(due->longest_step, now - due->last_lap);
  due->last_lap = now;
}

bool deadline_needs_trial(const deadline *due, double write_seconds) {
  return write_seconds == 0 && due->longest_step > 0 &&
         due->last_lap + due->longest_step > due->limit / 2;
}

/* Never before the first step, so that a chain of jobs always gets on. */
bool deadline_is_near(const deadline *due, double write_seconds) {
  const double needed = STEPS_SPARED * due->longest_step + WRITES_SPARED * write_seconds;
  return due->longest_step > 0 && clocks_now().wall + needed > (1 - share_spared) * due->limit;
}
