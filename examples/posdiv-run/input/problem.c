#include "input/problem.h"

#include "base/failure.h"
#include "base/text.h"
#include "expression/functions.h"
#include "expression/syntax.h"
#include "input/doubts.h"
#include "input/keys.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static void define(constants *known, const char *name, double value) {
  known->names[known->count] = name;
  known->values[known->count++] = value;
}

bool problem_uses_constant(const document *doc, const setting *constant) {
  for (size_t i = 0; i < doc->count; i++)
    if (&doc->settings[i] != constant && syntax_mentions(doc->settings[i].value, constant->key))
      return true;
  return false;
}

/* An override that makes a new constant which nothing uses is a slip of the finger. */
static bool check_used(const document *doc, const setting *constant) {
  if (problem_uses_constant(doc, constant))
    return true;
  if (keys_section_of(constant->key))
    return FAIL_AT(constant, "unknown constant; write %s.%s", keys_section_of(constant->key),
                   constant->key);
  nearest_word nearest = {.word = constant->key};
  for (size_t i = 0; i < doc->count; i++) {
    const setting *other = &doc->settings[i];
    if (!other->added && strcmp(other->section, "constants") == 0)
      nearest_offer(&nearest, other->key);
  }
  if (!nearest.best)
    return FAIL_AT(constant, "unknown constant; the problem has none");
  return FAIL_AT(constant, "unknown constant; the nearest is '%s'", nearest.best);
}

static bool read_constants(const document *doc, constants *known) {
  define(known, "pi", M_PI);
  for (size_t i = 0; i < doc->count; i++) {
    const setting *given = &doc->settings[i];
    if (strcmp(given->section, "constants") != 0)
      continue;
    double value = 0;
    if ((given->added && !check_used(doc, given)) || !value_number(given, known, &value))
      return false;
    define(known, given->key, value);
  }
  return true;
}

static bool read_ideal(const document *doc, constants *known, double *gamma) {
  const setting *given = document_find(doc, "physics", "gamma");
  const setting *constant = document_find(doc, "constants", "gamma");
  *gamma = 5.0 / 3;
  if (constant && !given)
    return FAIL_AT(constant, "a constant does not set the gas; add 'gamma = gamma' to [physics]");
  if (!value_number(given, known, gamma))
    return false;
  if (given && *gamma <= 1)
    return FAIL_AT(given, "gamma must be greater than 1");
  if (!constant)
    define(known, "gamma", *gamma);
  return true;
}

static bool read_isothermal(const document *doc, constants *known, problem *task) {
  for (size_t i = 0; i < doc->count; i++) {
    const setting *given = &doc->settings[i];
    if (strcmp(given->section, "constants") != 0 &&
        (strcmp(given->key, "p") == 0 || strcmp(given->key, "gamma") == 0 ||
         strcmp(given->key, "heating") == 0))
      return FAIL_AT(given, "an isothermal gas has no %s: its pressure is rho*sound_speed^2",
                     given->key);
  }
  const setting *given = document_require(doc, "physics", "sound_speed");
  task->gamma = 1;
  task->fields.isothermal = true;
  return given && value_positive(given, known, &task->sound_speed);
}

static bool read_physics(const document *doc, constants *known, problem *task) {
  static const choice gases[] = {{"ideal", 0}, {"isothermal", 1}, {NULL, 0}};
  int isothermal = 0;
  if (!value_choice(document_find(doc, "physics", "eos"), gases, &isothermal))
    return false;
  if (isothermal)
    return read_isothermal(doc, known, task);
  const setting *sound_speed = document_find(doc, "physics", "sound_speed");
  if (sound_speed)
    return FAIL_AT(sound_speed, "an ideal gas has no fixed sound speed; add 'eos = isothermal'");
  return read_ideal(doc, known, &task->gamma);
}

static bool read_moment(const setting *given, const constants *known, double *time) {
  return !given || (value_number(given, known, time) &&
                    (*time >= 0 || FAIL_AT(given, "must not be negative")));
}

static bool read_time(const document *doc, const constants *known, problem *task) {
  const setting *end = document_require(doc, "time", "end");
  const setting *start = document_find(doc, "time", "start");
  task->start = -1;
  task->max_steps = task->wall_limit = INFINITY;
  return end && read_moment(start, known, &task->start) && read_moment(end, known, &task->end) &&
         value_whole(value_unless_off(document_find(doc, "time", "max_steps")), known, 0, 1e15,
                     &task->max_steps) &&
         value_duration(value_unless_off(document_find(doc, "time", "wall_limit")), known,
                        &task->wall_limit);
}

static bool read_fields(const document *doc, constants *known, bool needs_initial, problem *task) {
  const mesh_options *mesh = &task->mesh;
  for (int d = 0; d < mesh->dimension; d++) {
    known->rows[d] = (cell_row){mesh->lower[d], mesh_spacing(mesh, d), mesh->cells[d],
                                mesh->boundaries[2 * d] == POSDIV_PERIODIC ||
                                    mesh->boundaries[2 * d] == POSDIV_SHEARING,
                                mesh->faces[d] != NULL};
    functions_set_faces(d, mesh->faces[d], mesh->cells[d]);
  }
  task->cache_mb = -1;
  return fields_read(doc, known, needs_initial, &task->fields) &&
         value_positive(document_find(doc, "equilibrium", "tolerance"), known,
                        &task->equilibrium_tolerance) &&
         value_whole(document_find(doc, "source", "cache_mb"), known, 0, 1e9, &task->cache_mb);
}

static bool read_cooling(const document *doc, const constants *known, problem *task) {
  return cooling_read(doc, known, &task->cooling) &&
         (!task->cooling.table || task->sound_speed == 0 ||
          FAIL_AT(task->cooling.table, "an isothermal gas cannot cool"));
}

static bool read_gravity(const document *doc, const constants *known, problem *task) {
  if (!document_find(doc, "gravity", NULL))
    return true;
  const setting *given = document_require(doc, "gravity", "four_pi_g");
  return given && value_number(given, known, &task->four_pi_g) &&
         (task->four_pi_g >= 0 || FAIL_AT(given, "must not be negative"));
}

bool problem_read(const document *doc, bool needs_initial, problem *task) {
  constants known = {.count = 0};
  *task = (problem){.doc = doc};
  const bool ok = read_constants(doc, &known) && read_physics(doc, &known, task) &&
                  problem_read_mesh(doc, &known, &task->mesh) &&
                  problem_read_scheme(doc, &known, &task->scheme) && read_time(doc, &known, task) &&
                  read_fields(doc, &known, needs_initial, task) &&
                  read_gravity(doc, &known, task) && read_cooling(doc, &known, task) &&
                  driving_read(doc, &known, &task->driving) &&
                  diffusion_read(doc, &known, &task->fields, task->diffusivities) &&
                  rotation_read(doc, &known, &task->rotation) &&
                  problem_read_output(doc, &known, task->end, &task->output);
  if (ok)
    doubts_about_names(task, &known);
  if (ok && needs_initial) {
    doubts_about_shear(task);
    doubts_about_disc_edges(task);
  }
  return ok;
}

void problem_free(problem *task) {
  for (int d = 0; d < 3; d++)
    free(task->mesh.faces[d]);
  fields_free(&task->fields);
  cooling_free(&task->cooling);
}
