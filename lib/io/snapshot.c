/* Snapshots in yt's Gridded Data Format; doc/file-formats.md describes them. */
#include "io/snapshot.h"

#include <posdiv/diagnostics.h>
#include <posdiv/gravity.h>
#include <posdiv/io.h>

#include "core/error.h"
#include "io/slabs.h"
#include "io/writer.h"
#include "mesh/geometry.h"
#include "mesh/timers.h"
#include "scheme/self_gravity_calls.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>

enum { GDF_ABSENT = -1, GDF_PERIODIC = 0, GDF_MIRRORED = 1, GDF_OUTFLOW = 2 };

#define PARAMETERS PD_SNAPSHOT_PARAMETERS

/* In slabs of a file. It holds the most parts that one cell can have, with all their quantities. */
enum { BUFFER_SLABS = 16 };

typedef struct {
  const posdiv_state *state;
  int quantities[PD_SNAPSHOT_QUANTITIES];
  size_t count;
  pd_subcells parts; /* of all but the potential */
  pd_potential potential;
  double *buffer;
  uint64_t checksum;
} snapshot;

const char *pd_dataset_name(const posdiv_mesh *mesh, int quantity) {
  if (quantity == PD_QUANTITY_POTENTIAL)
    return PD_POTENTIAL_NAME;
  return quantity < POSDIV_QUANTITY_SCALARS
             ? posdiv_quantity_name((posdiv_quantity)quantity)
             : mesh->scalar_names[quantity - POSDIV_QUANTITY_SCALARS];
}

size_t pd_snapshot_quantities(const posdiv_mesh *mesh, int extras, int *quantities) {
  size_t count = 0;
  for (int quantity = 0; quantity <= POSDIV_QUANTITY_ENERGY; ++quantity)
    quantities[count++] = quantity;
  for (int c = 0; c < 3 && (extras & POSDIV_SNAPSHOT_CURRENT) != 0; ++c)
    quantities[count++] = POSDIV_QUANTITY_CURRENT_X + c;
  for (int c = 0; c < 3 && (extras & POSDIV_SNAPSHOT_VORTICITY) != 0; ++c)
    quantities[count++] = POSDIV_QUANTITY_VORTICITY_X + c;
  for (int s = 0; s < mesh->scalars; ++s)
    quantities[count++] = POSDIV_QUANTITY_SCALARS + s;
  if ((extras & PD_SNAPSHOT_POTENTIAL) != 0)
    quantities[count++] = PD_QUANTITY_POTENTIAL;
  return count;
}

static int entries_along(const snapshot *job, int axis) {
  return job->state->mesh->cells[axis] * job->parts.parts[axis];
}

static void put_integer(pd_h5 *file, const char *object, const char *name, int value) {
  pd_h5_attribute(file, object, name, PD_H5_INT, PD_H5_SCALAR, &value);
}

static void put_number(pd_h5 *file, const char *object, const char *name, double value) {
  pd_h5_attribute(file, object, name, PD_H5_DOUBLE, PD_H5_SCALAR, &value);
}

/* The format knows only equal cells. Without its group yt refuses a stretched mesh, and does not
 * misplace the cells. */
static void describe_origin(pd_h5 *file, const posdiv_mesh *mesh) {
  static const char group[] = "gridded_data_format";
  if (!pd_mesh_stretched(mesh)) {
    pd_h5_make_group(file, group);
    put_number(file, group, "format_version", 1.0);
    pd_h5_text_attribute(file, group, "data_software", "libposdiv");
    pd_h5_text_attribute(file, group, "data_software_version", posdiv_version());
  }
  pd_h5_text_attribute(file, "/", "format", "posdiv snapshot");
  put_integer(file, "/", "format_version",
              pd_mesh_mapped(mesh) ? PD_MAPPED_SNAPSHOT_FORMAT : PD_SNAPSHOT_FORMAT);
}

static int gdf_boundary(posdiv_boundary boundary) {
  return boundary == POSDIV_PERIODIC                                 ? GDF_PERIODIC
         : boundary == POSDIV_OUTFLOW || boundary == POSDIV_SHEARING ? GDF_OUTFLOW
                                                                     : GDF_MIRRORED;
}

