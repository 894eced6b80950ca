/* Writes an HDF5 file from all ranks, in place of the old one.
 *
 * Neither HDF5 nor MPI-IO survives a write error: ranks wait for each other in a collective call,
 * and HDF5 keeps the file open, to print or abort at exit. So neither sees the disk. HDF5 lays the
 * file out in memory, and the bytes go to their places by plain system calls. */
#ifndef PD_IO_WRITER_H
#define PD_IO_WRITER_H

#include "io/plan.h"
#include "io/sink.h"

/* Collective. */
posdiv_status pd_write_file(const pd_comm *comm, const char *path, const pd_file_plan *plan);

#endif
