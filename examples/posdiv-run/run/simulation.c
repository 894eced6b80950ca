#include "run/simulation.h"

#include "base/failure.h"
#include "base/heap.h"
#include "base/parallel.h"
#include "base/warnings.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Names the key that a library call's failure is about, where the problem has it. */
static bool accepted(posdiv_status status, const problem *task, const char *section,
                     const char *key) {
  const setting *given = document_find(task->doc, section, key);
  return succeeded(status, NULL) || (given && value_blame(given));
}

/* Making a handle fails for the mesh's size, for the degree, or for sides that do not suit the
 * rotation or the coordinates. */
static bool made(posdiv_status status, const problem *task) {
  if (status == POSDIV_ERROR_MEMORY)
    return accepted(status, task, "mesh", "cells");
  return strstr(posdiv_error_message(), "degree") ? accepted(status, task, "scheme", "degree")
                                                  : succeeded(status, NULL);
}

static posdiv_status set_rotation(posdiv_mesh *mesh, const rotation_options *rotation) {
  const posdiv_azimuth azimuth = (posdiv_azimuth)rotation->azimuth;
  return rotation->box
             ? posdiv_mesh_set_shearing_box(mesh, rotation->omega, rotation->shear, azimuth)
             : posdiv_mesh_set_rotation(mesh, rotation->omega, azimuth);
}

static bool create_mesh(simulation *sim, problem *task) {
  const mesh_options *mesh = &task->mesh;
  bool ok =
      succeeded(
          parallel_create_mesh(mesh->dimension, mesh->cells, mesh->lower, mesh->upper, &sim->mesh),
          "[mesh]") &&
      succeeded(posdiv_mesh_set_scalars(sim->mesh, task->fields.scalars, task->fields.scalar_names),
                "[scalars]") &&
      succeeded(set_rotation(sim->mesh, &task->rotation), "[rotation]") &&
      accepted(posdiv_mesh_set_coordinates(sim->mesh, (posdiv_coordinates)mesh->coordinates), task,
               "mesh", "coordinates");
  for (int d = 0; ok && d < mesh->dimension; d++)
    ok = accepted(posdiv_mesh_set_faces(sim->mesh, d, mesh->faces[d]), task, "mesh", map_keys[d]);
  for (int side = 0; ok && side < 2 * mesh->dimension; side++)
    ok = succeeded(posdiv_mesh_set_boundary(sim->mesh, (posdiv_side)side,
                                            (posdiv_boundary)mesh->boundaries[side]),
                   "[boundary]");
  for (int side = 0; ok && side < 2 * mesh->dimension; side++) {
    inflow_fields *inflow = &task->fields.inflows[side];
    if (fields_any_given(inflow->primitives, POSDIV_MHD_VARIABLES))
      ok = succeeded(posdiv_mesh_set_inflow(sim->mesh, (posdiv_side)side, fields_inflow, inflow),
                     "[inflow]");
  }
  return ok;
}

/* By default there is room for gravity and heating at every node of this rank. */
static size_t cache_bytes(const simulation *sim, const problem *task) {
  const double megabyte = 1e6;
  int cells[3] = {0};
  (void)posdiv_mesh_get_block(sim->mesh, NULL, cells);
  double bytes = 2 * 4 * sizeof(double);
  for (int d = 0; d < task->mesh.dimension; d++)
    bytes *= (cells[d] + 2.0) * (task->scheme.degree + 2);
  return (size_t)(task->cache_mb >= 0 ? task->cache_mb * megabyte : fmax(256 * megabyte, bytes));
}

static bool create_operator(simulation *sim, problem *task) {
  problem_fields *fields = &task->fields;
  fields_start_cache(fields, cache_bytes(sim, task));
  const int cad = task->scheme.cad;
  return made(posdiv_operator_create(sim->mesh, task->scheme.degree, &sim->cdg), task) &&
         (cad == LIBRARY_DEFAULT ||
          accepted(posdiv_operator_set_cad(sim->cdg, (posdiv_cad)cad), task, "scheme", "cad")) &&
         (!fields_any_nonzero(fields->gravity, 3) ||
          succeeded(posdiv_operator_set_gravity(sim->cdg, fields_gravity, fields), "[source]")) &&
         (!fields_any_nonzero(&fields->heating, 1) ||
          succeeded(posdiv_operator_set_source(sim->cdg, fields_heating, fields), "[source]"));
}

