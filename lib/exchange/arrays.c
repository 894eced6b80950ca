#include "exchange/arrays.h"

#include "core/error.h"

pd_array_shape pd_array_shape_of(const pd_layout *layout, int normal, const ptrdiff_t *strides) {
  pd_array_shape shape = {.box = pd_cell_box(layout, PD_PRIMAL)};
  int first = 0;
  if (normal != PD_CELL_ARRAY) {
    ++shape.box.end[normal];
    first = 3 * normal;
  }
  ptrdiff_t packed = 1;
  for (int d = 0; d < layout->dimension; ++d) {
    shape.stride[d] = strides == NULL ? packed : strides[first + d];
    packed *= shape.box.end[d] - shape.box.begin[d];
  }
  return shape;
}

pd_array_shape pd_array_shape_packed(const pd_box *box) {
  const ptrdiff_t row = box->end[0] - box->begin[0];
  return (pd_array_shape){*box, {1, row, row * (box->end[1] - box->begin[1])}};
}

posdiv_status pd_array_require_distinct(const pd_array_shape *shape, const char *name) {
  for (int d = 0; d < 3; ++d)
    PD_REQUIRE(shape->stride[d] != 0 || shape->box.end[d] - shape->box.begin[d] == 1,
               "%s has a stride of 0 along %c, so entries would overwrite each other", name,
               "xyz"[d]);
  return POSDIV_OK;
}

posdiv_status pd_require_form(posdiv_form form) {
  PD_REQUIRE((int)form >= POSDIV_CONSERVED && (int)form <= POSDIV_MEAN_PRIMITIVE,
             "form %d is not a posdiv_form", (int)form);
  return POSDIV_OK;
}

posdiv_status pd_for_row_batches(const pd_box *box,
                                 posdiv_status (*visit)(const int *first, size_t count,
                                                        const void *context),
                                 const void *context) {
  pd_box rows = *box;
  rows.end[0] = rows.begin[0] + 1;
  PD_FOR_BOX (rows, row) {
    for (int x = row[0]; x < box->end[0]; x += PD_ROW_BATCH) {
      const int first[3] = {x, row[1], row[2]};
      const int left = box->end[0] - x;
      PD_TRY(visit(first, (size_t)(left < PD_ROW_BATCH ? left : PD_ROW_BATCH), context));
    }
  }
  return POSDIV_OK;
}
