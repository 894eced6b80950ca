/* Snapshots in yt's Gridded Data Format; doc/file-formats.md describes them. */
#include "io/snapshot.h"

#include <posdiv/diagnostics.h>
#include <posdiv/io.h>

#include "core/error.h"
#include "exchange/export.h"
#include "exchange/mean_pressure.h"
#include "io/slabs.h"
#include "io/writer.h"
#include "mesh/timers.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>

enum { SNAPSHOT_FORMAT = 1 };
enum { GDF_ABSENT = -1, GDF_PERIODIC = 0, GDF_MIRRORED = 1, GDF_OUTFLOW = 2 };

#define PARAMETERS "simulation_parameters"

typedef struct {
  const posdiv_state *state;
  const pd_file_plan *plan;
  uint64_t checksum;
} snapshot;

const char *pd_snapshot_field(int variable) {
  static const char *const names[PD_SNAPSHOT_FIELDS] = {"density",     "velocity_x",  "velocity_y",
                                                        "velocity_z",  "mag_field_x", "mag_field_y",
                                                        "mag_field_z", "pressure",    "energy"};
  return names[variable];
}

static void put_integer(pd_h5 *file, const char *object, const char *name, int value) {
  pd_h5_attribute(file, object, name, PD_H5_INT, PD_H5_SCALAR, &value);
}

static void put_number(pd_h5 *file, const char *object, const char *name, double value) {
  pd_h5_attribute(file, object, name, PD_H5_DOUBLE, PD_H5_SCALAR, &value);
}

static void describe_origin(pd_h5 *file) {
  static const char group[] = "gridded_data_format";
  pd_h5_make_group(file, group);
  put_number(file, group, "format_version", 1.0);
  pd_h5_text_attribute(file, group, "data_software", "libposdiv");
  pd_h5_text_attribute(file, group, "data_software_version", posdiv_version());
  pd_h5_text_attribute(file, "/", "format", "posdiv snapshot");
  put_integer(file, "/", "format_version", SNAPSHOT_FORMAT);
}

static int gdf_boundary(posdiv_boundary boundary) {
  return boundary == POSDIV_PERIODIC  ? GDF_PERIODIC
         : boundary == POSDIV_OUTFLOW ? GDF_OUTFLOW
                                      : GDF_MIRRORED;
}

