/* The work of an import, which its files share. */
#ifndef PD_EXCHANGE_IMPORT_H
#define PD_EXCHANGE_IMPORT_H

#include "exchange/arrays.h"
#include "state/state.h"

/* A host's arrays, as posdiv/exchange.h describes them. */
typedef struct {
  posdiv_form form;
  const double *const *cells;
  const ptrdiff_t *cell_strides;
  const double *const *faces;
  const ptrdiff_t *face_strides;
  bool centered; /* then the faces are not read */
  const double
      *energy; /* in a primitive form, NULL or the total energies whose sum is to be kept */
} pd_host_arrays;

/* Collective. */
posdiv_status pd_import(posdiv_state *state, const pd_host_arrays *given, double *field_change);

typedef struct {
  pd_host_arrays given;
  pd_array_shape shape; /* of the host's cells */
  posdiv_state *draft;
  posdiv_state *scratch; /* of degree 2 */
  /* For each cell, packed. The first is the energy in the variation of field and velocity. */
  double *variation;
  double *total;
  bool *rough; /* whether the field is not resolved */
} pd_import_job;

/* A cell's values, with the field that a conserved energy is taken to hold. Returns whether that is
 * the host's cell field, and not the mean of the faces. */
bool pd_import_read(const pd_import_job *job, const int *slot, double *values);

/* Gives a primal cell the moments and the averages of the field that its faces have. */
void pd_import_cell_field(const pd_import_job *job, const int *slot);

/* Completes a draft whose energy holds only the means of the given internal energy. Collective. */
void pd_import_energy(const pd_import_job *job);

#endif
