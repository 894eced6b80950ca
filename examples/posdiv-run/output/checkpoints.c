#include "output/checkpoints.h"

#include "base/clocks.h"
#include "base/failure.h"
#include "base/files.h"
#include "base/heap.h"
#include "base/parallel.h"
#include "output/folder.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static double current_step(const checkpoints *saved) {
  return simulation_measure(saved->sim, POSDIV_STEPS);
}

checkpoints checkpoints_start(const request *work, const simulation *sim) {
  return (checkpoints){.work = work,
                       .sim = sim,
                       .first_step = simulation_measure(sim, POSDIV_STEPS),
                       .last_step = -1};
}

static bool write_as(const checkpoints *saved, const char *name) {
  char *path = path_join(saved->work->note.dir, name);
  char *note = note_encode(&saved->work->note, &saved->work->task);
  const bool ok = parallel_all(note || FAIL("out of memory")) &&
                  succeeded(posdiv_checkpoint_write(saved->sim->state, path, note), NULL);
  free(note);
  free(path);
  return ok;
}

static char *path_at_age(const char *dir, int age) {
  char *name = age ? formatted(OLDER_CHECKPOINT_PREFIX "%d.h5", age) : copy_of(CHECKPOINT_FILE);
  char *path = path_join(dir, name);
  free(name);
  return path;
}

static bool move(const char *from, const char *to) {
  return rename(from, to) == 0 || FAIL("cannot rename '%s' to '%s': %s", from, to, strerror(errno));
}

/* Where the file system has links, the newest keeps its name too until it is replaced. */
static bool grow_older(const char *dir, int age) {
  char *from = path_at_age(dir, age);
  char *to = path_at_age(dir, age + 1);
  if (age == 0 && file_exists(from))
    (void)unlink(to);
  const bool ok = !file_exists(from) || (age == 0 && link(from, to) == 0) || move(from, to);
  free(to);
  free(from);
  return ok;
}

static void remove_from_age(const char *dir, int age) {
  for (bool found = true; found; age++) {
    char *path = path_at_age(dir, age);
    found = unlink(path) == 0;
    free(path);
  }
}

static bool promote_next(const checkpoints *saved, double step) {
  const request *work = saved->work;
  const int kept = work->task.output.keep_checkpoints;
  char *next = path_join(work->note.dir, NEXT_CHECKPOINT_FILE);
  char *newest = path_at_age(work->note.dir, 0);
  const bool is_repeat = step == saved->first_step && work->command->checkpoint &&
                         same_file(work->command->checkpoint, newest);
  bool ok = true;
  for (int age = kept - 2; ok && !is_repeat && age >= 0; age--)
    ok = grow_older(work->note.dir, age);
  ok = ok && move(next, newest);
  if (ok)
    remove_from_age(work->note.dir, kept);
  free(newest);
  free(next);
  return ok;
}

/* No older checkpoint is touched until the new one is whole. */
bool checkpoints_add(checkpoints *saved) {
  const double step = current_step(saved);
  if (step == saved->last_step)
    return true;
  const double start = clocks_now().wall;
  const bool ok = saved->work->task.output.keep_checkpoints == 0
                      ? write_as(saved, CHECKPOINT_FILE)
                      : write_as(saved, NEXT_CHECKPOINT_FILE) &&
                            parallel_all(!parallel_is_root() || promote_next(saved, step));
  saved->write_seconds = fmax(saved->write_seconds, clocks_now().wall - start);
  if (ok)
    saved->last_step = step;
  return ok;
}

/* The state just before a failure may be past saving, so it never replaces an earlier one. */
const char *checkpoints_rescue(checkpoints *saved) {
  const bool has_earlier =
      parallel_any(parallel_is_root() && folder_has(saved->work->note.dir, CHECKPOINT_FILE));
  if (has_earlier && saved->last_step != current_step(saved))
    return write_as(saved, LAST_STEP_FILE) ? LAST_STEP_FILE : NULL;
  return checkpoints_add(saved) ? CHECKPOINT_FILE : NULL;
}
