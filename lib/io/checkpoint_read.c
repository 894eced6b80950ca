/* Reading a checkpoint. Each rank opens the file by itself, so none can wait for another. */
#include <posdiv/io.h>

#include "core/error.h"
#include "core/hash.h"
#include "io/faces.h"
#include "io/outside_tables.h"
#include "io/seal.h"
#include "io/slabs.h"
#include "io/tables.h"
#include "mesh/timers.h"

#include <math.h>
#include <string.h>

typedef struct reader {
  pd_h5 file;
  pd_header header;
  posdiv_status (*read_more)(struct reader *job); /* may be NULL */
  void *context;
} reader;

/* What an HDF5 tool has rewritten ends where HDF5 says, unlike a file whose seal is damaged. */
static posdiv_status check_unsealed(const pd_h5 *file) {
  hsize_t size = 0;
  if (file->status == POSDIV_OK && H5Fget_filesize(file->id, &size) >= 0 &&
      H5Fget_file_image(file->id, NULL, 0) == (ssize_t)size &&
      H5Lexists(file->id, "primal", H5P_DEFAULT) > 0)
    return POSDIV_OK;
  return PD_FAIL(
      POSDIV_ERROR_FORMAT,
      "'%s' is truncated or damaged, or is not a checkpoint: it does not end as one does",
      file->path);
}

static posdiv_status open_and_read(void *context) {
  reader *const job = context;
  pd_h5 *const file = &job->file;
  const hid_t access = pd_h5_access(file);
  file->id = pd_h5_check(file, H5Fopen(file->path, H5F_ACC_RDONLY, access), "its start");
  (void)H5Pclose(access);
  posdiv_status status = file->unsealed ? check_unsealed(file) : POSDIV_OK;
  if (status == POSDIV_OK)
    status = pd_header_read(file, &job->header);
  if (status == POSDIV_OK && job->read_more != NULL)
    status = job->read_more(job);
  (void)H5Fclose(file->id);
  return status;
}

static posdiv_status read_file(const char *path, reader *job) {
  bool sealed = false;
  PD_TRY(pd_seal_check(path, &sealed));
  job->file = (pd_h5){.path = path, .unsealed = !sealed};
  return pd_h5_exclusive(open_and_read, job);
}

typedef struct {
  posdiv_state *draft;
  double *slab;
  int count;
  pd_table table[PD_MAX_ARRAYS];
  uint64_t checksum[PD_MAX_ARRAYS];
  pd_outside_tables outside;
} restart;

/* Along each axis, piece 0 is the owned slots, and each shared slot, which may wrap round, is a
 * piece of its own. */
static pd_box piece_of(const pd_table *table, const int *piece) {
  pd_box box = table->owned;
  for (int d = 0; d < 3; ++d) {
    box.end[d] += piece[d];
    box.begin[d] = piece[d] == 0 ? box.begin[d] : box.end[d] - 1;
  }
  return box;
}

static void read_table(pd_h5 *file, const restart *job, const pd_table *table) {
  const hid_t dataset = pd_h5_open_dataset(file, table->array.name, table->array.shape);
  pd_box pieces = {{0, 0, 0}, {1, 1, 1}};
  for (int d = 0; d < 3; ++d)
    pieces.end[d] += table->needed.end[d] - table->owned.end[d];
  PD_FOR_BOX (pieces, piece) {
    const pd_box box = piece_of(table, piece);
    PD_FOR_SLABS (box, table->modes, slab) {
      pd_slab_read(file, dataset, &table->array.shape, job->draft->mesh, &slab, job->slab);
      pd_table_scatter(job->draft, table, &slab, job->slab);
    }
  }
  (void)H5Dclose(dataset);
}

static posdiv_status read_state(reader *source) {
  restart *const job = source->context;
  pd_h5 *const file = &source->file;
  PD_TRY(pd_header_apply(&source->header, file->path, job->draft));
  PD_TRY(pd_faces_match(file, &source->header, job->draft->mesh));
  for (int i = 0; i < job->count && file->status == POSDIV_OK; ++i) {
    read_table(file, job, &job->table[i]);
    pd_h5_attribute(file, job->table[i].array.name, "checksum", PD_H5_UINT64, PD_H5_SCALAR,
                    &job->checksum[i]);
  }
  pd_outside_tables_read(file, job->draft, &job->outside, job->slab);
  return file->status;
}

static posdiv_status damaged(const char *path, const pd_file_array *array) {
  return PD_FAIL(POSDIV_ERROR_FORMAT,
                 "the checkpoint '%s' is damaged: the checksum of /%s is wrong", path, array->name);
}

static posdiv_status verify(const restart *job, const char *path) {
  posdiv_status status = POSDIV_OK;
  for (int i = 0; i < job->count; ++i)
    if (pd_table_checksum(job->draft, &job->table[i]) != job->checksum[i])
      status = damaged(path, &job->table[i].array);
  pd_outside_tables found;
  pd_outside_tables_list(job->draft, &found);
  for (int i = 0; i < found.count; ++i)
    if (found.checksum[i] != job->outside.checksum[i])
      status = damaged(path, &found.array[i]);
  return status;
}

static posdiv_status read_draft(restart *job, const char *path) {
  const pd_comm *const comm = &job->draft->mesh->comm;
  reader source = {.read_more = read_state, .context = job};
  job->count = pd_list_tables(job->draft, job->table);
  job->slab = pd_allocate(PD_SLAB_DOUBLES, sizeof(double), "a slab of a file");
  const posdiv_status status = job->slab == NULL ? POSDIV_ERROR_MEMORY : read_file(path, &source);
  pd_free(job->slab);
  PD_TRY(pd_comm_agree(comm, status));
  return pd_comm_agree(comm, verify(job, path));
}

