/* HDF5 writes the head through a file driver of ours, which keeps it in memory and drops the
 * arrays. HDF5's own driver for memory would hold the whole file. */
#include "io/head.h"

#include "core/error.h"
#include "core/memory.h"

#include <string.h>

typedef struct {
  H5FD_t base;
  const pd_file_plan *plan;
  pd_h5 file;
  pd_head *head;
  size_t capacity;
  haddr_t end;          /* of all that HDF5 has placed */
  haddr_t arrays_begin; /* HADDR_MAX until they are placed */
} head_file;

typedef struct {
  head_file *file;
} driver_settings;

/* HDF5 first tries whether the file exists. */
static H5FD_t *open_head(const char *name, unsigned flags, hid_t access, haddr_t most) {
  (void)name, (void)most;
  const driver_settings *const settings = H5Pget_driver_info(access);
  return (flags & H5F_ACC_CREAT) != 0 ? &settings->file->base : NULL;
}

static herr_t close_head(H5FD_t *base) {
  (void)base;
  return 0;
}

static haddr_t get_end(const H5FD_t *base, H5FD_mem_t type) {
  (void)type;
  return ((const head_file *)base)->end;
}

static herr_t set_end(H5FD_t *base, H5FD_mem_t type, haddr_t end) {
  (void)type;
  ((head_file *)base)->end = end;
  return 0;
}

static bool make_room(head_file *self, size_t size) {
  if (size > self->capacity && self->file.status == POSDIV_OK) {
    unsigned char *const larger = pd_allocate(2, size, "the head of a file");
    if (larger == NULL) {
      self->file.status = POSDIV_ERROR_MEMORY;
      return false;
    }
    if (self->capacity > 0)
      memcpy(larger, self->head->bytes, self->capacity);
    pd_free(self->head->bytes);
    self->head->bytes = larger;
    self->capacity = 2 * size;
  }
  return size <= self->capacity;
}

static herr_t read_head(H5FD_t *base, H5FD_mem_t type, hid_t transfer, haddr_t address, size_t size,
                        void *bytes) {
  (void)type, (void)transfer;
  head_file *const self = (head_file *)base;
  if (address >= self->arrays_begin || !make_room(self, address + size))
    return -1;
  memcpy(bytes, self->head->bytes + address, size);
  return 0;
}

/* It never tells HDF5 of a failure, so that the file can always be closed. */
static herr_t write_head(H5FD_t *base, H5FD_mem_t type, hid_t transfer, haddr_t address,
                         size_t size, const void *bytes) {
  (void)type, (void)transfer;
  head_file *const self = (head_file *)base;
  if (address < self->arrays_begin && make_room(self, address + size))
    memcpy(self->head->bytes + address, bytes, size);
  return 0;
}

static const H5FD_class_t DRIVER = {
#ifdef H5FD_CLASS_VERSION
    .version = H5FD_CLASS_VERSION,
    .value = H5_VFD_RESERVED, /* the first number for drivers that are not HDF5's */
#endif
    .name = "posdiv_head",
    .maxaddr = INT64_MAX,
    .fc_degree = H5F_CLOSE_STRONG,
    .fapl_size = sizeof(driver_settings),
    .open = open_head,
    .close = close_head,
    .get_eoa = get_end,
    .set_eoa = set_end,
    .get_eof = get_end,
    .read = read_head,
    .write = write_head,
    .fl_map = H5FD_FLMAP_DICHOTOMY};

/* HDF5 gives a dataset its place when the first value is written. */
static void place_array(head_file *self, const pd_file_array *array) {
  const haddr_t due = self->end;
  const hid_t dataset = pd_h5_open_dataset(&self->file, array->name, array->shape);
  const pd_h5_shape one = {array->shape.rank, {1, 1, 1, 1}};
  pd_h5_transfer(&self->file, dataset, (const hsize_t[4]){0}, one, &(double){0});
  if (self->file.status == POSDIV_OK &&
      (H5Dget_offset(dataset) != due ||
       self->end != due + pd_h5_count(array->shape) * sizeof(double)))
    self->file.status =
        PD_FAIL(POSDIV_ERROR_UNSUPPORTED, "cannot write '%s': this HDF5 does not put %s at the end",
                self->file.path, array->name);
  (void)H5Dclose(dataset);
}

static void lay_out(head_file *self) {
  const pd_file_plan *const plan = self->plan;
  for (const char *const *group = plan->groups; *group != NULL; ++group)
    pd_h5_make_group(&self->file, *group);
  for (int i = 0; i < plan->array_count; ++i)
    pd_h5_make_dataset(&self->file, plan->array[i].name, PD_H5_DOUBLE, plan->array[i].shape, NULL);
  plan->describe(&self->file, plan->context);
  pd_h5_check(&self->file, H5Fflush(self->file.id, H5F_SCOPE_LOCAL), "its head");
  self->head->size = self->arrays_begin = self->end;
  (void)make_room(self, self->head->size);
  for (int i = 0; i < plan->array_count; ++i)
    place_array(self, &plan->array[i]);
}

static posdiv_status build(void *context) {
  head_file *const self = context;
  pd_h5 *const file = &self->file;
  const hid_t driver = pd_h5_check(file, H5FDregister(&DRIVER), "its head");
  const hid_t access = H5Pcreate(H5P_FILE_ACCESS);
  const hid_t creation = H5Pcreate(H5P_FILE_CREATE);
  (void)H5Pset_obj_track_times(creation, false);
  /* The oldest format, which every reader knows. */
  (void)H5Pset_libver_bounds(access, H5F_LIBVER_EARLIEST, H5F_LIBVER_LATEST);
  pd_h5_check(file, H5Pset_driver(access, driver, &(driver_settings){self}), "its head");
  /* HDF5 looks at the file of this name, whatever the driver. */
  if (file->status == POSDIV_OK)
    file->id = pd_h5_check(file, H5Fcreate("/", H5F_ACC_EXCL, creation, access), "its head");
  if (file->status == POSDIV_OK)
    lay_out(self);
  pd_h5_check(file, H5Fclose(file->id), "its head");
  (void)H5Pclose(creation);
  (void)H5Pclose(access);
  (void)H5FDunregister(driver);
  return file->status;
}

posdiv_status pd_head_build(const pd_file_plan *plan, const char *path, pd_head *head) {
  *head = (pd_head){NULL, 0};
  head_file self = {.plan = plan,
                    .file = {.id = H5I_INVALID_HID, .path = path, .writing = true},
                    .head = head,
                    .arrays_begin = HADDR_MAX};
  return pd_h5_exclusive(build, &self);
}
