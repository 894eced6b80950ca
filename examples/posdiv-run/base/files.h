/* Paths, and files that appear whole or not at all. */
#ifndef RUN_FILES_H
#define RUN_FILES_H

#include <stdbool.h>
#include <stdio.h>

bool file_exists(const char *path);
bool folder_exists(const char *path);
bool same_file(const char *a, const char *b);

/* These return new strings. The stem is the last part without its extension. */
char *path_join(const char *folder, const char *name);
char *path_folder(const char *path);
char *path_stem(const char *path);

/* Makes a folder and any missing parents. */
bool folder_make(const char *path);

/* Fails unless all ranks can write one file in the folder. Collective. */
bool folder_probe(const char *folder);

/* A file's bytes, terminated, or NULL after a failure. */
char *file_read(const char *path, size_t limit, size_t *size);

/* Has `fill` write a temporary file, which is flushed and takes the place of folder/name. */
typedef bool (*file_filler)(FILE *stream, const void *content);
bool file_replace(const char *folder, const char *name, file_filler fill, const void *content);

#endif