/* An absent axis has length 1, or is a whole angle, so that yt's integrals are the library's. */
static void describe_domain(pd_h5 *file, const snapshot *job) {
  const posdiv_mesh *const mesh = job->state->mesh;
  int cells[3] = {1, 1, 1};
  double lower[3] = {0, 0, 0};
  double upper[3] = {1, 1, 1};
  int boundaries[6] = {GDF_ABSENT, GDF_ABSENT, GDF_ABSENT, GDF_ABSENT, GDF_ABSENT, GDF_ABSENT};
  if (mesh->coordinates != POSDIV_CARTESIAN)
    upper[pd_azimuth(mesh)] = 2 * M_PI;
  if (mesh->coordinates == POSDIV_SPHERICAL)
    upper[1] = M_PI;
  for (int d = 0; d < mesh->dimension; ++d) {
    cells[d] = entries_along(job, d);
    lower[d] = mesh->lower[d];
    upper[d] = mesh->upper[d];
    for (int side = 0; side < 2; ++side)
      boundaries[2 * d + side] = gdf_boundary(mesh->side[d][side].boundary);
  }
  put_integer(file, PARAMETERS, "dimensionality", mesh->dimension);
  pd_h5_attribute(file, PARAMETERS, "domain_dimensions", PD_H5_INT, PD_H5_LIST(3), cells);
  pd_h5_attribute(file, PARAMETERS, "domain_left_edge", PD_H5_DOUBLE, PD_H5_LIST(3), lower);
  pd_h5_attribute(file, PARAMETERS, "domain_right_edge", PD_H5_DOUBLE, PD_H5_LIST(3), upper);
  pd_h5_attribute(file, PARAMETERS, "boundary_conditions", PD_H5_INT, PD_H5_LIST(6), boundaries);

  const int zeros[3] = {0, 0, 0};
  const int no_parent = -1;
  pd_h5_make_dataset(file, "grid_dimensions", PD_H5_INT, PD_H5_TABLE(1, 3), cells);
  pd_h5_make_dataset(file, "grid_left_index", PD_H5_INT, PD_H5_TABLE(1, 3), zeros);
  pd_h5_make_dataset(file, "grid_level", PD_H5_INT, PD_H5_LIST(1), zeros);
  pd_h5_make_dataset(file, "grid_parent_id", PD_H5_INT, PD_H5_LIST(1), &no_parent);
  pd_h5_make_dataset(file, "grid_particle_count", PD_H5_INT, PD_H5_TABLE(1, 1), zeros);
}

static void describe_run(pd_h5 *file, const snapshot *job) {
  char identifier[17];
  (void)snprintf(identifier, sizeof identifier, "%016" PRIx64, job->checksum);
  pd_h5_text_attribute(file, PARAMETERS, "unique_identifier", identifier);
  put_number(file, PARAMETERS, "current_time", job->state->time);
  if (pd_is_isothermal(&job->state->gas))
    put_number(file, PARAMETERS, "sound_speed", sqrt(job->state->gas.sound_squared));
  else if (job->state->gas.eos == NULL)
    put_number(file, PARAMETERS, "gamma", job->state->gas.gamma);
  put_integer(file, PARAMETERS, "subcells", job->parts.parts[0]);
  put_integer(file, PARAMETERS, "field_ordering", 1);
  /* The format's numbers are ours, though it calls 1 polar and 2 cylindrical. */
  put_integer(file, PARAMETERS, "geometry", (int)job->state->mesh->coordinates);
  put_integer(file, PARAMETERS, "refine_by", 2);
  put_integer(file, PARAMETERS, "num_ghost_zones", 0);
  put_integer(file, PARAMETERS, "cosmological_simulation", 0);
}

static void put_unit(pd_h5 *file, const char *name, double value, const char *unit) {
  pd_h5_make_dataset(file, name, PD_H5_DOUBLE, PD_H5_SCALAR, &value);
  pd_h5_text_attribute(file, name, "unit", unit);
}

