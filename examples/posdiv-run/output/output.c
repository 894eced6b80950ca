#include "output/output.h"

#include "base/files.h"
#include "base/parallel.h"
#include "output/folder.h"
#include "picture/picture.h"

#include <math.h>
#include <unistd.h>

/* A row of the history costs about a stage, so by default rows are few and some steps apart. */
enum { HISTORY_ROWS = 100, HISTORY_STEPS_APART = 20 };

/* Times this close, relative to their size, differ only by rounding, as 3 * 0.1 and 0.3 do. */
static const double same_time = 1e-14;

/* The first multiple of `interval` past `time`. It depends on nothing else, so that a restarted run
 * takes the steps of an unbroken one. */
static double next_multiple(double interval, double time) {
  return interval > 0 ? (floor(time * (1 + same_time) / interval) + 1) * interval : INFINITY;
}

static double next_snapshot_time(const problem *task, double time) {
  const double next = next_multiple(task->output.every, time);
  return time < task->end && fabs(next - task->end) <= same_time * task->end ? task->end : next;
}

static double history_interval(const request *work) {
  const double given = work->task.output.history_every;
  return given > 0 ? given : (work->task.end - work->note.start) / HISTORY_ROWS;
}

bool output_open(output *out, request *work, const simulation *sim) {
  const problem *task = &work->task;
  const double time = simulation_time(sim);
  *out = (output){.work = work,
                  .sim = sim,
                  .lock = -1,
                  .next_snapshot = next_snapshot_time(task, time),
                  .next_checkpoint = next_multiple(task->output.checkpoint_every, time),
                  .next_row = next_multiple(history_interval(work), time),
                  .saved = checkpoints_start(work, sim)};
  if (!parallel_all(!parallel_is_root() || folder_claim(work, &out->lock)))
    return false;
  parallel_broadcast(work->note.id, sizeof work->note.id);
  return folder_probe(work->note.dir);
}

void output_close(output *out) {
  history_free(&out->log);
  snapshots_end(&out->taken);
  if (out->lock >= 0)
    (void)close(out->lock);
}

bool output_begin(output *out) {
  const request *work = out->work;
  return parallel_all(!parallel_is_root() || folder_mark(&work->note)) &&
         history_start(&out->log, out->sim, work->note.dir, work->command->checkpoint) &&
         history_add(&out->log, out->sim) && snapshots_begin(&out->taken, out->work, out->sim);
}

static bool is_row_due(const output *out, double time, double step) {
  const problem *task = &out->work->task;
  if (task->output.history_every > 0)
    return time >= out->next_row;
  const double steps_since = step - out->log.last_step;
  return steps_since >= HISTORY_STEPS_APART &&
         (time >= out->next_row || steps_since >= task->max_steps / HISTORY_ROWS);
}

/* The checkpoint comes last, so that all that it counts as written has been. */
bool output_after_step(output *out, double time, double step) {
  const problem *task = &out->work->task;
  if (time >= out->next_snapshot) {
    out->next_snapshot = next_snapshot_time(task, time);
    if (!snapshots_add(&out->taken))
      return false;
  }
  if (is_row_due(out, time, step)) {
    out->next_row = next_multiple(history_interval(out->work), time);
    if (!history_add(&out->log, out->sim))
      return false;
  }
  if (time < out->next_checkpoint)
    return true;
  out->next_checkpoint = next_multiple(task->output.checkpoint_every, time);
  return checkpoints_add(&out->saved);
}

double output_next_stop(const output *out) {
  return fmin(out->next_snapshot, out->work->task.end);
}

/* A batch system may kill the run soon after its signal, so the checkpoint comes first. */
bool output_interrupt(output *out) {
  return checkpoints_add(&out->saved) && history_add(&out->log, out->sim);
}

bool output_finish(output *out) {
  const request *work = out->work;
  return history_add(&out->log, out->sim) &&
         (!work->task.output.checkpoint || checkpoints_add(&out->saved)) &&
         snapshots_add_final(&out->taken) &&
         (!work->task.output.picture || picture_write_final(work, out->sim)) &&
         frames_unify(&out->taken.movie);
}
