/* The last line of a checkpoint: its length, and a checksum of its head, which holds all but the
 * coefficients. It is checked before HDF5 sees the file, because HDF5 can leak, print or crash on
 * damaged metadata. */
#ifndef PD_IO_SEAL_H
#define PD_IO_SEAL_H

#include "io/head.h"
#include "io/replace.h"

/* Writes the seal after the `body` bytes of a file that begins with `head`. */
posdiv_status pd_seal_put(const pd_replacement *file, int descriptor, uint64_t body,
                          const pd_head *head);

/* Fails if the seal is broken. A tool that rewrites the file drops it, and then *sealed is false.
 */
posdiv_status pd_seal_check(const char *path, bool *sealed);

#endif
