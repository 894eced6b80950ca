/* Replacing a file so that, whenever the process or the machine stops, the old or the new one is
 * there, whole. Nothing here is collective. */
#ifndef PD_IO_REPLACE_H
#define PD_IO_REPLACE_H

#include <posdiv/core.h>

enum { PD_PATH_SIZE = 4096 };

typedef struct {
  const char *path;
  uint64_t token; /* makes the temporary name unique */
  char temporary[PD_PATH_SIZE];
} pd_replacement;

posdiv_status pd_replacement_name(const char *path, pd_replacement *file);

/* Takes the temporary name that another process has chosen for the same path. */
void pd_replacement_adopt(pd_replacement *file, uint64_t token);

/* Makes the temporary file, empty, and removes one that a killed process has left. The caller
 * closes *descriptor. */
posdiv_status pd_replacement_create(const pd_replacement *file, int *descriptor);

/* Opens it in another process. */
posdiv_status pd_replacement_open(const pd_replacement *file, int *descriptor);

/* Write at the descriptor's position, which moves on, and at any place. */
posdiv_status pd_replacement_append(const pd_replacement *file, int descriptor, const void *bytes,
                                    size_t count);
posdiv_status pd_replacement_put(const pd_replacement *file, int descriptor, uint64_t offset,
                                 const void *bytes, size_t count);

/* Closes the descriptor, after flushing to the disk if `status` is good. Gives the first failure.
 */
posdiv_status pd_replacement_close(const pd_replacement *file, int descriptor,
                                   posdiv_status status);

/* Renames the temporary file if `status` is good, and removes it otherwise. */
posdiv_status pd_replacement_finish(const pd_replacement *file, posdiv_status status);

/* POSDIV_ERROR_IO, with "cannot <verb> '<path>': " and the text of an errno value. */
posdiv_status pd_system_failure(const char *verb, const char *path, int error);

#endif