/* yt's magnetic energy is B^2 / (8 pi) in gauss, and ours is B^2 / 2. */
static void describe_units(pd_h5 *file) {
  pd_h5_make_group(file, "dataset_units");
  put_unit(file, "dataset_units/length_unit", 1, "cm");
  put_unit(file, "dataset_units/mass_unit", 1, "g");
  put_unit(file, "dataset_units/time_unit", 1, "s");
  put_unit(file, "dataset_units/velocity_unit", 1, "cm/s");
  put_unit(file, "dataset_units/magnetic_unit", sqrt(4 * M_PI), "gauss");
}

static const char *unit_of(int quantity) {
  if (quantity == PD_QUANTITY_POTENTIAL)
    return "code_length**2/code_time**2";
  return quantity >= POSDIV_QUANTITY_SCALARS      ? "dimensionless"
         : quantity == POSDIV_QUANTITY_DENSITY    ? "code_mass/code_length**3"
         : quantity < POSDIV_QUANTITY_FIELD_X     ? "code_length/code_time"
         : quantity < POSDIV_QUANTITY_PRESSURE    ? "code_magnetic"
         : quantity <= POSDIV_QUANTITY_ENERGY     ? "code_mass/(code_length*code_time**2)"
         : quantity < POSDIV_QUANTITY_VORTICITY_X ? "code_magnetic/code_length"
                                                  : "1/code_time";
}

static void describe_fields(pd_h5 *file, const snapshot *job) {
  pd_h5_make_group(file, "particle_types");
  pd_h5_make_group(file, "field_types");
  for (size_t q = 0; q < job->count; ++q) {
    const char *const name = pd_dataset_name(job->state->mesh, job->quantities[q]);
    char group[48];
    (void)snprintf(group, sizeof group, "field_types/%s", name);
    pd_h5_make_group(file, group);
    pd_h5_text_attribute(file, group, "field_name", name);
    pd_h5_text_attribute(file, group, "field_units", unit_of(job->quantities[q]));
    put_integer(file, group, "staggering", 0);
  }
}

static void describe(pd_h5 *file, void *context) {
  const snapshot *const job = context;
  describe_origin(file, job->state->mesh);
  pd_h5_make_group(file, PARAMETERS);
  describe_domain(file, job);
  describe_run(file, job);
  describe_units(file);
  describe_fields(file, job);
}

static posdiv_status write_averages(pd_sink *sink, const snapshot *job, const pd_box *cells) {
  const pd_array_shape shape = pd_subcells_shape(&job->parts, cells);
  double *values[PD_SNAPSHOT_QUANTITIES];
  for (size_t q = 0; q < job->count; ++q)
    values[q] = job->buffer + q * pd_box_count(&shape.box);
  PD_TRY(pd_subcells_export(&job->parts, cells, &shape, values));
  if (job->potential.modes != NULL)
    pd_potential_export(&job->potential, &job->parts, cells, &shape, values[job->count - 1]);
  hsize_t start[3];
  pd_h5_shape part = {.rank = 3};
  for (int d = 0; d < 3; ++d) {
    start[2 - d] =
        (hsize_t)job->state->mesh->blocks->first[d] * job->parts.parts[d] + shape.box.begin[d];
    part.extent[2 - d] = (hsize_t)shape.box.end[d] - shape.box.begin[d];
  }
  for (size_t q = 0; q < job->count; ++q)
    pd_sink_put(sink, (int)q, start, part, values[q]);
  return POSDIV_OK;
}

static int doubles_of_cell(const snapshot *job) {
  return (int)job->count * job->parts.parts[0] * job->parts.parts[1] * job->parts.parts[2];
}

static posdiv_status fill(pd_sink *sink, pd_pass pass, double *values, void *context) {
  const snapshot *const job = context;
  const pd_layout *const layout = &job->state->layout;
  const pd_box cells = pd_pass_box(pass, layout->dimension, pd_cell_box(layout, PD_PRIMAL));
  PD_FOR_SLABS (cells, (doubles_of_cell(job) - 1) / BUFFER_SLABS + 1, slab)
    PD_TRY(write_averages(sink, job, &slab));
  pd_write_vertices(sink, pass, layout->mesh, job->parts.parts, (int)job->count, values);
  return POSDIV_OK;
}

