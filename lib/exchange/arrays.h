/* The strided arrays of a host, as posdiv/exchange.h describes them. */
#ifndef PD_EXCHANGE_ARRAYS_H
#define PD_EXCHANGE_ARRAYS_H

#include "block/layout.h"

enum { PD_CELL_ARRAY = -1, PD_ROW_BATCH = 128 };

/* A patch's entries in a host's list, which may be NULL. */
#define PD_PATCH_ENTRIES(list, patch, each)                                                        \
  ((list) == NULL ? NULL : (list) + (ptrdiff_t)(patch) * (each))

/* The primal slots that an array covers, and its strides. */
typedef struct {
  pd_box box;
  ptrdiff_t stride[3];
} pd_array_shape;

/* Of the faces normal to `normal`, or of the cells if that is PD_CELL_ARRAY. `strides` is the
 * host's whole list for cells or for faces, or NULL. */
pd_array_shape pd_array_shape_of(const pd_layout *layout, int normal, const ptrdiff_t *strides);

/* With x fastest. */
pd_array_shape pd_array_shape_packed(const pd_box *box);

/* Fails if the strides would put neighbouring entries in one place. `name` is their argument's. */
posdiv_status pd_array_require_distinct(const pd_array_shape *shape, const char *name);

posdiv_status pd_require_form(posdiv_form form);

/* Visits a box in runs of up to PD_ROW_BATCH slots along x, until one fails. */
posdiv_status pd_for_row_batches(const pd_box *box,
                                 posdiv_status (*visit)(const int *first, size_t count,
                                                        const void *context),
                                 const void *context);

static inline ptrdiff_t pd_array_index(const pd_array_shape *shape, const int *slot) {
  ptrdiff_t index = 0;
  for (int d = 0; d < 3; ++d)
    index += (slot[d] - shape->box.begin[d]) * shape->stride[d];
  return index;
}

#endif
