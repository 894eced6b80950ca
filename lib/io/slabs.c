#include "io/slabs.h"

pd_box pd_pass_box_in_turn(pd_pass pass, int begin, int end, int total, int dimension, pd_box box) {
  const int first = box.begin[dimension - 1];
  const int64_t layers = box.end[dimension - 1] - first;
  const int64_t whole = (int64_t)(end - begin) * pass.count;
  int *const bounds[2] = {&box.begin[dimension - 1], &box.end[dimension - 1]};
  for (int i = 0; i < 2; ++i) {
    const int64_t done = (int64_t)total * (pass.index + i) - (int64_t)begin * pass.count;
    *bounds[i] = first + (int)(done < 0 ? 0 : done > whole ? layers : layers * done / whole);
  }
  return box;
}

pd_box pd_pass_box(pd_pass pass, int dimension, pd_box box) {
  return pd_pass_box_in_turn(pass, 0, 1, 1, dimension, box);
}

/* Whole rows, then whole planes, as far as they fit. */
static void set_end(const pd_box *box, int depth, pd_box *slab) {
  int room = PD_SLAB_DOUBLES / depth;
  for (int d = 0; d < 3; ++d) {
    const int left = box->end[d] - slab->begin[d];
    slab->end[d] = slab->begin[d] + (left < room ? left : room);
    room /= box->end[d] - box->begin[d];
    room = room < 1 ? 1 : room;
  }
}

pd_box pd_first_slab(const pd_box *box, int depth) {
  pd_box slab = *box;
  if (pd_box_count(box) > 0)
    set_end(box, depth, &slab);
  return slab;
}

void pd_next_slab(const pd_box *box, int depth, pd_box *slab) {
  int d = 0;
  for (; d < 2 && slab->end[d] == box->end[d]; ++d)
    slab->begin[d] = box->begin[d];
  slab->begin[d] = slab->end[d];
  set_end(box, depth, slab);
}

hsize_t pd_file_index(const posdiv_mesh *mesh, const pd_h5_shape *shape, int axis, int slot) {
  if (axis >= mesh->dimension)
    return 0;
  return (hsize_t)(mesh->blocks->first[axis] + slot - 1) % shape->extent[2 - axis];
}

static pd_h5_shape locate(const pd_h5_shape *shape, const posdiv_mesh *mesh, const pd_box *slab,
                          hsize_t *start) {
  pd_h5_shape part = *shape;
  for (int d = 0; d < 3; ++d) {
    start[2 - d] = pd_file_index(mesh, shape, d, slab->begin[d]);
    part.extent[2 - d] = (hsize_t)(slab->end[d] - slab->begin[d]);
  }
  return part;
}

void pd_slab_write(pd_sink *sink, int array, const posdiv_mesh *mesh, const pd_box *slab,
                   const double *values) {
  hsize_t start[4] = {0};
  pd_sink_put(sink, array, start, locate(&sink->plan->array[array].shape, mesh, slab, start),
              values);
}

void pd_slab_read(pd_h5 *file, hid_t dataset, const pd_h5_shape *shape, const posdiv_mesh *mesh,
                  const pd_box *slab, double *values) {
  hsize_t start[4] = {0};
  pd_h5_transfer(file, dataset, start, locate(shape, mesh, slab, start), values);
}
