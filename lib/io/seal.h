/* The last line of a checkpoint: its length, and a checksum of its head, which holds all but the
 * coefficients. It is checked before HDF5 sees the file, because HDF5 can leak, print or crash on
 * damaged metadata. */
#ifndef PD_IO_SEAL_H
#define PD_IO_SEAL_H

#include "io/replace.h"

/* Appends the seal to a finished file whose head has `head` bytes. */
posdiv_status pd_seal_append(const pd_replacement *file, int descriptor, uint64_t head);

posdiv_status pd_seal_check(const char *path);

#endif
