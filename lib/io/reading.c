#include "io/reading.h"

#include "io/replace.h"

#include <errno.h>
#include <unistd.h>

typedef struct {
  pd_h5 file;
  posdiv_status (*read)(pd_h5 *file, void *context);
  void *context;
} reading;

static posdiv_status read_alone(void *context) {
  reading *const job = context;
  pd_h5 *const file = &job->file;
  const hid_t access = pd_h5_access(file);
  file->id = pd_h5_check(file, H5Fopen(file->path, H5F_ACC_RDONLY, access), "its start");
  (void)H5Pclose(access);
  const posdiv_status status =
      file->status == POSDIV_OK ? job->read(file, job->context) : file->status;
  (void)H5Fclose(file->id);
  return status;
}

posdiv_status pd_read_file(const char *path, posdiv_status (*read)(pd_h5 *file, void *context),
                           void *context) {
  if (access(path, R_OK) != 0)
    return pd_system_failure("read", path, errno);
  return pd_h5_exclusive(read_alone, &(reading){{.path = path}, read, context});
}

bool pd_file_has(const pd_h5 *file, const char *group, const char *name) {
  const hid_t opened = H5Gopen2(file->id, group, H5P_DEFAULT);
  const bool found = H5Lexists(opened, name, H5P_DEFAULT) > 0;
  (void)H5Gclose(opened);
  return found;
}

bool pd_file_has_attribute(const pd_h5 *file, const char *object, const char *name) {
  return H5Aexists_by_name(file->id, object, name, H5P_DEFAULT) > 0;
}
