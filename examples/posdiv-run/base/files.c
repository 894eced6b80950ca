#include "base/files.h"

#include "base/failure.h"
#include "base/heap.h"
#include "base/parallel.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

bool file_exists(const char *path) {
  struct stat info;
  return stat(path, &info) == 0 && !S_ISDIR(info.st_mode);
}

bool folder_exists(const char *path) {
  struct stat info;
  return stat(path, &info) == 0 && S_ISDIR(info.st_mode);
}

bool same_file(const char *a, const char *b) {
  struct stat first;
  struct stat second;
  return stat(a, &first) == 0 && stat(b, &second) == 0 && first.st_dev == second.st_dev &&
         first.st_ino == second.st_ino;
}

char *path_join(const char *folder, const char *name) {
  const size_t length = strlen(folder);
  return formatted("%s%s%s", folder, length && folder[length - 1] == '/' ? "" : "/", name);
}

char *path_folder(const char *path) {
  const char *slash = strrchr(path, '/');
  return slash ? formatted("%.*s", slash == path ? 1 : (int)(slash - path), path) : copy_of(".");
}

char *path_stem(const char *path) {
  const char *slash = strrchr(path, '/');
  char *stem = copy_of(slash ? slash + 1 : path);
  /* Leading dots are not an extension, so that the stem is never "." or "..". */
  char *dot = strrchr(stem + strspn(stem, "."), '.');
  if (dot)
    *dot = '\0';
  return stem;
}

bool folder_make(const char *path) {
  char *partial = copy_of(path);
  const size_t length = strlen(partial);
  bool ok = true;
  for (size_t end = 1; ok && end <= length; end++) {
    if (path[end] && path[end] != '/')
      continue;
    partial[end] = '\0';
    const int cause = mkdir(partial, 0777) == 0 ? 0 : errno;
    if (cause && !folder_exists(partial))
      ok = FAIL("cannot make the folder '%s': %s", partial,
                cause == EEXIST ? "a file has that name" : strerror(cause));
    partial[end] = path[end];
  }
  free(partial);
  return ok;
}

char *file_read(const char *path, size_t limit, size_t *size) {
  FILE *stream = fopen(path, "rb");
  if (!stream) {
    failure_record("cannot read '%s': %s", path, strerror(errno));
    return NULL;
  }
  char *bytes = allocate(limit + 2, 1);
  *size = fread(bytes, 1, limit + 1, stream);
  const bool ok =
      (!ferror(stream) || FAIL("cannot read '%s': %s", path, strerror(errno))) &&
      (*size <= limit || FAIL("%s: the file is too large: the limit is %zu bytes", path, limit));
  (void)fclose(stream);
  if (ok)
    return bytes;
  free(bytes);
  return NULL;
}

/* Closes the stream once its bytes are on the disk, or fails with errno set. */
static bool finish(FILE *stream) {
  const bool flushed =
      fflush(stream) == 0 && !ferror(stream) && (fsync(fileno(stream)) == 0 || errno == EINVAL);
  const int cause = errno;
  const bool closed = fclose(stream) == 0;
  errno = flushed ? errno : cause;
  return flushed && closed;
}

/* Some file systems cannot do this, and the new file is in place by now, so it cannot fail. */
static void flush_folder(const char *folder) {
  const int descriptor = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (descriptor >= 0) {
    (void)fsync(descriptor);
    (void)close(descriptor);
  }
}

/* Unique, since under NFS a name that was used before can lead to the file that had it then. It is
 * as long as the library's temporary names, which are the longest in an output folder. */
static char *temporary_path(const char *folder) {
  struct timespec now;
  clock_gettime(CLOCK_REALTIME, &now);
  char *name = formatted("posdiv-%08x%08x.tmp", (unsigned)getpid(), (unsigned)now.tv_nsec);
  char *path = path_join(folder, name);
  free(name);
  return path;
}

static bool can_write(const char *folder, const char *path, int flags) {
  const int descriptor = open(path, O_WRONLY | O_CLOEXEC | flags, 0666);
  if (descriptor >= 0 && close(descriptor) == 0)
    return true;
  if (parallel_is_root())
    return FAIL("cannot write in the folder '%s': %s", folder, strerror(errno));
  return FAIL("rank %d cannot write in the folder '%s': %s; all ranks must share it",
              parallel_rank(), folder, strerror(errno));
}

bool folder_probe(const char *folder) {
  char *path = parallel_is_root() ? temporary_path(folder) : NULL;
  size_t length = path ? strlen(path) : 0;
  path = parallel_share(path, &length);
  const bool ok = parallel_all(!parallel_is_root() || can_write(folder, path, O_CREAT | O_EXCL)) &&
                  parallel_all(parallel_is_root() || can_write(folder, path, 0));
  if (parallel_is_root())
    (void)unlink(path);
  free(path);
  return ok;
}

bool file_replace(const char *folder, const char *name, file_filler fill, const void *content) {
  char *path = path_join(folder, name);
  char *temporary = temporary_path(folder);
  FILE *stream = fopen(temporary, "wbx");
  bool ok = stream && fill(stream, content);
  ok = stream && finish(stream) && ok && rename(temporary, path) == 0;
  if (ok) {
    flush_folder(folder);
  } else {
    failure_record("cannot write '%s': %s", path, strerror(errno));
    (void)remove(temporary);
  }
  free(temporary);
  free(path);
  return ok;
}
