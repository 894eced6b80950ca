#include "run/run.h"

#include "base/failure.h"
#include "base/files.h"
#include "base/parallel.h"
#include "base/warnings.h"
#include "input/doubts.h"
#include "output/folder.h"
#include "output/output.h"
#include "output/summary.h"
#include "run/deadline.h"
#include "run/progress.h"
#include "run/watch.h"

#include <math.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>

typedef enum ending {
  REACHED_END,
  REACHED_MAX_STEPS,
  OUT_OF_TIME,
  INTERRUPTED,
  STEP_FAILED,
  OUTPUT_FAILED
} ending;

typedef struct run {
  request *work;
  simulation sim;
  output out;
  clocks stepping;
  double time;
  double step;
  bool talks;
} run;

static atomic_int stop_requested;

static void request_stop(int signal_number) {
  (void)signal_number;
  stop_requested = 1;
}

static void catch_signals(void) {
  const struct sigaction stop = {.sa_handler = request_stop, .sa_flags = SA_RESTART};
  sigaction(SIGINT, &stop, NULL);
  sigaction(SIGTERM, &stop, NULL);
  /* A closed pipe must not end the run, and a file-size limit must be an error like a full disk. */
  (void)signal(SIGPIPE, SIG_IGN);
  (void)signal(SIGXFSZ, SIG_IGN);
}

static void read_position(run *current) {
  current->time = simulation_time(&current->sim);
  current->step = simulation_measure(&current->sim, POSDIV_STEPS);
}

static double fraction_done(const run *current) {
  const problem *task = &current->work->task;
  const double start = current->work->note.start;
  return fmin(1,
              fmax((current->time - start) / (task->end - start), current->step / task->max_steps));
}

static bool take_step(run *current) {
  const clocks before = clocks_now();
  const posdiv_status status = posdiv_stepper_step_towards(current->sim.stepper, current->sim.state,
                                                           output_next_stop(&current->out));
  const clocks after = clocks_now();
  current->stepping.cpu += after.cpu - before.cpu;
  current->stepping.wall += after.wall - before.wall;
  const bool ok = succeeded(status, NULL);
  read_position(current);
  return ok;
}

static ending advance(run *current, progress *bar) {
  const problem *task = &current->work->task;
  watch guard = {.task = task, .sim = &current->sim};
  if (!output_begin(&current->out) || !watch_step(&guard, current->step))
    return OUTPUT_FAILED;
  checkpoints *saved = &current->out.saved;
  const bool limited = isfinite(task->wall_limit);
  deadline due = deadline_start(task->wall_limit);
  while (current->time < task->end) {
    if (current->step >= task->max_steps)
      return REACHED_MAX_STEPS;
    if (parallel_any(stop_requested))
      return INTERRUPTED;
    if (limited && parallel_any(deadline_needs_trial(&due, saved->write_seconds)) &&
        !checkpoints_add(saved))
      return OUTPUT_FAILED;
    if (limited && parallel_any(deadline_is_near(&due, saved->write_seconds)))
      return OUT_OF_TIME;
    if (!take_step(current))
      return STEP_FAILED;
    if (!output_after_step(&current->out, current->time, current->step) ||
        !watch_step(&guard, current->step))
      return OUTPUT_FAILED;
    deadline_lap(&due);
    progress_update(bar, fraction_done(current), current->time, current->step);
  }
  return REACHED_END;
}

static void announce(const run *current) {
  const problem *task = &current->work->task;
  const char *isa = "";
  int ranks = 1;
  int threads = 1;
  (void)posdiv_mesh_get_isa(current->sim.mesh, &isa);
  (void)posdiv_mesh_get_parallelism(current->sim.mesh, NULL, &ranks, &threads);
  printf("%s: ", current->work->note.name);
  for (int d = 0; d < task->mesh.dimension; d++)
    printf("%s%d", d ? " x " : "", task->mesh.cells[d]);
  printf(" cells, degree %d, t = %g to %g, on %s with %d thread%s", task->scheme.degree,
         current->time, task->end, isa, threads, threads == 1 ? "" : "s");
  if (ranks > 1)
    printf(" on each of %d ranks", ranks);
  printf("\n");
  if (current->sim.field_change > 0)
    printf("making the field of %s divergence-free changed it by %.2g of its rms\n",
           current->work->command->data, current->sim.field_change);
  (void)fflush(stdout);
}

