/* Replacing a file so that, whenever the process or the machine stops, the old or the new one is
 * there, whole. Nothing here is collective. */
#ifndef PD_IO_REPLACE_H
#define PD_IO_REPLACE_H

#include <posdiv/core.h>

enum { PD_PATH_SIZE = 4096 };

typedef struct {
  const char *path;
  char temporary[PD_PATH_SIZE];
} pd_replacement;

posdiv_status pd_replacement_name(const char *path, pd_replacement *file);

/* Makes the temporary file, empty. The caller closes *descriptor. */
posdiv_status pd_replacement_create(const pd_replacement *file, int *descriptor);

/* Opens it again, for reading and writing. */
posdiv_status pd_replacement_open(const pd_replacement *file, int *descriptor);

posdiv_status pd_replacement_append(const pd_replacement *file, int descriptor, const void *bytes,
                                    size_t count);

/* Closes the descriptor, after flushing to the disk if `status` is good. Gives the first failure.
 */
posdiv_status pd_replacement_close(const pd_replacement *file, int descriptor,
                                   posdiv_status status);

/* Renames the temporary file if `status` is good, and removes it otherwise. */
posdiv_status pd_replacement_finish(const pd_replacement *file, posdiv_status status);

/* POSDIV_ERROR_IO, with "cannot <verb> '<path>': " and the text of an errno value. */
posdiv_status pd_system_failure(const char *verb, const char *path, int error);

#endif
