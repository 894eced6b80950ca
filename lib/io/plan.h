/* What is to go into an HDF5 file. */
#ifndef PD_IO_PLAN_H
#define PD_IO_PLAN_H

#include "io/h5.h"

#include <posdiv/scalars.h>

enum { PD_MAX_ARRAYS = 28 + 2 * POSDIV_MAX_SCALARS + 6 /* the coefficients, and the sides */ };

/* A large dataset of doubles. */
typedef struct {
  char name[64];
  pd_h5_shape shape;
} pd_file_array;

/* The arrays are written in several passes, so that a rank holds only a little of them at once. */
typedef struct {
  int index;
  int count;
} pd_pass;

typedef struct pd_sink pd_sink;

typedef struct {
  int array_count;
  pd_file_array array[PD_MAX_ARRAYS];
  const char *const *groups; /* those that hold the arrays, parents first, then NULL */
  bool sealed;
  /* On the first rank: adds the rest of the head. */
  void (*describe)(pd_h5 *file, void *context);
  /* On every rank: puts a pass's share of its part of the arrays, by way of a slab of
   * PD_SLAB_DOUBLES. Over all ranks and passes, each value comes once. It may not be collective. */
  posdiv_status (*fill)(pd_sink *sink, pd_pass pass, double *slab, void *context);
  void *context;
} pd_file_plan;

#endif
