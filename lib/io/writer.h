/* Writes an HDF5 file from all ranks, in place of the old one.
 *
 * HDF5 copes badly with a full disk: ranks can be left waiting for each other. So the first rank
 * builds the head of the file, which is all but the large arrays, in memory, writes it and reserves
 * the room for the rest. Only then do all ranks open the file and fill the arrays. */
#ifndef PD_IO_WRITER_H
#define PD_IO_WRITER_H

#include "io/h5.h"
#include "mesh/comm.h"

enum { PD_MAX_ARRAYS = 28 + 6 /* the coefficients, and the sides */ };

/* A large dataset of doubles. */
typedef struct {
  char name[48];
  pd_h5_shape shape;
} pd_file_array;

typedef struct {
  int array_count;
  pd_file_array array[PD_MAX_ARRAYS];
  const char *const *groups; /* those that hold the arrays, parents first, then NULL */
  bool sealed;
  /* On the first rank: adds the rest of the head. */
  void (*describe)(pd_h5 *file, void *context);
  /* On every rank: writes its share of the arrays, by way of a slab of PD_SLAB_DOUBLES. It may not
   * be collective. */
  posdiv_status (*fill)(pd_h5 *file, const hid_t *arrays, double *slab, void *context);
  void *context;
} pd_file_plan;

/* Collective. */
posdiv_status pd_write_file(const pd_comm *comm, const char *path, const pd_file_plan *plan);

#endif