static bool set_terms(simulation *sim, const problem *task) {
  const cooling_options *cooling = &task->cooling;
  const driving_options *driving = &task->driving;
  for (int kind = 0; kind < DIFFUSIVITIES; kind++)
    if (!accepted(posdiv_operator_set_diffusivity(sim->cdg, (posdiv_diffusivity)kind,
                                                  task->diffusivities[kind]),
                  task, "diffusion", diffusion_keys[kind]))
      return false;
  return accepted(posdiv_operator_set_cooling(sim->cdg, cooling->count, cooling->temperatures,
                                              cooling->rates, cooling->temperature_unit,
                                              cooling->rate_unit, cooling->floor),
                  task, "cooling", "table") &&
         succeeded(posdiv_operator_set_driving(sim->cdg, driving->power, driving->k_min,
                                               driving->k_max, driving->correlation_time,
                                               driving->solenoidal, driving->seed),
                   "[driving]");
}

static bool set_self_gravity(simulation *sim, const problem *task) {
  sim->self_gravity = task->four_pi_g > 0;
  return accepted(posdiv_operator_set_self_gravity(sim->cdg, task->four_pi_g), task, "gravity",
                  "four_pi_g");
}

static bool set_equilibrium(simulation *sim, problem *task) {
  problem_fields *fields = &task->fields;
  const bool has_potential = fields_any_nonzero(fields->equilibrium_potential, 3);
  return !fields_any_given(fields->equilibrium, POSDIV_MHD_VARIABLES) ||
         succeeded(
             posdiv_operator_set_equilibrium(sim->cdg, sim->state, fields_equilibrium,
                                             has_potential ? fields_equilibrium_potential : NULL,
                                             fields, task->equilibrium_tolerance),
             "[equilibrium]");
}

static bool in_scheme(posdiv_status status) {
  return succeeded(status, "[scheme]");
}

static bool add_cos(simulation *sim, const scheme_options *scheme) {
  return in_scheme(posdiv_limiter_create_cos(sim->cdg, &sim->cos)) &&
         (scheme->cos_variant == LIBRARY_DEFAULT ||
          in_scheme(
              posdiv_limiter_set_cos_variant(sim->cos, (posdiv_cos_variant)scheme->cos_variant))) &&
         (scheme->cos_strength == LIBRARY_DEFAULT ||
          in_scheme(posdiv_limiter_set_cos_strength(sim->cos, scheme->cos_strength))) &&
         in_scheme(posdiv_stepper_add_limiter(sim->stepper, sim->cos));
}

static bool add_positivity(simulation *sim, const scheme_options *scheme) {
  return in_scheme(posdiv_limiter_create_positivity(sim->cdg, &sim->positivity)) &&
         in_scheme(
             posdiv_limiter_set_energy_repayment(sim->positivity, scheme->energy_repayment)) &&
         in_scheme(posdiv_stepper_add_limiter(sim->stepper, sim->positivity));
}

static bool set_alternating(simulation *sim, const problem *task) {
  const int wanted = task->scheme.alternating;
  int found = 0;
  return wanted == LIBRARY_DEFAULT ||
         (accepted(posdiv_stepper_set_alternating(sim->stepper, wanted), task, "scheme",
                   "alternating") &&
          in_scheme(posdiv_stepper_get_alternating(sim->stepper, &found)) &&
          (found == wanted ||
           FAIL_AT(document_find(task->doc, "scheme", "alternating"),
                   "alternating steps have no cfl or theta, and need the default preset")));
}

/* Setting even the default fixes theta, and ends alternating steps. Beside the key 'alternating' it
 * is a summary's setting given back, which must repeat that run. */
static bool set_theta(simulation *sim, const scheme_options *scheme) {
  double usual = 0;
  return in_scheme(posdiv_stepper_get_settings(sim->stepper, NULL, NULL, &usual)) &&
         (scheme->theta == LIBRARY_DEFAULT ||
          (scheme->theta == usual && scheme->alternating != LIBRARY_DEFAULT &&
           scheme->preset != PRESET_PAPER) ||
          in_scheme(posdiv_stepper_set_theta(sim->stepper, scheme->theta)));
}

