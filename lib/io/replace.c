#include "io/replace.h"

#include "core/error.h"
#include "core/hash.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#define PREFIX "posdiv-"
#define SUFFIX ".tmp"

enum { NAME_LENGTH = sizeof PREFIX - 1 + 16 + sizeof SUFFIX - 1 };

posdiv_status pd_system_failure(const char *verb, const char *path, int error) {
  return PD_FAIL(POSDIV_ERROR_IO, "cannot %s '%.800s': %s", verb, path, strerror(error));
}

/* With its last slash. */
static size_t folder_length(const char *path) {
  const char *const slash = strrchr(path, '/');
  return slash == NULL ? 0 : (size_t)(slash + 1 - path);
}

void pd_replacement_adopt(pd_replacement *file, uint64_t token) {
  file->token = token;
  (void)snprintf(file->temporary, sizeof file->temporary, "%.*s" PREFIX "%016" PRIx64 SUFFIX,
                 (int)folder_length(file->path), file->path, token);
}

/* Under NFS, a name that was used before can lead another node to the file that had it then. */
posdiv_status pd_replacement_name(const char *path, pd_replacement *file) {
  PD_REQUIRE(path[0] != '\0', "the path is empty");
  if (folder_length(path) + NAME_LENGTH >= PD_PATH_SIZE)
    return pd_system_failure("write", path, ENAMETOOLONG);
  struct timespec now = {0};
  (void)clock_gettime(CLOCK_REALTIME, &now);
  file->path = path;
  pd_replacement_adopt(file, pd_hash(pd_hash((uint64_t)now.tv_sec, (uint64_t)now.tv_nsec),
                                     pd_hash((uint64_t)getpid(), (uintptr_t)file)));
  return POSDIV_OK;
}

/* While a file is written, the link PATH.tmp names the temporary one. So the next write finds what
 * a killed process has left, without a search of the folder. */
static bool name_link(const pd_replacement *file, char *link) {
  return snprintf(link, PD_PATH_SIZE, "%s" SUFFIX, file->path) < PD_PATH_SIZE;
}

static void replace_link(const pd_replacement *file) {
  char link[PD_PATH_SIZE];
  char name[NAME_LENGTH + 1] = "";
  if (!name_link(file, link))
    return;
  if (readlink(link, name, sizeof name) == NAME_LENGTH &&
      strncmp(name, PREFIX, strlen(PREFIX)) == 0) {
    pd_replacement leftover = *file;
    pd_replacement_adopt(&leftover, strtoull(name + strlen(PREFIX), NULL, 16));
    (void)unlink(leftover.temporary);
  }
  (void)unlink(link);
  const int unneeded = symlink(file->temporary + folder_length(file->path), link);
  (void)unneeded; /* some file systems have no links */
}

static posdiv_status open_temporary(const pd_replacement *file, int flags, int *descriptor) {
  *descriptor = open(file->temporary, O_WRONLY | O_CLOEXEC | flags, 0666);
  return *descriptor < 0 ? pd_system_failure("write", file->path, errno) : POSDIV_OK;
}

posdiv_status pd_replacement_create(const pd_replacement *file, int *descriptor) {
  struct stat present;
  const int absence = stat(file->path, &present) == 0 ? 0 : errno;
  if (absence == ENAMETOOLONG)
    return pd_system_failure("write", file->path, absence);
  if (absence == 0 && !S_ISREG(present.st_mode))
    return PD_FAIL(POSDIV_ERROR_IO, "cannot write '%s': it is not a regular file", file->path);
  replace_link(file);
  const posdiv_status status = open_temporary(file, O_CREAT | O_EXCL, descriptor);
  return status == POSDIV_OK ? status : pd_replacement_finish(file, status);
}

posdiv_status pd_replacement_open(const pd_replacement *file, int *descriptor) {
  return open_temporary(file, 0, descriptor);
}

posdiv_status pd_replacement_put(const pd_replacement *file, int descriptor, uint64_t offset,
                                 const void *bytes, size_t count) {
  for (size_t done = 0; done < count;) {
    const ssize_t written =
        pwrite(descriptor, (const char *)bytes + done, count - done, (off_t)(offset + done));
    if (written == 0 || (written < 0 && errno != EINTR))
      return pd_system_failure("write", file->path, written == 0 ? EIO : errno);
    done += written > 0 ? (size_t)written : 0;
  }
  return POSDIV_OK;
}

posdiv_status pd_replacement_append(const pd_replacement *file, int descriptor, const void *bytes,
                                    size_t count) {
  const off_t end = lseek(descriptor, (off_t)count, SEEK_CUR);
  if (end < 0)
    return pd_system_failure("write", file->path, errno);
  return pd_replacement_put(file, descriptor, (uint64_t)end - count, bytes, count);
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
  char folder[PD_PATH_SIZE];
  (void)snprintf(folder, sizeof folder, "%.*s.", (int)folder_length(path), path);
  const int descriptor = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (descriptor < 0)
    return;
  (void)fsync(descriptor);
  (void)close(descriptor);
}

posdiv_status pd_replacement_finish(const pd_replacement *file, posdiv_status status) {
  if (status == POSDIV_OK && rename(file->temporary, file->path) != 0)
    status = pd_system_failure("write", file->path, errno);
  char link[PD_PATH_SIZE];
  if (status != POSDIV_OK)
    (void)unlink(file->temporary);
  if (name_link(file, link))
    (void)unlink(link);
  if (status == POSDIV_OK)
    flush_folder(file->path);
  return status;
}