posdiv_status posdiv_checkpoint_read(posdiv_state *state, const char *path) {
  PD_REQUIRE_POINTER(state);
  PD_REQUIRE_POINTER(path);
  PD_TRY(pd_mesh_refuse_patches(state->mesh, __func__));
  restart job = {0};
  PD_TRY(pd_state_create_like(state, &job.draft));
  const double start = pd_clock();
  const posdiv_status status = read_draft(&job, path);
  pd_charge(state->mesh, POSDIV_TIMER_FILES, start);
  if (status == POSDIV_OK) {
    job.draft->filled = true;
    pd_state_swap(job.draft, state);
  }
  posdiv_state_destroy(&job.draft);
  return status;
}

static void give(void *output, const void *value, size_t size) {
  if (output != NULL)
    memcpy(output, value, size);
}

posdiv_status posdiv_checkpoint_describe(const char *path, int *dimension, int *cells,
                                         double *lower, double *upper, int *boundaries,
                                         int *degree) {
  PD_REQUIRE_POINTER(path);
  reader source = {0};
  PD_TRY(read_file(path, &source));
  const pd_header *const header = &source.header;
  give(dimension, &header->dimension, sizeof header->dimension);
  give(cells, header->cells, sizeof header->cells);
  give(lower, header->lower, sizeof header->lower);
  give(upper, header->upper, sizeof header->upper);
  give(boundaries, header->boundaries, sizeof header->boundaries);
  give(degree, &header->degree, sizeof header->degree);
  return POSDIV_OK;
}

typedef struct {
  char *buffer;
  size_t capacity;
  size_t length;
} note;

static posdiv_status read_note(reader *source) {
  note *const wanted = source->context;
  pd_h5 *const file = &source->file;
  const hid_t dataset = pd_h5_open_dataset(file, "note", PD_H5_SCALAR);
  const hid_t type = pd_h5_check(file, H5Dget_type(dataset), "note");
  wanted->length = H5Tget_size(type) - 1;
  if (file->status == POSDIV_OK &&
      (H5Tget_class(type) != H5T_STRING || H5Tis_variable_str(type) != 0))
    file->status =
        PD_FAIL(POSDIV_ERROR_FORMAT,
                "the note of '%s' has been changed: it is not text of a fixed length", file->path);
  if (file->status == POSDIV_OK && wanted->buffer != NULL && wanted->length < wanted->capacity) {
    pd_h5_check(file, H5Dread(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, wanted->buffer),
                "note");
    wanted->buffer[wanted->length] = '\0';
    file->digest = pd_hash_bytes(0, wanted->buffer, wanted->length);
    pd_h5_vouch(file, "note");
  }
  (void)H5Tclose(type);
  (void)H5Dclose(dataset);
  return file->status;
}

posdiv_status posdiv_checkpoint_read_note(const char *path, char *buffer, size_t capacity,
                                          size_t *length) {
  PD_REQUIRE_POINTER(path);
  PD_REQUIRE_POINTER(length);
  note wanted = {.buffer = buffer, .capacity = capacity};
  reader source = {.read_more = read_note, .context = &wanted};
  PD_TRY(read_file(path, &source));
  *length = wanted.length;
  PD_REQUIRE(buffer == NULL || capacity > wanted.length,
             "the note of '%s' needs a capacity of %zu, not %zu", path, wanted.length + 1,
             capacity);
  return POSDIV_OK;
}

posdiv_status posdiv_checkpoint_describe_gas(const char *path, double *gamma, double *sound_speed) {
  PD_REQUIRE_POINTER(path);
  PD_REQUIRE_POINTER(gamma);
  PD_REQUIRE_POINTER(sound_speed);
  reader source = {0};
  PD_TRY(read_file(path, &source));
  *gamma = source.header.ideal_gas ? source.header.gamma : 0;
  *sound_speed = sqrt(source.header.sound_squared);
  return POSDIV_OK;
}

posdiv_status posdiv_checkpoint_describe_scalar(const char *path, int scalar, char *name) {
  PD_REQUIRE_POINTER(path);
  PD_REQUIRE_POINTER(name);
  PD_REQUIRE(scalar >= 0, "the scalar's number is %d; it must not be negative", scalar);
  reader source = {0};
  PD_TRY(read_file(path, &source));
  name[0] = '\0';
  if (scalar < source.header.scalars)
    give(name, source.header.scalar_names[scalar], PD_SCALAR_NAME_SIZE);
  return POSDIV_OK;
}

posdiv_status posdiv_checkpoint_describe_coordinates(const char *path,
                                                     posdiv_coordinates *coordinates) {
  PD_REQUIRE_POINTER(path);
  PD_REQUIRE_POINTER(coordinates);
  reader source = {0};
  PD_TRY(read_file(path, &source));
  *coordinates = (posdiv_coordinates)source.header.coordinates;
  return POSDIV_OK;
}

typedef struct {
  int axis;
  double *faces;
} wanted_faces;

static posdiv_status read_faces(reader *source) {
  const wanted_faces *const wanted = source->context;
  PD_REQUIRE(wanted->axis >= 0 && wanted->axis < source->header.dimension,
             "axis %d does not exist in a checkpoint of dimension %d", wanted->axis,
             source->header.dimension);
  return pd_faces_read(&source->file, &source->header, wanted->axis, wanted->faces);
}

posdiv_status posdiv_checkpoint_describe_faces(const char *path, int axis, double *faces) {
  PD_REQUIRE_POINTER(path);
  PD_REQUIRE_POINTER(faces);
  return read_file(path,
                   &(reader){.read_more = read_faces, .context = &(wanted_faces){axis, faces}});
}
