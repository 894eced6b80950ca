#include "io/array_file.h"
#include "exchange/potential.h"

#include "block/regroup.h"
#include "core/error.h"
#include "exchange/resample.h"
#include "io/reading.h"
#include "io/snapshot.h"

#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

static const char *const FACE_NAMES[3] = {"mag_field_x_faces", "mag_field_y_faces",
                                          "mag_field_z_faces"};

static const char *name_of(int quantity) {
  return posdiv_quantity_name((posdiv_quantity)quantity);
}

static const char *if_present(const pd_h5 *file, const pd_array_file *found, const char *name) {
  return pd_file_has(file, found->group, name) ? name : NULL;
}

/* A misspelt name would otherwise stand for zeros. */
static herr_t check_name(hid_t group, const char *name, const H5L_info_t *link, void *context) {
  (void)link;
  const pd_array_file *const found = context;
  const hid_t dataset = H5Dopen2(group, name, H5P_DEFAULT);
  bool known = dataset < 0 || (strlen(name) == 1 && strchr("xyz", name[0]) != NULL);
  (void)H5Dclose(dataset);
  for (int i = 0; i < PD_FILE_ARRAYS; ++i)
    known = known || (found->name[i] != NULL && strcmp(name, found->name[i]) == 0);
  for (int q = POSDIV_QUANTITY_CURRENT_X; q < PD_QUANTITIES; ++q)
    known = known || strcmp(name, name_of(q)) == 0;
  known = known || strcmp(name, PD_POTENTIAL_NAME) == 0;
  if (!known)
    pd_set_message(
        "'%.500s' has a dataset '%.80s' that would not be read. The arrays are density; "
        "pressure with velocity_x, "
        "_y and _z, or energy with momentum_x, _y and _z; and mag_field_x, _y and _z, "
        "or for the mesh's "
        "directions mag_field_x_faces and so on; and the mesh's scalars. Keep others in a group",
        found->path, name);
  return !known;
}

static posdiv_status find_scalars(const pd_h5 *file, const posdiv_mesh *mesh,
                                  pd_array_file *found) {
  for (int s = 0; s < mesh->scalars; ++s) {
    found->name[PD_VARIABLES + s] = if_present(file, found, mesh->scalar_names[s]);
    if (found->name[PD_VARIABLES + s] == NULL)
      return PD_FAIL(POSDIV_ERROR_FORMAT, "'%s' has no dataset for the scalar '%s'", found->path,
                     mesh->scalar_names[s]);
  }
  return POSDIV_OK;
}

static posdiv_status find_arrays(pd_h5 *file, int dimension, pd_array_file *found) {
  const char *const energy = if_present(file, found, name_of(POSDIV_QUANTITY_ENERGY));
  const bool primitive =
      energy == NULL || pd_file_has(file, found->group, name_of(POSDIV_QUANTITY_PRESSURE));
  found->form = primitive ? POSDIV_MEAN_PRIMITIVE : POSDIV_CONSERVED;
  for (int v = 0; v < PD_VARIABLES; ++v) {
    const bool momentum = !primitive && v >= PD_MOMENTUM && v < PD_FIELD;
    found->name[v] = if_present(
        file, found, name_of(momentum ? POSDIV_QUANTITY_MOMENTUM_X + v - PD_MOMENTUM : v));
  }
  found->name[primitive ? PD_FILE_ENERGY : PD_ENERGY] = energy;
  bool faces = false;
  for (int d = 0; d < dimension; ++d) {
    found->name[PD_FILE_FACES + d] = if_present(file, found, FACE_NAMES[d]);
    faces = faces || found->name[PD_FILE_FACES + d] != NULL;
    found->centered = found->centered ||
                      (found->name[PD_FIELD + d] != NULL && found->name[PD_FILE_FACES + d] == NULL);
  }
  if (H5Literate_by_name(file->id, found->group, H5_INDEX_NAME, H5_ITER_INC, NULL, check_name,
                         found, H5P_DEFAULT) > 0)
    return POSDIV_ERROR_FORMAT;
  if (found->name[PD_DENSITY] == NULL)
    return PD_FAIL(POSDIV_ERROR_FORMAT, "'%s' has no dataset 'density'", found->path);
  if (faces && found->centered)
    return PD_FAIL(POSDIV_ERROR_FORMAT,
                   "'%s' has faces for some of the field's components, and only cells for others; "
                   "give faces for all of the mesh's directions or for none",
                   found->path);
  return POSDIV_OK;
}

