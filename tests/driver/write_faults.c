/* A library for LD_PRELOAD that makes one process's writes fail.
 *
 * A point is a call that makes, writes, flushes, closes or renames a file in FAULT_FOLDER. Point
 * number FAULT_POINT, counted from 1, fails with EDQUOT; with FAULT_LASTS set, so do all after it.
 * Each point adds a line to the file FAULT_LOG, if that is set. */
#undef _FORTIFY_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define REAL(name) ((__typeof__(&(name)))dlsym(RTLD_NEXT, #name))

static bool fails(const char *call, const char *path) {
  static long points;
  const char *const folder = getenv("FAULT_FOLDER");
  const char *const chosen = getenv("FAULT_POINT");
  const char *const log_path = getenv("FAULT_LOG");
  if (folder == NULL || chosen == NULL || strncmp(path, folder, strlen(folder)) != 0)
    return false;
  FILE *const log = log_path == NULL ? NULL : REAL(fopen)(log_path, "a");
  if (log != NULL) {
    (void)fprintf(log, "%s %s\n", call, strrchr(path, '/') + 1);
    (void)REAL(fclose)(log);
  }
  const long past = ++points - strtol(chosen, NULL, 10);
  errno = EDQUOT;
  return past == 0 || (past > 0 && getenv("FAULT_LASTS") != NULL);
}

static bool fails_on(const char *call, int descriptor) {
  char name[32];
  char path[PATH_MAX] = "";
  (void)snprintf(name, sizeof name, "/proc/self/fd/%d", descriptor);
  return readlink(name, path, sizeof path - 1) > 0 &&
         (fcntl(descriptor, F_GETFL) & O_ACCMODE) != O_RDONLY && fails(call, path);
}

/* NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): its names are reserved. */
int open(const char *path, int flags, ...) {
  va_list rest;
  va_start(rest, flags);
  const mode_t mode =
      (flags & O_CREAT) != 0 || (flags & O_TMPFILE) == O_TMPFILE ? va_arg(rest, mode_t) : 0;
  va_end(rest);
  return (flags & O_ACCMODE) != O_RDONLY && fails("open", path) ? -1
                                                                : REAL(open)(path, flags, mode);
}

FILE *fopen(const char *path, const char *mode) {
  return mode[0] != 'r' && fails("fopen", path) ? NULL : REAL(fopen)(path, mode);
}

ssize_t pwrite(int descriptor, const void *bytes, size_t count, off_t offset) {
  return fails_on("pwrite", descriptor) ? -1 : REAL(pwrite)(descriptor, bytes, count, offset);
}

int ftruncate(int descriptor, off_t size) {
  return fails_on("ftruncate", descriptor) ? -1 : REAL(ftruncate)(descriptor, size);
}

int fflush(FILE *stream) {
  return stream != NULL && fails_on("fflush", fileno(stream)) ? EOF : REAL(fflush)(stream);
}

int fsync(int descriptor) {
  return fails_on("fsync", descriptor) ? -1 : REAL(fsync)(descriptor);
}

int close(int descriptor) {
  const bool failed = fails_on("close", descriptor);
  return REAL(close)(descriptor) != 0 || failed ? -1 : 0;
}

int fclose(FILE *stream) {
  const bool failed = fails_on("fclose", fileno(stream));
  return REAL(fclose)(stream) != 0 || failed ? EOF : 0;
}

int rename(const char *from, const char *to) {
  return fails("rename", to) ? -1 : REAL(rename)(from, to);
}
/* NOLINTEND(readability-inconsistent-declaration-parameter-name) */
