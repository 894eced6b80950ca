#include "io/writer.h"

#include "core/error.h"
#include "io/seal.h"
#include "io/slabs.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

typedef struct {
  const pd_comm *comm;
  const pd_file_plan *plan;
  pd_replacement file;
  double *slab;
  void *head; /* on the first rank */
  size_t head_size;
} writer;

static void copy_head(pd_h5 *file, writer *job) {
  pd_h5_check(file, H5Fflush(file->id, H5F_SCOPE_LOCAL), "its head");
  job->head_size = (size_t)pd_h5_check(file, H5Fget_file_image(file->id, NULL, 0), "its head");
  if (file->status != POSDIV_OK)
    return;
  job->head = pd_allocate(job->head_size, 1, "the head of a file");
  if (job->head == NULL)
    file->status = POSDIV_ERROR_MEMORY;
  else
    pd_h5_check(file, H5Fget_file_image(file->id, job->head, job->head_size), "its head");
}

static posdiv_status build_head(void *context) {
  writer *const job = context;
  const pd_file_plan *const plan = job->plan;
  pd_h5 file = {.path = job->file.path, .writing = true};
  const hid_t access = pd_h5_access(&file);
  const hid_t creation = H5Pcreate(H5P_FILE_CREATE);
  (void)H5Pset_obj_track_times(creation, false);
  pd_h5_check(&file, H5Pset_fapl_core(access, 1 << 15, false), "its head");
  /* HDF5 looks for a file of the name even so, and "/" can be none. */
  file.id = pd_h5_check(&file, H5Fcreate("/", H5F_ACC_EXCL, creation, access), "its head");
  (void)H5Pclose(creation);
  (void)H5Pclose(access);
  for (const char *const *group = plan->groups; *group != NULL; ++group)
    pd_h5_make_group(&file, *group);
  for (int i = 0; i < plan->array_count; ++i)
    pd_h5_make_dataset(&file, plan->array[i].name, PD_H5_DOUBLE, plan->array[i].shape, NULL);
  plan->describe(&file, plan->context);
  copy_head(&file, job);
  (void)H5Fclose(file.id);
  return file.status;
}

/* Where the file system cannot reserve room, the file only gets its length. */
static posdiv_status reserve_room(const writer *job, int descriptor) {
  off_t size = (off_t)job->head_size;
  for (int i = 0; i < job->plan->array_count; ++i)
    size += (off_t)(pd_h5_count(job->plan->array[i].shape) * sizeof(double));
  int error = EINTR;
  while (error == EINTR)
    error = posix_fallocate(descriptor, 0, size);
  if (error == EINVAL || error == EOPNOTSUPP)
    error = ftruncate(descriptor, size) == 0 ? 0 : errno;
  return error == 0 ? POSDIV_OK : pd_system_failure("write", job->file.path, error);
}

static posdiv_status start_file(writer *job) {
  PD_TRY(pd_h5_exclusive(build_head, job));
  int descriptor = -1;
  PD_TRY(pd_replacement_create(&job->file, &descriptor));
  posdiv_status status = pd_replacement_append(&job->file, descriptor, job->head, job->head_size);
  if (status == POSDIV_OK)
    status = reserve_room(job, descriptor);
  if (close(descriptor) != 0 && status == POSDIV_OK)
    status = pd_system_failure("write", job->file.path, errno);
  return status;
}

/* MPI does not fail cleanly when only some ranks can open a file. */
static posdiv_status check_reach(const writer *job) {
#ifdef OPEN_MPI
  /* Open MPI 4 overruns a buffer of 256 bytes with the name of a lock file. */
  enum { LONGEST_PATH = 230 };
  if (OMPI_MAJOR_VERSION < 5 && job->comm->size > 1 && strlen(job->file.path) > LONGEST_PATH)
    return PD_FAIL(POSDIV_ERROR_UNSUPPORTED,
                   "cannot write '%s': Open MPI takes paths of up to %d bytes; use a relative one",
                   job->file.path, LONGEST_PATH);
#endif
  int descriptor = -1;
  if (pd_replacement_open(&job->file, &descriptor) != POSDIV_OK)
    return PD_FAIL(POSDIV_ERROR_IO, "%s, on rank %d; all ranks must share the folder",
                   posdiv_error_message(), job->comm->rank);
  (void)close(descriptor);
  return POSDIV_OK;
}

