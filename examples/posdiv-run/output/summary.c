#include "output/summary.h"

#include "base/failure.h"
#include "base/files.h"
#include "base/heap.h"
#include "base/parallel.h"
#include "base/warnings.h"
#include "output/folder.h"

#include <inttypes.h>
#include <math.h>

/* JSON has no NaN or infinity. */
static json_t *number(double value) {
  return isfinite(value) ? json_real(value) : json_null();
}

static bool add_setup(json_t *summary, const request *work, const simulation *sim) {
  const problem *task = &work->task;
  const char *isa = NULL;
  int ranks = 0;
  int threads = 0;
  posdiv_integrator integrator = POSDIV_INTEGRATOR_DEFAULT;
  double cfl = 0;
  double theta = 0;
  int alternating = 0;
  if (!succeeded(posdiv_mesh_get_isa(sim->mesh, &isa), NULL) ||
      !succeeded(posdiv_mesh_get_parallelism(sim->mesh, NULL, &ranks, &threads), NULL) ||
      !succeeded(posdiv_stepper_get_alternating(sim->stepper, &alternating), NULL) ||
      !succeeded(posdiv_stepper_get_settings(sim->stepper, &integrator, &cfl, &theta), NULL))
    return false;
  json_t *cells = json_array();
  for (int d = 0; d < task->mesh.dimension; d++)
    json_array_append_new(cells, json_integer(task->mesh.cells[d]));
  json_t *setup =
      json_pack("{so ss so si ss ss sf sf sb ss si si}", "problem", json_text(work->note.name),
                "version", posdiv_version(), "cells", cells, "degree", task->scheme.degree,
                "preset", choice_name(preset_names, task->scheme.preset), "integrator",
                choice_name(integrator_names, (int)integrator), "cfl", cfl, "theta", theta,
                "alternating", alternating, "isa", isa, "threads", threads, "ranks", ranks);
  return json_object_update_new(summary, setup) == 0 || FAIL("out of memory");
}

static bool add_diagnostics(json_t *summary, const simulation *sim) {
  static const struct {
    const char *name;
    posdiv_diagnostic diagnostic;
    bool whole;
  } entries[] = {{"steps", POSDIV_STEPS, true},
                 {"stages", POSDIV_STAGES, true},
                 {"retries", POSDIV_RETRIES, true},
                 {"inadmissible_stages", POSDIV_INADMISSIBLE_STAGES, true},
                 {"min_density", POSDIV_MIN_DENSITY, false},
                 {"min_pressure", POSDIV_MIN_PRESSURE, false},
                 {"div_b", POSDIV_DIV_B, false},
                 {"mass_drift", POSDIV_MASS_DRIFT, false},
                 {"energy_drift", POSDIV_ENERGY_DRIFT, false},
                 {"kinetic_energy", POSDIV_KINETIC_ENERGY, false},
                 {"limiter_energy", POSDIV_LIMITER_ENERGY, false},
                 {"limited_fraction", POSDIV_LIMITED_FRACTION, false}};
  json_object_set_new(summary, "time", number(simulation_time(sim)));
  for (size_t i = 0; i < COUNT_OF(entries); i++) {
    double value = 0;
    if (!succeeded(posdiv_state_measure(sim->state, entries[i].diagnostic, &value), NULL))
      return false;
    json_object_set_new(summary, entries[i].name,
                        entries[i].whole ? json_integer((json_int_t)value) : number(value));
  }
  uint64_t checksum = 0;
  if (!succeeded(posdiv_state_checksum(sim->state, &checksum), NULL))
    return false;
  json_object_set_new(summary, "checksum", json_sprintf("%016" PRIx64, checksum));
  return true;
}

static bool is_determined(const field *exact, int variable) {
  if (variable >= POSDIV_MHD_VARIABLES)
    return exact[POSDIV_DENSITY].given && exact[variable].given;
  const bool is_field = variable >= POSDIV_FIELD_X && variable <= POSDIV_FIELD_Z;
  return is_field || (exact[POSDIV_DENSITY].given &&
                      (variable != POSDIV_ENERGY || exact[POSDIV_PRESSURE].given));
}

