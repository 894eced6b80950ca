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
  /* Neither serves on a host's patches. A centred field has no faces. A primitive form may come
   * with total energies, whose sum is to be kept. */
  bool centered;
  const double *energy;
} pd_host_arrays;

/* Collective. */
posdiv_status pd_import(posdiv_state *state, const pd_host_arrays *given, double *field_change);

typedef struct {
  pd_host_arrays given;
  pd_array_shape shape; /* of the host's cells, in a part */
  posdiv_state *draft;
  posdiv_state *scratch; /* of degree 2 */
} pd_import_job;

/* The job on one block. Functions that take a slot take such a part. */
pd_import_job pd_import_part(const pd_import_job *job, int block);

typedef void (*pd_import_visitor)(const pd_import_job *part, const int *slot, void *context);

/* Visits every primal cell of every part. */
void pd_import_visit(const pd_import_job *job, pd_import_visitor visit, void *context);

/* Of the two exact sums that `add` adds to, or 0 if the second is not positive. Collective. */
double pd_import_ratio(const pd_import_job *job, pd_import_visitor add);

/* A cell's values, with the field that a conserved energy is taken to hold. Returns whether that is
 * the host's cell field, and not the mean of the faces. */
bool pd_import_read(const pd_import_job *job, const int *slot, double *values);

/* Gives a primal cell the moments and the averages of the field that its faces have. */
void pd_import_cell_field(const pd_import_job *job, const int *slot, void *unused);

/* Completes a draft whose energy holds only the means of the given internal energy. Collective. */
void pd_import_energy(const pd_import_job *job);

/* Completes one whose density is final. Collective. */
posdiv_status pd_import_scalars(const pd_import_job *job);

#endif