static bool create_stepper(simulation *sim, const problem *task) {
  const scheme_options *scheme = &task->scheme;
  return made(posdiv_stepper_create(sim->cdg, (posdiv_integrator)scheme->integrator, &sim->stepper),
              task) &&
         (!scheme->cos || add_cos(sim, scheme)) &&
         (!scheme->positivity || add_positivity(sim, scheme)) && set_theta(sim, scheme) &&
         (scheme->cfl == LIBRARY_DEFAULT ||
          in_scheme(posdiv_stepper_set_cfl(sim->stepper, scheme->cfl))) &&
         (scheme->preset != PRESET_GUARANTEED ||
          in_scheme(posdiv_stepper_set_guaranteed(sim->stepper, 1))) &&
         set_alternating(sim, task);
}

static bool project(simulation *sim, problem *task) {
  const bool has_potential = fields_any_nonzero(task->fields.potential, 3);
  char *subject = formatted("%s: [initial]", task->doc->path);
  const bool ok =
      succeeded(posdiv_state_project(sim->state, fields_initial,
                                     has_potential ? fields_potential : NULL, &task->fields),
                subject);
  free(subject);
  return ok;
}

static bool set_start(simulation *sim, const problem *task) {
  return task->start < 0 ||
         accepted(posdiv_state_set_time(sim->state, task->start), task, "time", "start");
}

static bool load(simulation *sim, const problem *task, const char *path) {
  const double large_change = 0.01;
  if (!succeeded(posdiv_state_load(sim->state, path, &sim->field_change), "--from") ||
      !set_start(sim, task))
    return false;
  if (sim->field_change > large_change)
    warnings_add("making the field of '%s' divergence-free changed it by %.2g %%; unless the field "
                 "is rough, check the order "
                 "of the arrays' axes and the boundaries, or give the field on faces",
                 path, 100 * sim->field_change);
  return simulation_time(sim) >= 0 ||
         FAIL("--from: the time of '%s' is negative; set time.start", path);
}

static bool fill_state(simulation *sim, problem *task, const options *command) {
  if (command->checkpoint)
    return succeeded(posdiv_checkpoint_read(sim->state, command->checkpoint), "cannot restart");
  return command->data ? load(sim, task, command->data)
                       : set_start(sim, task) && project(sim, task);
}

/* Calls the inflows once, so that a bad one is refused before anything is written. */
static bool try_inflows(simulation *sim, const problem *task) {
  double length = 0;
  for (int side = 0; side < SIDES; side++)
    if (fields_any_given(task->fields.inflows[side].primitives, POSDIV_MHD_VARIABLES))
      return succeeded(posdiv_stepper_stable_step(sim->stepper, sim->state, &length), "[inflow]");
  return true;
}

static bool set_gas(posdiv_state *state, const problem *task) {
  if (task->sound_speed > 0)
    return accepted(posdiv_state_set_isothermal(state, task->sound_speed), task, "physics",
                    "sound_speed");
  return accepted(posdiv_state_set_ideal_gas(state, task->gamma), task, "physics", "gamma");
}

bool simulation_create(simulation *sim, problem *task, const options *command) {
  return parallel_all(create_mesh(sim, task)) &&
         made(posdiv_state_create(sim->mesh, task->scheme.degree, &sim->state), task) &&
         set_gas(sim->state, task) &&
         parallel_all(create_operator(sim, task) && set_terms(sim, task)) &&
         parallel_all(set_self_gravity(sim, task)) && set_equilibrium(sim, task) &&
         parallel_all(create_stepper(sim, task)) && fill_state(sim, task, command) &&
         try_inflows(sim, task);
}

void simulation_destroy(simulation *sim) {
  posdiv_stepper_destroy(&sim->stepper);
  posdiv_limiter_destroy(&sim->positivity);
  posdiv_limiter_destroy(&sim->cos);
  posdiv_operator_destroy(&sim->cdg);
  posdiv_state_destroy(&sim->state);
  posdiv_mesh_destroy(&sim->mesh);
}

double simulation_time(const simulation *sim) {
  double time = NAN;
  (void)succeeded(posdiv_state_get_time(sim->state, &time), NULL);
  return time;
}

double simulation_measure(const simulation *sim, posdiv_diagnostic diagnostic) {
  double value = NAN;
  (void)succeeded(posdiv_state_measure(sim->state, diagnostic, &value), NULL);
  return value;
}