static bool add_errors(json_t *summary, const problem_fields *fields, const simulation *sim) {
  static const char *const names[] = {"rho", "mx", "my", "mz", "bx", "by", "bz", "energy"};
  if (!fields_any_given(fields->exact, MOST_VARIABLES))
    return true;
  double norms[MOST_VARIABLES][4];
  if (!succeeded(posdiv_state_errors(sim->state, fields_exact, (void *)fields, (double *)norms),
                 "[exact]"))
    return false;
  json_t *errors = json_object();
  for (int v = 0; v < POSDIV_MHD_VARIABLES + fields->scalars; v++)
    if (is_determined(fields->exact, v))
      json_object_set_new(
          errors,
          v < POSDIV_MHD_VARIABLES ? names[v] : fields->scalar_names[v - POSDIV_MHD_VARIABLES],
          json_pack("{so so so so}", "l1", number(norms[v][POSDIV_NORM_L1]), "l2",
                    number(norms[v][POSDIV_NORM_L2]), "linf", number(norms[v][POSDIV_NORM_LINF]),
                    "mean", number(norms[v][POSDIV_NORM_MEAN])));
  json_object_set_new(summary, "errors", errors);
  return true;
}

static void add_times(json_t *summary, clocks stepping) {
  const clocks whole = clocks_now();
  double cpu[] = {whole.cpu, stepping.cpu};
  parallel_sum(cpu, COUNT_OF(cpu));
  json_object_set_new(summary, "cpu_seconds", number(cpu[0]));
  json_object_set_new(summary, "wall_seconds", number(whole.wall));
  json_object_set_new(summary, "step_cpu_seconds", number(cpu[1]));
  json_object_set_new(summary, "step_wall_seconds", number(stepping.wall));
}

/* The mean over the ranks. */
static void add_timers(json_t *summary, const simulation *sim) {
  json_t *timers = json_object();
  for (posdiv_timer timer = POSDIV_TIMER_STAGES; posdiv_timer_name(timer); timer++) {
    double sums[] = {NAN, 1};
    (void)posdiv_mesh_get_timer(sim->mesh, timer, &sums[0]);
    parallel_sum(sums, COUNT_OF(sums));
    json_object_set_new(timers, posdiv_timer_name(timer), number(sums[0] / sums[1]));
  }
  json_object_set_new(summary, "timers", timers);
}

static void add_warnings(json_t *summary) {
  json_t *list = json_array();
  for (size_t i = 0; warnings_get(i); i++)
    json_array_append_new(list, json_text(warnings_get(i)));
  json_object_set_new(summary, "warnings", list);
}

static bool write_json(FILE *stream, const void *summary) {
  return json_dumpf(summary, stream, JSON_INDENT(2)) == 0 && fputc('\n', stream) != EOF;
}

bool summary_write(const request *work, const simulation *sim, const char *status,
                   clocks stepping) {
  json_t *summary = json_pack("{ss}", "status", status);
  const bool complete =
      parallel_all(add_setup(summary, work, sim)) && add_diagnostics(summary, sim);
  /* A fault in [exact] must not cost the rest of the summary. */
  const bool compared = complete && add_errors(summary, &work->task.fields, sim);
  json_object_set_new(summary, "wall_limit", number(work->task.wall_limit));
  if (work->command->data) {
    json_object_set_new(summary, "from", json_text(work->command->data));
    json_object_set_new(summary, "field_change", number(sim->field_change));
  }
  add_times(summary, stepping);
  add_timers(summary, sim);
  add_warnings(summary);
  const bool written =
      complete &&
      (!parallel_is_root() || file_replace(work->note.dir, SUMMARY_FILE, write_json, summary));
  json_decref(summary);
  return parallel_all(compared && written);
}