static void report_success(const run *current, ending how) {
  const request *work = current->work;
  printf("%s at t = %g after %.0f steps, in %.3g s\n",
         how == REACHED_END ? "finished" : "stopped by time.max_steps", current->time,
         current->step, clocks_now().wall);
  char *path = path_join(work->note.dir, PICTURE_FILE);
  printf("output: %s\n", work->note.dir);
  if (work->task.output.picture)
    printf("picture: %s\n", path);
  if (work->task.output.frames)
    printf("movie: ffmpeg -pattern_type glob -i '%s/" FRAME_PREFIX
           "*.png' -pix_fmt yuv420p movie.mp4\n",
           work->note.dir);
  free(path);
}

static bool write_summary(const run *current, const char *status) {
  return summary_write(current->work, &current->sim, status, current->stepping);
}

/* `checkpoint` names the file that holds the last state, if one does. */
static int end_in_failure(const run *current, const char *checkpoint) {
  (void)write_summary(current, "failed");
  if (checkpoint)
    failure_suffix("; the last good state is in %s/%s", current->work->note.dir, checkpoint);
  failure_prefix("the run failed at t = %.9g, after step %.0f: ", current->time, current->step);
  return EXIT_RUN_FAILED;
}

static int end_interrupted(run *current) {
  if (!output_interrupt(&current->out) || !write_summary(current, "interrupted"))
    return end_in_failure(current, NULL);
  failure_record("interrupted at t = %.9g, after step %.0f; continue with --restart %s/%s",
                 current->time, current->step, current->work->note.dir, CHECKPOINT_FILE);
  return EXIT_RUN_FAILED;
}

static int end_out_of_time(run *current) {
  if (!output_interrupt(&current->out) || !write_summary(current, "wall_limit"))
    return end_in_failure(current, NULL);
  if (current->talks)
    printf("stopped by time.wall_limit at t = %g after %.0f steps; continue with --restart %s/%s\n",
           current->time, current->step, current->work->note.dir, CHECKPOINT_FILE);
  return EXIT_OUT_OF_TIME;
}

static int conclude(run *current, ending how) {
  if (how == OUT_OF_TIME)
    return end_out_of_time(current);
  if (how == INTERRUPTED)
    return end_interrupted(current);
  if (how == STEP_FAILED) {
    const char *checkpoint = checkpoints_rescue(&current->out.saved);
    (void)history_add(&current->out.log, &current->sim);
    (void)frames_unify(&current->out.taken.movie);
    return end_in_failure(current, checkpoint);
  }
  if (how == OUTPUT_FAILED || !output_finish(&current->out) ||
      !write_summary(current, how == REACHED_END ? "finished" : "max_steps"))
    return end_in_failure(current, NULL);
  if (current->talks)
    report_success(current, how);
  return EXIT_SUCCESS;
}

/* An end of 0 writes the initial state, whatever its time. */
static bool settle_span(request *work, double start) {
  problem *task = &work->task;
  const setting *end = document_find(task->doc, "time", "end");
  if (work->command->checkpoint)
    return start <= task->end || FAIL_AT(end, "the checkpoint is already at t = %.17g", start);
  work->note.start = start;
  if (task->end == 0)
    task->end = start;
  return start <= task->end ||
         FAIL_AT(end, "the run starts at t = %.17g; give a later end, or an earlier time.start",
                 start);
}

static int run_simulation(run *current) {
  const problem *task = &current->work->task;
  read_position(current);
  if (!settle_span(current->work, current->time))
    return EXIT_BAD_INPUT;
  if (parallel_is_root()) {
    doubts_about_inflows(task, current->time);
    doubts_about_equilibrium(task);
  }
  warnings_print();
  catch_signals();
  int exit_status = EXIT_BAD_INPUT;
  if (output_open(&current->out, current->work, &current->sim)) {
    if (current->talks)
      announce(current);
    progress bar = progress_start(current->talks, fraction_done(current));
    const ending how = advance(current, &bar);
    progress_end(&bar);
    exit_status = conclude(current, how);
  }
  output_close(&current->out);
  return exit_status;
}

int run_request(request *work) {
  run current = {.work = work, .talks = !work->command->quiet && parallel_is_root()};
  /* The folder is checked first because the set-up can take long, and made last so that bad input
   * leaves nothing behind. */
  const bool ready = parallel_all(!parallel_is_root() || folder_check(work)) &&
                     simulation_create(&current.sim, &work->task, work->command);
  const int exit_status = ready ? run_simulation(&current) : EXIT_BAD_INPUT;
  simulation_destroy(&current.sim);
  return exit_status;
}
