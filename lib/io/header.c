#include "io/header.h"

#include "core/error.h"
#include "mesh/geometry.h"
#include "mesh/rotation.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#define RECORD_ENTRY(member)                                                                       \
  { #member, offsetof(pd_record, member) }

static const struct {
  const char *name;
  size_t offset;
} RECORD[] = {RECORD_ENTRY(steps),          RECORD_ENTRY(stages),
              RECORD_ENTRY(retries),        RECORD_ENTRY(inadmissible_stages),
              RECORD_ENTRY(last_step),      RECORD_ENTRY(min_density),
              RECORD_ENTRY(min_pressure),   RECORD_ENTRY(initial_mass),
              RECORD_ENTRY(initial_energy), RECORD_ENTRY(limiter_energy),
              RECORD_ENTRY(limited_cells),  RECORD_ENTRY(cell_stages),
              RECORD_ENTRY(boldness)};

enum { RECORD_ENTRIES = sizeof RECORD / sizeof *RECORD };

_Static_assert(sizeof(pd_record) == RECORD_ENTRIES * sizeof(double),
               "a checkpoint must hold the whole run record, and older files must still load");

pd_header pd_header_of(const posdiv_state *state) {
  const posdiv_mesh *const mesh = state->mesh;
  pd_header header = {.format =
                          pd_mesh_mapped(mesh) ? PD_MAPPED_CHECKPOINT_FORMAT : PD_CHECKPOINT_FORMAT,
                      .coordinates = (int)mesh->coordinates,
                      .dimension = mesh->dimension,
                      .cells = {1, 1, 1},
                      .degree = state->layout.degree,
                      .ideal_gas = state->gas.eos == NULL && !pd_is_isothermal(&state->gas),
                      .sound_squared = state->gas.sound_squared,
                      .gamma = state->gas.gamma,
                      .time = state->time,
                      .record = state->record,
                      .scalars = mesh->scalars,
                      .ranges = state->ranges};
  if (pd_mesh_shearing(mesh, 0))
    header.box = mesh->rotation;
  memcpy(header.scalar_names, mesh->scalar_names, sizeof header.scalar_names);
  for (int d = 0; d < mesh->dimension; ++d) {
    header.cells[d] = mesh->cells[d];
    header.lower[d] = mesh->lower[d];
    header.upper[d] = mesh->upper[d];
    for (int side = 0; side < 2; ++side)
      header.boundaries[2 * d + side] = (int)mesh->side[d][side].boundary;
  }
  return header;
}

/* A scalar has a group that bears its number, and in it one attribute, that bears its name. */
static void transfer_scalars(pd_h5 *file, pd_header *header) {
  if (header->scalars == 0 && H5Aexists_by_name(file->id, "gas", "scalars", H5P_DEFAULT) <= 0)
    return;
  pd_h5_attribute(file, "gas", "scalars", PD_H5_INT, PD_H5_SCALAR, &header->scalars);
  pd_h5_attribute(file, "gas", "scalars_limited", PD_H5_DOUBLE, PD_H5_SCALAR,
                  &header->ranges.limited);
  for (int s = 0; s < header->scalars && s < POSDIV_MAX_SCALARS; ++s) {
    char group[32];
    char *const name = header->scalar_names[s];
    (void)snprintf(group, sizeof group, "gas/scalar_%d", s);
    if (file->writing)
      pd_h5_make_group(file, group);
    else
      (void)H5Aget_name_by_idx(file->id, group, H5_INDEX_NAME, H5_ITER_INC, 0, name,
                               PD_SCALAR_NAME_SIZE, H5P_DEFAULT);
    pd_h5_attribute(file, group, name, PD_H5_DOUBLE, PD_H5_LIST(2), header->ranges.of[s]);
  }
}

/* Writes or reads, so that the two cannot drift apart. */
static void transfer(pd_h5 *file, pd_header *header) {
  file->digest = 0;
  pd_h5_attribute(file, "/", "degree", PD_H5_INT, PD_H5_SCALAR, &header->degree);
  pd_h5_attribute(file, "/", "time", PD_H5_DOUBLE, PD_H5_SCALAR, &header->time);
  pd_h5_attribute(file, "mesh", "dimension", PD_H5_INT, PD_H5_SCALAR, &header->dimension);
  pd_h5_attribute(file, "mesh", "cells", PD_H5_INT, PD_H5_LIST(3), header->cells);
  pd_h5_attribute(file, "mesh", "lower", PD_H5_DOUBLE, PD_H5_LIST(3), header->lower);
  pd_h5_attribute(file, "mesh", "upper", PD_H5_DOUBLE, PD_H5_LIST(3), header->upper);
  pd_h5_attribute(file, "mesh", "boundaries", PD_H5_INT, PD_H5_LIST(6), header->boundaries);
  if (header->boundaries[0] == POSDIV_SHEARING) {
    pd_h5_attribute(file, "mesh", "omega", PD_H5_DOUBLE, PD_H5_SCALAR, &header->box.omega);
    pd_h5_attribute(file, "mesh", "shear", PD_H5_DOUBLE, PD_H5_SCALAR, &header->box.shear);
    pd_h5_attribute(file, "mesh", "azimuth", PD_H5_INT, PD_H5_SCALAR, &header->box.azimuth);
  }
  if (header->format == PD_MAPPED_CHECKPOINT_FORMAT)
    pd_h5_attribute(file, "mesh", "coordinates", PD_H5_INT, PD_H5_SCALAR, &header->coordinates);
  pd_h5_attribute(file, "gas", "ideal", PD_H5_INT, PD_H5_SCALAR, &header->ideal_gas);
  if (header->ideal_gas)
    pd_h5_attribute(file, "gas", "gamma", PD_H5_DOUBLE, PD_H5_SCALAR, &header->gamma);
  else if (header->sound_squared > 0 ||
           H5Aexists_by_name(file->id, "gas", "sound_speed_squared", H5P_DEFAULT) > 0)
    pd_h5_attribute(file, "gas", "sound_speed_squared", PD_H5_DOUBLE, PD_H5_SCALAR,
                    &header->sound_squared);
  for (int i = 0; i < RECORD_ENTRIES; ++i)
    pd_h5_attribute(file, "record", RECORD[i].name, PD_H5_DOUBLE, PD_H5_SCALAR,
                    (char *)&header->record + RECORD[i].offset);
  transfer_scalars(file, header);
}

void pd_header_write(pd_h5 *file, const pd_header *header) {
  int format = header->format;
  pd_h5_text_attribute(file, "/", "format", "posdiv checkpoint");
  pd_h5_attribute(file, "/", "format_version", PD_H5_INT, PD_H5_SCALAR, &format);
  pd_h5_text_attribute(file, "/", "library_version", posdiv_version());
  pd_h5_make_group(file, "mesh");
  pd_h5_make_group(file, "gas");
  pd_h5_make_group(file, "record");
  pd_header copy = *header;
  transfer(file, &copy);
  pd_h5_vouch(file, "/");
}

static bool is_possible(const pd_header *header) {
  bool possible = header->dimension >= 1 && header->dimension <= 3 && isfinite(header->time) &&
                  (!header->ideal_gas || (header->gamma > 1 && isfinite(header->gamma))) &&
                  header->sound_squared >= 0 && isfinite(header->sound_squared) &&
                  header->record.boldness > 0 && header->record.boldness <= 1;
  possible = possible && header->scalars >= 0 && header->scalars <= POSDIV_MAX_SCALARS;
  for (int i = 0; i < 6; ++i)
    possible = possible && pd_is_boundary(header->boundaries[i]);
  return possible && header->coordinates >= POSDIV_CARTESIAN &&
         header->coordinates <= POSDIV_SPHERICAL;
}

posdiv_status pd_header_read(pd_h5 *file, pd_header *header) {
  int format = 0;
  pd_h5_attribute(file, "/", "format_version", PD_H5_INT, PD_H5_SCALAR, &format);
  PD_TRY(file->status);
  if (format != PD_CHECKPOINT_FORMAT && format != PD_MAPPED_CHECKPOINT_FORMAT)
    return PD_FAIL(
        POSDIV_ERROR_FORMAT,
        "the checkpoint '%s' has format version %d, and libposdiv %s reads up to version %d; "
        "it needs a newer release",
        file->path, format, posdiv_version(), PD_MAPPED_CHECKPOINT_FORMAT);
  *header = (pd_header){.format = format};
  transfer(file, header);
  PD_TRY(file->status);
  if (!is_possible(header))
    return PD_FAIL(POSDIV_ERROR_FORMAT,
                   "the checkpoint '%s' is damaged: its dimension, boundaries, gas, time or run "
                   "record is impossible",
                   file->path);
  pd_h5_vouch(file, "/");
  return file->status;
}

static posdiv_status match_axis(const pd_header *stored, const pd_header *own, int d,
                                const char *path) {
  static const char *const boundaries[] = {"periodic", "outflow",  "a wall",
                                           "a mirror", "shearing", "an axis"};
  PD_REQUIRE(stored->cells[d] == own->cells[d],
             "the checkpoint '%s' has %d cells along %c, but the mesh has %d", path,
             stored->cells[d], "xyz"[d], own -> cells[d]);
  PD_REQUIRE(stored->lower[d] == own->lower[d] && stored->upper[d] == own->upper[d],
             "in the checkpoint '%s' %c runs from %.17g to %.17g, but in the mesh from %.17g to "
             "%.17g",
             path, "xyz"[d], stored -> lower[d], stored -> upper[d], own -> lower[d],
             own -> upper[d]);
  for (int i = 2 * d; i < 2 * d + 2; ++i)
    PD_REQUIRE(stored->boundaries[i] == own->boundaries[i],
               "in the checkpoint '%s' the boundary %s is %s, but in the mesh it is %s", path,
               pd_side_name(d, i % 2), boundaries[stored->boundaries[i]],
               boundaries[own->boundaries[i]]);
  return POSDIV_OK;
}

posdiv_status pd_header_apply(const pd_header *header, const char *path, posdiv_state *state) {
  const pd_header own = pd_header_of(state);
  PD_REQUIRE(header->dimension == own.dimension,
             "the checkpoint '%s' has dimension %d, but the mesh has %d", path, header->dimension,
             own.dimension);
  PD_REQUIRE(header->coordinates == own.coordinates,
             "the checkpoint '%s' has %s coordinates, but the mesh has %s ones", path,
             pd_coordinates_name((posdiv_coordinates)header->coordinates),
             pd_coordinates_name(state->mesh->coordinates));
  for (int d = 0; d < own.dimension; ++d)
    PD_TRY(match_axis(header, &own, d, path));
  if (header->boundaries[0] == POSDIV_SHEARING)
    PD_TRY(pd_require_same_box(&header->box, path, state->mesh));
  PD_REQUIRE(header->degree == own.degree,
             "the checkpoint '%s' has degree %d, but the state has %d", path, header->degree,
             own.degree);
  PD_REQUIRE(header->scalars == own.scalars,
             "the checkpoint '%s' has %d scalars, but the mesh has %d", path, header->scalars,
             own.scalars);
  for (int s = 0; s < own.scalars; ++s)
    PD_REQUIRE(strcmp(header->scalar_names[s], own.scalar_names[s]) == 0,
               "in the checkpoint '%s' scalar %d is '%s', but in the mesh it is '%s'", path, s,
               header->scalar_names[s], own.scalar_names[s]);
  PD_REQUIRE(header->ideal_gas || header->sound_squared > 0 || state->gas.eos != NULL,
             "a callback gave the gas of the checkpoint '%s'; call posdiv_state_set_eos first",
             path);
  if (header->ideal_gas)
    state->gas = (pd_gas){.gamma = header->gamma};
  if (header->sound_squared > 0)
    state->gas = pd_isothermal_gas(header->sound_squared);
  state->time = header->time;
  state->record = header->record;
  state->ranges = header->ranges;
  return POSDIV_OK;
}
