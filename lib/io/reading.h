/* Looking into an HDF5 file that need not be a checkpoint. */
#ifndef PD_IO_READING_H
#define PD_IO_READING_H

#include "io/h5.h"

/* Opens the file on this rank alone, has `read` look at it, and closes it. */
posdiv_status pd_read_file(const char *path, posdiv_status (*read)(pd_h5 *file, void *context),
                           void *context);

bool pd_file_has(const pd_h5 *file, const char *group, const char *name);
bool pd_file_has_attribute(const pd_h5 *file, const char *object, const char *name);

#endif
