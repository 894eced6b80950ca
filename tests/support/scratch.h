/* A temporary folder for a test's files, and their bytes. Any failure fails the test. */
#ifndef TEST_SCRATCH_H
#define TEST_SCRATCH_H

#include <stddef.h>

typedef struct {
  char text[1024];
} path_name;

path_name scratch_create(void);
path_name scratch_path(const path_name *folder, const char *name);
int scratch_count(const path_name *folder);

/* Removes the folder and the files in it. */
void scratch_remove(const path_name *folder);

/* The caller frees the bytes. A 0 follows them. */
char *read_bytes(const char *path, size_t *size);
void write_bytes(const char *path, const void *bytes, size_t size);
void assert_same_bytes(const char *path, const char *other);

/* Makes writes past this size fail, as on a full disk; 0 lifts the limit. Check reports through a
 * file, so assert nothing meanwhile. */
void limit_file_size(size_t bytes);

#endif