static void list_arrays(const snapshot *job, pd_file_plan *plan) {
  for (size_t q = 0; q < job->count; ++q) {
    pd_file_array *const array = &plan->array[plan->array_count++];
    (void)snprintf(array->name, sizeof array->name, PD_SNAPSHOT_GRID "/%s",
                   pd_dataset_name(job->state->mesh, job->quantities[q]));
    array->shape.rank = 3;
    for (int d = 0; d < 3; ++d)
      array->shape.extent[2 - d] = (hsize_t)entries_along(job, d);
  }
  pd_list_vertices(job->state->mesh, job->parts.parts, plan);
}

static posdiv_status prepare(snapshot *job, int subcells, int extras) {
  PD_REQUIRE((extras & ~(POSDIV_SNAPSHOT_CURRENT | POSDIV_SNAPSHOT_VORTICITY)) == 0,
             "extras is %d, which is not a sum of posdiv_snapshot_extra values", extras);
  const bool potential = job->potential.modes != NULL;
  job->count = pd_snapshot_quantities(
      job->state->mesh, extras | (potential ? PD_SNAPSHOT_POTENTIAL : 0), job->quantities);
  const pd_box cells = pd_cell_box(&job->state->layout, PD_PRIMAL);
  PD_TRY(pd_subcells_begin(job->state, &cells, subcells, job->count - potential, job->quantities,
                           &job->parts));
  const size_t whole = pd_box_count(&cells) * (size_t)doubles_of_cell(job);
  const size_t most = (size_t)BUFFER_SLABS * PD_SLAB_DOUBLES;
  job->buffer = pd_allocate(whole < most ? whole : most, sizeof(double), "a snapshot's buffer");
  return job->buffer == NULL ? POSDIV_ERROR_MEMORY : POSDIV_OK;
}

static posdiv_status write_snapshot(snapshot *job, const char *path, int subcells, int extras) {
  const char *const groups[] = {"data", PD_SNAPSHOT_GRID, PD_SNAPSHOT_EDGES,
                                pd_has_vertices(job->state->mesh) ? PD_SNAPSHOT_VERTICES : NULL,
                                NULL};
  const pd_comm *const comm = &job->state->mesh->comm;
  PD_TRY(pd_comm_agree(comm, prepare(job, subcells, extras)));
  pd_file_plan plan = {.groups = groups, .describe = describe, .fill = fill, .context = job};
  list_arrays(job, &plan);
  PD_TRY(posdiv_state_checksum(job->state, &job->checksum));
  return pd_write_file(comm, path, &plan);
}

static posdiv_status write_and_release(snapshot *job, const char *path, int subcells, int extras) {
  const double start = pd_clock();
  const posdiv_status status = write_snapshot(job, path, subcells, extras);
  pd_subcells_end(&job->parts);
  pd_free(job->buffer);
  pd_free(job->potential.modes);
  pd_charge(job->state->mesh, POSDIV_TIMER_FILES, start);
  return status;
}

posdiv_status posdiv_snapshot_write_subcells(const posdiv_state *state, const char *path,
                                             int subcells, int extras) {
  PD_TRY(pd_state_require_filled(state, __func__));
  PD_REQUIRE_POINTER(path);
  PD_TRY(pd_mesh_refuse_patches(state->mesh, __func__));
  return write_and_release(&(snapshot){.state = state}, path, subcells, extras);
}

posdiv_status posdiv_operator_write_snapshot(posdiv_operator *cdg, const posdiv_state *state,
                                             const char *path, int subcells, int extras) {
  PD_REQUIRE_POINTER(path);
  snapshot job = {.state = state};
  PD_TRY(pd_operator_potential(cdg, state, __func__, &job.potential));
  return write_and_release(&job, path, subcells, extras);
}

posdiv_status posdiv_snapshot_write(const posdiv_state *state, const char *path) {
  PD_TRY(pd_state_require_filled(state, __func__));
  PD_REQUIRE_POINTER(path);
  return posdiv_snapshot_write_subcells(state, path, 1, 0);
}
