#include "io/h5.h"

#include "core/error.h"
#include "core/hash.h"

#include <stdio.h>
#include <string.h>

/* Parallel builds of HDF5 are not thread-safe, so threads take turns. */
posdiv_status pd_h5_exclusive(posdiv_status (*work)(void *context), void *context) {
  posdiv_status status = POSDIV_OK;
#pragma omp critical(pd_hdf5)
  {
    H5E_BEGIN_TRY
    status = work(context);
    H5E_END_TRY
  }
  return status;
}

enum { CAUSE_SIZE = 200 };

/* The innermost entry of HDF5's stack. For a system call, only the system's words are of use. */
static herr_t find_cause(unsigned depth, const H5E_error2_t *error, void *cause) {
  static const char quoted[] = "error message = '";
  if (depth > 0 || error->desc == NULL)
    return 0;
  const char *const system = strstr(error->desc, quoted);
  const char *const text = system == NULL ? error->desc : system + strlen(quoted);
  (void)snprintf(cause, CAUSE_SIZE, "%.*s", (int)strcspn(text, system == NULL ? "\n" : "'"), text);
  return 0;
}

static void fail(pd_h5 *file, const char *object, const char *cause, bool of_the_disk) {
  if (file->status == POSDIV_OK)
    file->status = PD_FAIL(file->writing || of_the_disk ? POSDIV_ERROR_IO : POSDIV_ERROR_FORMAT,
                           "cannot %s '%s', at %s: %s", file->writing ? "write" : "read",
                           file->path, object, cause);
}

static hid_t check(pd_h5 *file, hid_t result, const char *object, bool of_the_disk) {
  if (result >= 0)
    return result;
  char cause[CAUSE_SIZE] = "HDF5 failed";
  (void)H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, find_cause, cause);
  fail(file, object, cause, of_the_disk);
  return result;
}

hid_t pd_h5_check(pd_h5 *file, hid_t result, const char *object) {
  return check(file, result, object, false);
}

/* Ranks read parts of rows, so a buffer for raw data would mostly fetch those of others. Files
 * never change once they have their names, so they need no locks, which some cluster file systems
 * refuse.
 */
hid_t pd_h5_access(pd_h5 *file) {
  const hid_t access = pd_h5_check(file, H5Pcreate(H5P_FILE_ACCESS), "its settings");
  pd_h5_check(file, H5Pset_fapl_sec2(access), "its settings");
  (void)H5Pset_sieve_buf_size(access, 0);
  (void)H5Pset_fclose_degree(access, H5F_CLOSE_WEAK);
#if H5_VERSION_GE(1, 12, 1) || (H5_VERS_MINOR == 10 && H5_VERS_RELEASE >= 7)
  (void)H5Pset_file_locking(access, false, true);
#endif
  return access;
}

size_t pd_h5_count(pd_h5_shape shape) {
  size_t count = 1;
  for (int i = 0; i < shape.rank; ++i)
    count *= shape.extent[i];
  return count;
}

static hid_t in_memory(pd_h5_type type) {
  return type == PD_H5_DOUBLE ? H5T_NATIVE_DOUBLE
         : type == PD_H5_INT  ? H5T_NATIVE_INT
                              : H5T_NATIVE_UINT64;
}

static hid_t on_disk(pd_h5_type type) {
  return type == PD_H5_DOUBLE ? H5T_IEEE_F64LE : type == PD_H5_INT ? H5T_STD_I32LE : H5T_STD_U64LE;
}

static hid_t text_type(const char *text) {
  const hid_t type = H5Tcopy(H5T_C_S1);
  (void)H5Tset_size(type, strlen(text) + 1);
  (void)H5Tset_cset(type, H5T_CSET_UTF8);
  return type;
}

static hid_t space_of(pd_h5_shape shape) {
  return shape.rank == 0 ? H5Screate(H5S_SCALAR) : H5Screate_simple(shape.rank, shape.extent, NULL);
}

/* This closes the space. */
static void require_shape(pd_h5 *file, hid_t space, pd_h5_shape shape, const char *object) {
  const hid_t expected = space_of(shape);
  if (H5Sextent_equal(space, expected) <= 0)
    fail(file, object, "it has the wrong shape", false);
  (void)H5Sclose(expected);
  (void)H5Sclose(space);
}

/* Without time stamps, equal states give equal files. */
static hid_t timeless(hid_t kind) {
  const hid_t settings = H5Pcreate(kind);
  (void)H5Pset_obj_track_times(settings, false);
  return settings;
}

void pd_h5_make_group(pd_h5 *file, const char *name) {
  const hid_t settings = timeless(H5P_GROUP_CREATE);
  (void)H5Gclose(
      pd_h5_check(file, H5Gcreate2(file->id, name, H5P_DEFAULT, settings, H5P_DEFAULT), name));
  (void)H5Pclose(settings);
}

