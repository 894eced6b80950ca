#include "support/scratch.h"

#include <check.h>
#include <dirent.h>
#include <signal.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

path_name scratch_create(void) {
  const char *const base = getenv("TMPDIR");
  path_name folder;
  (void)snprintf(folder.text, sizeof folder.text, "%s/posdiv-XXXXXX", base != NULL ? base : "/tmp");
  ck_assert_ptr_nonnull(mkdtemp(folder.text));
  return folder;
}

path_name scratch_path(const path_name *folder, const char *name) {
  path_name path;
  ck_assert_int_lt(snprintf(path.text, sizeof path.text, "%s/%s", folder->text, name),
                   sizeof path.text);
  return path;
}

static int visit_files(const path_name *folder, bool removing) {
  DIR *const listing = opendir(folder->text);
  ck_assert_ptr_nonnull(listing);
  int count = 0;
  for (const struct dirent *entry = readdir(listing); entry != NULL; entry = readdir(listing)) {
    if (strcmp(entry->d_name, ".") == 0 || strcmp(entry->d_name, "..") == 0)
      continue;
    ++count;
    if (removing)
      ck_assert_int_eq(remove(scratch_path(folder, entry->d_name).text), 0);
  }
  (void)closedir(listing);
  return count;
}

int scratch_count(const path_name *folder) {
  return visit_files(folder, false);
}

void scratch_remove(const path_name *folder) {
  visit_files(folder, true);
  ck_assert_int_eq(rmdir(folder->text), 0);
}

char *read_bytes(const char *path, size_t *size) {
  struct stat about;
  ck_assert_msg(stat(path, &about) == 0, "no file %s", path);
  *size = (size_t)about.st_size;
  char *const bytes = calloc(*size + 1, 1);
  FILE *const file = fopen(path, "rb");
  ck_assert(bytes != NULL && file != NULL && fread(bytes, 1, *size, file) == *size);
  (void)fclose(file);
  return bytes;
}

/* A new file, as some file systems flush one that is truncated and written again. */
void write_bytes(const char *path, const void *bytes, size_t size) {
  (void)unlink(path);
  FILE *const file = fopen(path, "wb");
  ck_assert(file != NULL && fwrite(bytes, 1, size, file) == size && fclose(file) == 0);
}

void assert_same_bytes(const char *path, const char *other) {
  size_t sizes[2];
  char *const bytes[2] = {read_bytes(path, &sizes[0]), read_bytes(other, &sizes[1])};
  ck_assert_uint_eq(sizes[0], sizes[1]);
  ck_assert_msg(memcmp(bytes[0], bytes[1], sizes[0]) == 0, "%s and %s differ", path, other);
  free(bytes[0]);
  free(bytes[1]);
}

void limit_file_size(size_t bytes) {
  struct rlimit limit;
  (void)signal(SIGXFSZ, SIG_IGN);
  (void)getrlimit(RLIMIT_FSIZE, &limit);
  limit.rlim_cur = bytes > 0 ? bytes : limit.rlim_max;
  (void)setrlimit(RLIMIT_FSIZE, &limit);
}