/* The caller closes it. Its extents come x first, with 1 for the axes that it lacks. */
static hid_t open_array(pd_h5 *file, const pd_array_file *found, int array, int *rank,
                        int *extent) {
  char name[80];
  (void)snprintf(name, sizeof name, "%s/%s", found->group, found->name[array]);
  const hid_t dataset =
      pd_h5_check(file, H5Dopen2(file->id, name, H5P_DEFAULT), found->name[array]);
  const hid_t space = H5Dget_space(dataset);
  const hid_t type = H5Dget_type(dataset);
  hsize_t lengths[H5S_MAX_RANK] = {0};
  *rank = H5Sget_simple_extent_dims(space, lengths, NULL);
  bool fits = *rank >= 1 && *rank <= 3 &&
              (H5Tget_class(type) == H5T_FLOAT || H5Tget_class(type) == H5T_INTEGER);
  for (int d = 0; d < 3; ++d) {
    const hsize_t length = fits && d < *rank ? lengths[*rank - 1 - d] : 1;
    fits = fits && length >= 1 && length < INT_MAX;
    extent[d] = fits ? (int)length : 1;
  }
  if (!fits && file->status == POSDIV_OK)
    file->status = PD_FAIL(POSDIV_ERROR_FORMAT,
                           "'%s' in '%s' is not an array of real numbers with 1 to 3 axes",
                           found->name[array], found->path);
  (void)H5Tclose(type);
  (void)H5Sclose(space);
  return dataset;
}

static posdiv_status check_shapes(pd_h5 *file, int dimension, pd_array_file *found) {
  int density_rank = 0;
  (void)H5Dclose(open_array(file, found, PD_DENSITY, &density_rank, found->cells));
  PD_TRY(file->status);
  const int *const cells = found->cells;
  const int axes = cells[2] > 1 ? 3 : cells[1] > 1 ? 2 : 1;
  PD_REQUIRE(axes <= dimension && density_rank >= dimension,
             "the density in '%s' has %d axes, but the mesh has dimension %d", found->path,
             density_rank, dimension);
  for (int i = 0; i < PD_FILE_ARRAYS; ++i) {
    if (found->name[i] == NULL)
      continue;
    int rank = 0;
    int extent[3];
    int wanted[3];
    (void)H5Dclose(open_array(file, found, i, &rank, extent));
    PD_TRY(file->status);
    for (int d = 0; d < 3; ++d)
      wanted[d] = cells[d] + (i == PD_FILE_FACES + d);
    if (memcmp(extent, wanted, sizeof extent) != 0)
      return PD_FAIL(POSDIV_ERROR_FORMAT,
                     "'%s' in '%s' has the shape [z][y][x] = [%d][%d][%d], but with that of the "
                     "density it needs [%d][%d][%d]",
                     found->name[i], found->path, extent[2], extent[1], extent[0], wanted[2],
                     wanted[1], wanted[0]);
  }
  return POSDIV_OK;
}

static void read_optional(pd_h5 *file, const char *object, const char *name, double *value) {
  if (!pd_file_has_attribute(file, object, name))
    return;
  pd_h5_attribute(file, object, name, PD_H5_DOUBLE, PD_H5_SCALAR, value);
  if (file->status == POSDIV_OK && !isfinite(*value))
    file->status = PD_FAIL(POSDIV_ERROR_FORMAT, "the %s in '%s' is %g; it must be finite", name,
                           file->path, *value);
}

static posdiv_status describe_snapshot(pd_h5 *file, const posdiv_mesh *mesh, pd_array_file *found) {
  static const char parameters[] = PD_SNAPSHOT_PARAMETERS;
  int dimension = 0;
  double lower[3];
  double upper[3];
  found->group = PD_SNAPSHOT_GRID;
  found->gamma = 0;
  pd_h5_attribute(file, parameters, "dimensionality", PD_H5_INT, PD_H5_SCALAR, &dimension);
  pd_h5_attribute(file, parameters, "domain_left_edge", PD_H5_DOUBLE, PD_H5_LIST(3), lower);
  pd_h5_attribute(file, parameters, "domain_right_edge", PD_H5_DOUBLE, PD_H5_LIST(3), upper);
  read_optional(file, parameters, "gamma", &found->gamma);
  read_optional(file, parameters, "sound_speed", &found->sound_speed);
  read_optional(file, parameters, "current_time", &found->time);
  int format = PD_SNAPSHOT_FORMAT;
  if (pd_file_has_attribute(file, "/", "format"))
    pd_h5_attribute(file, "/", "format_version", PD_H5_INT, PD_H5_SCALAR, &format);
  PD_TRY(file->status);
  if (format == PD_MAPPED_SNAPSHOT_FORMAT)
    return PD_FAIL(
        POSDIV_ERROR_UNSUPPORTED,
        "the snapshot '%s' is of a stretched or curvilinear mesh, from which no run can start",
        found->path);
  return pd_require_domain(mesh, found->path, dimension, lower, upper);
}