/* An absent axis has length 1, so that yt's integrals are the library's. */
static void describe_domain(pd_h5 *file, const posdiv_mesh *mesh) {
  int cells[3] = {1, 1, 1};
  double lower[3] = {0, 0, 0};
  double upper[3] = {1, 1, 1};
  int boundaries[6] = {GDF_ABSENT, GDF_ABSENT, GDF_ABSENT, GDF_ABSENT, GDF_ABSENT, GDF_ABSENT};
  for (int d = 0; d < mesh->dimension; ++d) {
    cells[d] = mesh->cells[d];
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
  if (job->state->gas.eos == NULL)
    put_number(file, PARAMETERS, "gamma", job->state->gas.gamma);
  put_integer(file, PARAMETERS, "field_ordering", 1);
  put_integer(file, PARAMETERS, "geometry", 0);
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

static void describe_fields(pd_h5 *file) {
  pd_h5_make_group(file, "particle_types");
  pd_h5_make_group(file, "field_types");
  for (int v = 0; v < PD_SNAPSHOT_FIELDS; ++v) {
    char group[32];
    (void)snprintf(group, sizeof group, "field_types/%s", pd_snapshot_field(v));
    pd_h5_make_group(file, group);
    pd_h5_text_attribute(file, group, "field_name", pd_snapshot_field(v));
    pd_h5_text_attribute(file, group, "field_units",
                         v == PD_DENSITY ? "code_mass/code_length**3"
                         : v < PD_FIELD  ? "code_length/code_time"
                         : v < PD_ENERGY ? "code_magnetic"
                                         : "code_mass/(code_length*code_time**2)");
    put_integer(file, group, "staggering", 0);
  }
}

static void describe(pd_h5 *file, void *context) {
  const snapshot *const job = context;
  describe_origin(file);
  pd_h5_make_group(file, PARAMETERS);
  describe_domain(file, job->state->mesh);
  describe_run(file, job);
  describe_units(file);
  describe_fields(file);
}

static posdiv_status write_averages(pd_h5 *file, const hid_t *arrays, const snapshot *job,
                                    const pd_box *slab, double *values) {
  const ptrdiff_t row = slab->end[0] - slab->begin[0];
  const pd_array_shape packed = {*slab, {1, row, row * (slab->end[1] - slab->begin[1])}};
  const size_t count = pd_box_count(slab);
  double *cells[PD_VARIABLES] = {0};
  double *const energy[PD_VARIABLES] = {[PD_ENERGY] = values + PD_VARIABLES * count};
  for (size_t v = 0; v < PD_ENERGY; ++v)
    cells[v] = values + v * count;
  PD_TRY(pd_export_cells(job->state, POSDIV_PRIMITIVE, &packed, cells));
  PD_TRY(pd_export_cells(job->state, POSDIV_CONSERVED, &packed, energy));
  PD_TRY(pd_export_mean_pressure(job->state, &packed, values + PD_ENERGY * count));
  for (size_t v = 0; v < PD_SNAPSHOT_FIELDS; ++v)
    pd_slab_transfer(file, arrays[v], &job->plan->array[v].shape, job->state->mesh, slab,
                     values + v * count);
  return file->status;
}

/* An absent axis is as thick as a cell is wide, and centred on 0. */
static double edge(const posdiv_mesh *mesh, int axis, int index) {
  return axis < mesh->dimension ? pd_mesh_coordinate(mesh, axis, index, -0.5)
                                : (index - 0.5) * mesh->spacing[0];
}

/* By the first line of ranks along the axis. */
static void write_edges(pd_h5 *file, hid_t array, const posdiv_mesh *mesh, int axis,
                        double *values) {
  if (mesh->place[(axis + 1) % 3] != 0 || mesh->place[(axis + 2) % 3] != 0)
    return;
  const int end = mesh->first[axis] + mesh->block[axis];
  const pd_box line = {{mesh->first[axis], 0, 0}, {end + (end == mesh->cells[axis]), 1, 1}};
  PD_FOR_SLABS (line, 1, slab) {
    for (int i = slab.begin[0]; i < slab.end[0]; ++i)
      values[i - slab.begin[0]] = edge(mesh, axis, i);
    const hsize_t start = (hsize_t)slab.begin[0];
    pd_h5_transfer(file, array, &start, PD_H5_LIST(pd_box_count(&slab)), values);
  }
}

static posdiv_status fill(pd_h5 *file, const hid_t *arrays, double *values, void *context) {
  const snapshot *const job = context;
  const pd_box cells = pd_cell_box(&job->state->layout, PD_PRIMAL);
  PD_FOR_SLABS (cells, PD_SNAPSHOT_FIELDS, slab)
    PD_TRY(write_averages(file, arrays, job, &slab, values));
  for (int d = 0; d < 3; ++d)
    write_edges(file, arrays[PD_SNAPSHOT_FIELDS + d], job->state->mesh, d, values);
  return file->status;
}

static void list_arrays(const posdiv_mesh *mesh, pd_file_plan *plan) {
  const int *const cells = mesh->cells;
  for (int v = 0; v < PD_SNAPSHOT_FIELDS; ++v) {
    pd_file_array *const array = &plan->array[plan->array_count++];
    (void)snprintf(array->name, sizeof array->name, PD_SNAPSHOT_GRID "/%s", pd_snapshot_field(v));
    array->shape = (pd_h5_shape){3, {(hsize_t)cells[2], (hsize_t)cells[1], (hsize_t)cells[0]}};
  }
  for (int d = 0; d < 3; ++d) {
    pd_file_array *const array = &plan->array[plan->array_count++];
    (void)snprintf(array->name, sizeof array->name, PD_SNAPSHOT_EDGES "/%c", "xyz"[d]);
    array->shape = PD_H5_LIST((size_t)cells[d] + 1);
  }
}

posdiv_status posdiv_snapshot_write(const posdiv_state *state, const char *path) {
  static const char *const groups[] = {"data", PD_SNAPSHOT_GRID, PD_SNAPSHOT_EDGES, NULL};
  PD_TRY(pd_state_require_filled(state, __func__));
  PD_REQUIRE_POINTER(path);
  const double start = pd_clock();
  snapshot job = {.state = state};
  pd_file_plan plan = {.groups = groups, .describe = describe, .fill = fill, .context = &job};
  job.plan = &plan;
  list_arrays(state->mesh, &plan);
  PD_TRY(posdiv_state_checksum(state, &job.checksum));
  const posdiv_status status = pd_write_file(&state->mesh->comm, path, &plan);
  pd_charge(state->mesh, POSDIV_TIMER_FILES, start);
  return status;
}
