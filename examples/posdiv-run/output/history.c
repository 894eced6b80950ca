#include "output/history.h"

#include "base/failure.h"
#include "base/files.h"
#include "base/heap.h"
#include "base/parallel.h"
#include "output/folder.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

/* Scripts count columns, so new ones go at the end. */
static const struct {
  const char *name;
  posdiv_diagnostic diagnostic;
} columns[] = {{"dt", POSDIV_LAST_STEP},
               {"mass", POSDIV_TOTAL_MASS},
               {"energy", POSDIV_TOTAL_ENERGY},
               {"magnetic_energy", POSDIV_MAGNETIC_ENERGY},
               {"min_density", POSDIV_MIN_DENSITY},
               {"min_pressure", POSDIV_MIN_PRESSURE},
               {"div_b", POSDIV_DIV_B},
               {"retries", POSDIV_RETRIES},
               {"kinetic_energy", POSDIV_KINETIC_ENERGY},
               {"momentum_x", POSDIV_TOTAL_MOMENTUM_X},
               {"momentum_y", POSDIV_TOTAL_MOMENTUM_Y},
               {"momentum_z", POSDIV_TOTAL_MOMENTUM_Z}};

/* The scalars' totals follow those columns, and then a curvilinear mesh's angular momentum or
 * self-gravity's energy. */
enum { MOST_COLUMNS = COUNT_OF(columns) + POSDIV_MAX_SCALARS + 1 };

static bool is_curvilinear(const posdiv_mesh *mesh) {
  posdiv_coordinates coordinates = POSDIV_CARTESIAN;
  (void)posdiv_mesh_get_coordinates(mesh, &coordinates);
  return coordinates != POSDIV_CARTESIAN;
}

static size_t count_columns(const posdiv_mesh *mesh) {
  int scalars = 0;
  while (posdiv_mesh_scalar_name(mesh, scalars))
    scalars++;
  return COUNT_OF(columns) + (size_t)scalars + is_curvilinear(mesh);
}

static posdiv_diagnostic diagnostic_of(const posdiv_mesh *mesh, size_t column) {
  if (is_curvilinear(mesh) && column + 1 == count_columns(mesh))
    return POSDIV_ANGULAR_MOMENTUM;
  return column < COUNT_OF(columns)
             ? columns[column].diagnostic
             : (posdiv_diagnostic)(POSDIV_TOTAL_SCALARS + column - COUNT_OF(columns));
}

typedef struct beginning {
  const posdiv_mesh *mesh;
  const char *earlier; /* the file whose rows are kept, or NULL */
  double step;
  double *last_step;
  bool self_gravity;
} beginning;

/* A row of an earlier version lacks the later columns, and a restart may turn self-gravity on or
 * off. */
static void copy_row(const char *row, size_t count, FILE *stream) {
  size_t commas = 0;
  const char *end = row;
  for (; !strchr("\r\n", *end) && (*end != ',' || commas <= count); end++)
    commas += *end == ',';
  (void)fprintf(stream, "%.*s", (int)(end - row), row);
  for (; commas <= count; commas++)
    (void)fputs(",nan", stream);
  (void)fputc('\n', stream);
}

static void keep_rows(FILE *earlier, FILE *stream, const beginning *start) {
  char row[32 * (2 + MOST_COLUMNS)];
  while (fgets(row, sizeof row, earlier)) {
    char *end = NULL;
    const double step = strtod(row, &end);
    /* A run that was killed may have left half a row. */
    if (end != row && step <= start->step && strchr(row, '\n')) {
      copy_row(row, count_columns(start->mesh) + start->self_gravity, stream);
      *start->last_step = step;
    }
  }
}

static bool write_beginning(FILE *stream, const void *content) {
  const beginning *start = content;
  (void)fputs("step,time", stream);
  for (size_t c = 0; c < COUNT_OF(columns); c++)
    (void)fprintf(stream, ",%s", columns[c].name);
  for (int s = 0; posdiv_mesh_scalar_name(start->mesh, s); s++)
    (void)fprintf(stream, ",%s", posdiv_mesh_scalar_name(start->mesh, s));
  if (is_curvilinear(start->mesh))
    (void)fputs(",angular_momentum", stream);
  (void)fputs(start->self_gravity ? ",gravitational_energy\n" : "\n", stream);
  if (!start->earlier || !file_exists(start->earlier))
    return true;
  FILE *earlier = fopen(start->earlier, "r");
  if (!earlier)
    return false;
  keep_rows(earlier, stream, start);
  const bool whole = !ferror(earlier);
  return fclose(earlier) == 0 && whole;
}

bool history_start(history *log, const simulation *sim, const char *dir, const char *checkpoint) {
  *log = (history){.path = path_join(dir, HISTORY_FILE), .last_step = -1};
  char *beside = path_folder(checkpoint ? checkpoint : "");
  char *earlier = path_join(file_exists(log->path) ? dir : beside, HISTORY_FILE);
  const beginning start = {sim->mesh, checkpoint ? earlier : NULL,
                           simulation_measure(sim, POSDIV_STEPS), &log->last_step,
                           sim->self_gravity};
  const bool ok = !parallel_is_root() || file_replace(dir, HISTORY_FILE, write_beginning, &start);
  parallel_broadcast(&log->last_step, sizeof log->last_step);
  free(earlier);
  free(beside);
  return parallel_all(ok);
}

static bool append_row(const char *path, double step, double time, size_t count,
                       const double *values) {
  FILE *stream = fopen(path, "a");
  if (stream) {
    (void)fprintf(stream, "%.0f,%.17g", step, time);
    for (size_t c = 0; c < count; c++)
      (void)fprintf(stream, ",%.17g", values[c]);
    (void)fputc('\n', stream);
  }
  return (stream && fclose(stream) == 0) || FAIL("cannot write '%s': %s", path, strerror(errno));
}

bool history_add(history *log, const simulation *sim) {
  const double step = simulation_measure(sim, POSDIV_STEPS);
  if (step == log->last_step)
    return true;
  log->last_step = step;
  const size_t count = count_columns(sim->mesh);
  double values[MOST_COLUMNS];
  for (size_t c = 0; c < count; c++)
    if (!succeeded(posdiv_state_measure(sim->state, diagnostic_of(sim->mesh, c), &values[c]), NULL))
      return false;
  if (sim->self_gravity &&
      !succeeded(posdiv_operator_gravitational_energy(sim->cdg, sim->state, &values[count]), NULL))
    return false;
  return parallel_all(!parallel_is_root() || append_row(log->path, step, simulation_time(sim),
                                                        count + sim->self_gravity, values));
}

void history_free(history *log) {
  free(log->path);
  log->path = NULL;
}