static void open_together(const writer *job, pd_h5 *file) {
  const hid_t access = pd_h5_access(file);
#ifdef PD_HAVE_MPI
  if (job->comm->size > 1)
    pd_h5_check(file, H5Pset_fapl_mpio(access, job->comm->handle, MPI_INFO_NULL), "its settings");
#endif
  file->id = pd_h5_check(file, H5Fopen(job->file.temporary, H5F_ACC_RDWR, access), "its start");
  (void)H5Pclose(access);
}

/* Closing rewrites the head, and if that fails HDF5 leaks and complains at exit. The file is given
 * up anyway, so those writes may as well go nowhere. */
static void discard_further_writes(const pd_h5 *file) {
  void *descriptor = NULL;
  const int nowhere = open("/dev/null", O_RDWR | O_CLOEXEC);
  if (nowhere < 0)
    return;
  if (H5Fget_vfd_handle(file->id, H5P_DEFAULT, &descriptor) >= 0)
    (void)dup2(nowhere, *(int *)descriptor);
  (void)close(nowhere);
}

static posdiv_status fill_arrays(void *context) {
  const writer *const job = context;
  const pd_file_plan *const plan = job->plan;
  pd_h5 file = {.path = job->file.path, .writing = true};
  open_together(job, &file);
  hid_t arrays[PD_MAX_ARRAYS] = {0};
  for (int i = 0; i < plan->array_count; ++i)
    arrays[i] = pd_h5_open_dataset(&file, plan->array[i].name, plan->array[i].shape);
  if (file.status == POSDIV_OK)
    file.status = plan->fill(&file, arrays, job->slab, plan->context);
  if (file.status != POSDIV_OK && job->comm->size == 1)
    discard_further_writes(&file);
  /* The last dataset closes the file. An H5Fclose that fails on the disk would keep its handle,
   * and crash on it at exit; H5Dclose lets go. */
  pd_h5_check(&file, H5Fclose(file.id), "its end");
  for (int i = 0; i < plan->array_count; ++i)
    pd_h5_check(&file, H5Dclose(arrays[i]), "its end");
  return file.status;
}

/* Each rank flushes, as each may hold pages of the file in its own machine. */
static posdiv_status flush_file(const writer *job) {
  int descriptor = -1;
  PD_TRY(pd_replacement_open(&job->file, &descriptor));
  const bool seals = job->plan->sealed && job->comm->rank == 0;
  return pd_replacement_close(&job->file, descriptor,
                              seals ? pd_seal_append(&job->file, descriptor, job->head_size)
                                    : POSDIV_OK);
}

static posdiv_status write_temporary(writer *job) {
  const pd_comm *const comm = job->comm;
  job->slab = pd_allocate(PD_SLAB_DOUBLES, sizeof(double), "a slab of a file");
  PD_TRY(pd_comm_agree(comm, job->slab == NULL ? POSDIV_ERROR_MEMORY
                             : comm->rank == 0 ? start_file(job)
                                               : POSDIV_OK));
  PD_TRY(pd_comm_agree(comm, check_reach(job)));
  PD_TRY(pd_comm_agree(comm, pd_h5_exclusive(fill_arrays, job)));
  return pd_comm_agree(comm, flush_file(job));
}

posdiv_status pd_write_file(const pd_comm *comm, const char *path, const pd_file_plan *plan) {
  writer job = {.comm = comm, .plan = plan};
  PD_TRY(pd_comm_agree(comm, pd_replacement_name(path, &job.file)));
  posdiv_status status = write_temporary(&job);
  pd_free(job.slab);
  pd_free(job.head);
  if (comm->rank == 0)
    status = pd_replacement_finish(&job.file, status);
  return pd_comm_agree(comm, status);
}