static void make_dataset(pd_h5 *file, const char *name, hid_t stored, hid_t given,
                         pd_h5_shape shape, const void *values) {
  const hid_t space = space_of(shape);
  const hid_t settings = timeless(H5P_DATASET_CREATE);
  (void)H5Pset_fill_time(settings, H5D_FILL_TIME_NEVER);
  const hid_t dataset = pd_h5_check(
      file, H5Dcreate2(file->id, name, stored, space, H5P_DEFAULT, settings, H5P_DEFAULT), name);
  if (values != NULL)
    pd_h5_check(file, H5Dwrite(dataset, given, H5S_ALL, H5S_ALL, H5P_DEFAULT, values), name);
  pd_h5_check(file, H5Dclose(dataset), name);
  (void)H5Pclose(settings);
  (void)H5Sclose(space);
}

void pd_h5_make_dataset(pd_h5 *file, const char *name, pd_h5_type type, pd_h5_shape shape,
                        const void *values) {
  make_dataset(file, name, on_disk(type), in_memory(type), shape, values);
}

void pd_h5_make_text(pd_h5 *file, const char *name, const char *text) {
  const hid_t type = text_type(text);
  make_dataset(file, name, type, type, PD_H5_SCALAR, text);
  (void)H5Tclose(type);
}

static void write_attribute(pd_h5 *file, const char *object, const char *name, hid_t stored,
                            hid_t given, pd_h5_shape shape, const void *values) {
  const hid_t space = space_of(shape);
  const hid_t owner = pd_h5_check(file, H5Oopen(file->id, object, H5P_DEFAULT), object);
  const hid_t attribute =
      pd_h5_check(file, H5Acreate2(owner, name, stored, space, H5P_DEFAULT, H5P_DEFAULT), name);
  pd_h5_check(file, H5Awrite(attribute, given, values), name);
  (void)H5Aclose(attribute);
  (void)H5Oclose(owner);
  (void)H5Sclose(space);
}

static void digest(pd_h5 *file, const char *name, pd_h5_type type, size_t count,
                   const void *values) {
  const uint64_t place = pd_hash_bytes(0, name, strlen(name));
  for (size_t i = 0; i < count && file->status == POSDIV_OK; ++i) {
    uint64_t bits = 0;
    if (type == PD_H5_INT)
      bits = (uint64_t)((const int *)values)[i];
    else
      memcpy(&bits, (const char *)values + i * sizeof bits, sizeof bits);
    file->digest += pd_hash(place + i, bits);
  }
}

void pd_h5_attribute(pd_h5 *file, const char *object, const char *name, pd_h5_type type,
                     pd_h5_shape shape, void *values) {
  if (file->writing) {
    write_attribute(file, object, name, on_disk(type), in_memory(type), shape, values);
    digest(file, name, type, pd_h5_count(shape), values);
    return;
  }
  const hid_t attribute =
      pd_h5_check(file, H5Aopen_by_name(file->id, object, name, H5P_DEFAULT, H5P_DEFAULT), name);
  require_shape(file, H5Aget_space(attribute), shape, name);
  if (file->status == POSDIV_OK)
    pd_h5_check(file, H5Aread(attribute, in_memory(type), values), name);
  (void)H5Aclose(attribute);
  digest(file, name, type, pd_h5_count(shape), values);
}

void pd_h5_vouch(pd_h5 *file, const char *object) {
  const uint64_t due = file->digest;
  uint64_t found = due;
  if (file->writing ||
      (file->unsealed && H5Aexists_by_name(file->id, object, "checksum", H5P_DEFAULT) != 0))
    pd_h5_attribute(file, object, "checksum", PD_H5_UINT64, PD_H5_SCALAR, &found);
  if (found != due)
    fail(file, object, "it has been changed or damaged, as its checksum is wrong", false);
}

void pd_h5_text_attribute(pd_h5 *file, const char *object, const char *name, const char *text) {
  const hid_t type = text_type(text);
  write_attribute(file, object, name, type, type, PD_H5_SCALAR, text);
  (void)H5Tclose(type);
}

hid_t pd_h5_open_dataset(pd_h5 *file, const char *name, pd_h5_shape shape) {
  const hid_t dataset = pd_h5_check(file, H5Dopen2(file->id, name, H5P_DEFAULT), name);
  require_shape(file, H5Dget_space(dataset), shape, name);
  return dataset;
}

void pd_h5_transfer(pd_h5 *file, hid_t dataset, const hsize_t *start, pd_h5_shape part,
                    double *values) {
  if (file->status != POSDIV_OK)
    return;
  const hid_t memory = space_of(part);
  const hid_t disk = H5Dget_space(dataset);
  herr_t result = H5Sselect_hyperslab(disk, H5S_SELECT_SET, start, NULL, part.extent, NULL);
  if (result >= 0)
    result = file->writing ? H5Dwrite(dataset, H5T_NATIVE_DOUBLE, memory, disk, H5P_DEFAULT, values)
                           : H5Dread(dataset, H5T_NATIVE_DOUBLE, memory, disk, H5P_DEFAULT, values);
  check(file, result, "its data", true);
  (void)H5Sclose(disk);
  (void)H5Sclose(memory);
}