posdiv_status pd_array_file_describe(pd_h5 *file, const posdiv_mesh *mesh, pd_array_file *found) {
  *found = (pd_array_file){.path = file->path, .group = "/", .gamma = NAN, .time = NAN};
  const bool snapshot = pd_file_has(file, "/", PD_SNAPSHOT_PARAMETERS);
  if (snapshot)
    PD_TRY(describe_snapshot(file, mesh, found));
  else
    read_optional(file, "/", "time", &found->time);
  PD_TRY(file->status);
  PD_TRY(find_scalars(file, mesh, found));
  PD_TRY(find_arrays(file, mesh->dimension, found));
  /* Version 1.0.0 wrote the pressure of the averages, and no energy. */
  if (snapshot && found->name[PD_FILE_ENERGY] == NULL && found->form != POSDIV_CONSERVED)
    found->form = POSDIV_PRIMITIVE;
  return check_shapes(file, mesh->dimension, found);
}

typedef struct {
  const pd_array_file *found;
  const posdiv_mesh *mesh;
  pd_region region[PD_FILE_ARRAYS];
} block_arrays;

static posdiv_status read_block(pd_h5 *file, void *context) {
  block_arrays *const job = context;
  for (int i = 0; i < PD_FILE_ARRAYS && file->status == POSDIV_OK; ++i) {
    if (job->found->name[i] == NULL)
      continue;
    pd_box box = pd_block_box(job->mesh);
    for (int d = 0; d < 3; ++d)
      box.end[d] += i == PD_FILE_FACES + d;
    PD_TRY(pd_region_create(&box, 1, &job->region[i]));
    pd_h5_shape part = {0};
    int extent[3];
    hsize_t start[3];
    const hid_t dataset = open_array(file, job->found, i, &part.rank, extent);
    for (int d = 0; d < part.rank && d < 3 && file->status == POSDIV_OK; ++d) {
      start[part.rank - 1 - d] = (hsize_t)box.begin[d];
      part.extent[part.rank - 1 - d] = (hsize_t)(box.end[d] - box.begin[d]);
    }
    pd_h5_transfer(file, dataset, start, part, job->region[i].values);
    (void)H5Dclose(dataset);
  }
  return file->status;
}

/* A file holds fractions beside the conserved variables too. */
static void weigh_scalars(const block_arrays *job) {
  const pd_region *const density = &job->region[PD_DENSITY];
  for (int s = 0; s < job->mesh->scalars; ++s)
    for (size_t i = 0; i < pd_box_count(&density->box); ++i)
      job->region[PD_VARIABLES + s].values[i] *= density->values[i];
}

posdiv_status pd_array_file_import(const pd_array_file *found, posdiv_state *state,
                                   double *field_change) {
  block_arrays job = {.found = found, .mesh = state->mesh};
  posdiv_status status =
      pd_comm_agree(&state->mesh->comm, pd_read_file(found->path, read_block, &job));
  const double *arrays[PD_FILE_ARRAYS];
  for (int i = 0; i < PD_FILE_ARRAYS; ++i)
    arrays[i] = job.region[i].values;
  const pd_host_arrays given = {.form = found->form,
                                .cells = arrays,
                                .faces = arrays + PD_FILE_FACES,
                                .centered = found->centered,
                                .energy = arrays[PD_FILE_ENERGY]};
  if (status == POSDIV_OK) {
    if (found->form == POSDIV_CONSERVED)
      weigh_scalars(&job);
    status = pd_import(state, &given, field_change);
    if (status != POSDIV_OK)
      pd_set_message("in '%.300s', %s", found->path, posdiv_error_message());
  }
  for (int i = 0; i < PD_FILE_ARRAYS; ++i)
    pd_free(job.region[i].values);
  return status;
}
