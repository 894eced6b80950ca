#include "output/snapshots.h"

#include "base/failure.h"
#include "base/files.h"
#include "base/heap.h"
#include "base/parallel.h"
#include "output/folder.h"

#include <math.h>
#include <stdlib.h>

static char *snapshot_name(size_t number) {
  return formatted(SNAPSHOT_PREFIX "%05zu.h5", number);
}

/* Lists the run's earlier snapshots that are in the folder. */
static bool begin_series(snapshots *taken, const char *path) {
  const run_note *note = &taken->work->note;
  const size_t earlier = note->snapshots.count;
  char **names = allocate(earlier, sizeof *names);
  double *times = allocate(earlier, sizeof *times);
  bool *present = allocate(earlier, sizeof *present);
  for (size_t i = 0; parallel_is_root() && i < earlier; i++) {
    char *name = snapshot_name(i);
    present[i] = folder_has(note->dir, name);
    free(name);
  }
  parallel_broadcast(present, earlier * sizeof *present);
  size_t count = 0;
  for (size_t i = 0; i < earlier; i++) {
    if (present[i]) {
      names[count] = snapshot_name(i);
      times[count++] = taken->last_listed = snapshot_times_get(&note->snapshots, i);
    }
  }
  taken->has_series = succeeded(posdiv_snapshot_write_series(taken->sim->mesh, path, count,
                                                             (const char *const *)names, times),
                                NULL);
  for (size_t i = 0; i < count; i++)
    free(names[i]);
  free(present);
  free(times);
  free(names);
  return taken->has_series;
}

static bool write_and_list(snapshots *taken, const char *name) {
  const output_options *wanted = &taken->work->task.output;
  const int extras = (wanted->current_density ? POSDIV_SNAPSHOT_CURRENT : 0) +
                     (wanted->vorticity ? POSDIV_SNAPSHOT_VORTICITY : 0);
  const double time = simulation_time(taken->sim);
  char *path = path_join(taken->work->note.dir, name);
  char *series = path_join(taken->work->note.dir, SERIES_FILE);
  const simulation *sim = taken->sim;
  bool ok = succeeded(sim->self_gravity ? posdiv_operator_write_snapshot(sim->cdg, sim->state, path,
                                                                         wanted->subcells, extras)
                                        : posdiv_snapshot_write_subcells(sim->state, path,
                                                                         wanted->subcells, extras),
                      NULL) &&
            (taken->has_series || begin_series(taken, series));
  if (ok && time > taken->last_listed) {
    ok = succeeded(posdiv_snapshot_extend_series(taken->sim->mesh, series, name, time), NULL);
    taken->last_listed = time;
  }
  free(series);
  free(path);
  return ok;
}

bool snapshots_begin(snapshots *taken, request *work, const simulation *sim) {
  *taken = (snapshots){.work = work, .sim = sim, .last_listed = -INFINITY};
  return frames_begin(&taken->movie, work) &&
         (work->task.output.every == 0 || work->note.snapshots.count > 0 || snapshots_add(taken));
}

void snapshots_end(snapshots *taken) {
  frames_end(&taken->movie);
}

bool snapshots_add(snapshots *taken) {
  request *work = taken->work;
  const size_t number = work->note.snapshots.count;
  char *name = snapshot_name(number);
  const bool ok = write_and_list(taken, name);
  free(name);
  if (ok)
    snapshot_times_add(&work->note.snapshots, simulation_time(taken->sim), work->task.output.every);
  return ok && (!work->task.output.frames || frames_add(&taken->movie, taken->sim, number));
}

bool snapshots_add_final(snapshots *taken) {
  return write_and_list(taken, FINAL_FILE);
}
