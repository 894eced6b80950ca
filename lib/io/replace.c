#include "io/replace.h"

#include "core/error.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

posdiv_status pd_system_failure(const char *verb, const char *path, int error) {
  return PD_FAIL(POSDIV_ERROR_IO, "cannot %s '%.800s': %s", verb, path, strerror(error));
}

/* A fixed name, so that killed runs do not pile up temporary files. */
posdiv_status pd_replacement_name(const char *path, pd_replacement *file) {
  PD_REQUIRE(path[0] != '\0', "the path is empty");
  file->path = path;
  if (snprintf(file->temporary, sizeof file->temporary, "%s.tmp", path) >= PD_PATH_SIZE)
    return pd_system_failure("write", path, ENAMETOOLONG);
  return POSDIV_OK;
}

static posdiv_status open_temporary(const pd_replacement *file, int flags, int *descriptor) {
  *descriptor = open(file->temporary, O_RDWR | O_CLOEXEC | flags, 0666);
  return *descriptor < 0 ? pd_system_failure("write", file->path, errno) : POSDIV_OK;
}

posdiv_status pd_replacement_create(const pd_replacement *file, int *descriptor) {
  struct stat present;
  if (stat(file->path, &present) == 0 && !S_ISREG(present.st_mode))
    return PD_FAIL(POSDIV_ERROR_IO, "cannot write '%s': it is not a regular file", file->path);
  (void)unlink(file->temporary);
  return open_temporary(file, O_CREAT | O_EXCL, descriptor);
}

posdiv_status pd_replacement_open(const pd_replacement *file, int *descriptor) {
  return open_temporary(file, O_APPEND, descriptor);
}

posdiv_status pd_replacement_append(const pd_replacement *file, int descriptor, const void *bytes,
                                    size_t count) {
  for (size_t done = 0; done < count;) {
    const ssize_t written = write(descriptor, (const char *)bytes + done, count - done);
    if (written < 0 && errno != EINTR)
      return pd_system_failure("write", file->path, errno);
    done += written > 0 ? (size_t)written : 0;
  }
  return POSDIV_OK;
}

posdiv_status pd_replacement_close(const pd_replacement *file, int descriptor,
                                   posdiv_status status) {
  if (status == POSDIV_OK && fsync(descriptor) != 0 && errno != EINVAL)
    status = pd_system_failure("write", file->path, errno);
  if (close(descriptor) != 0 && status == POSDIV_OK)
    status = pd_system_failure("write", file->path, errno);
  return status;
}

/* Some file systems cannot do this, and the new file is in place by now, so it cannot fail. */
static void flush_folder(const char *path) {
  const char *const slash = strrchr(path, '/');
  char folder[PD_PATH_SIZE];
  (void)snprintf(folder, sizeof folder, "%.*s.", slash == NULL ? 0 : (int)(slash + 1 - path), path);
  const int descriptor = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (descriptor < 0)
    return;
  (void)fsync(descriptor);
  (void)close(descriptor);
}

posdiv_status pd_replacement_finish(const pd_replacement *file, posdiv_status status) {
  if (status == POSDIV_OK && rename(file->temporary, file->path) != 0)
    status = pd_system_failure("write", file->path, errno);
  if (status == POSDIV_OK)
    flush_folder(file->path);
  else
    (void)unlink(file->temporary);
  return status;
}
