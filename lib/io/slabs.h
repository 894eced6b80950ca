/* Boxes are moved to and from files in slabs of bounded size, so that files cost no memory. */
#ifndef PD_IO_SLABS_H
#define PD_IO_SLABS_H

#include "block/layout.h"
#include "io/sink.h"

enum { PD_SLAB_DOUBLES = 1 << 15 };

/* The layers of a box, along the mesh's last axis, that a pass writes. There may be none. */
pd_box pd_pass_box(pd_pass pass, int dimension, pd_box box);

/* The same for boxes that are written one after another. This one is the part from `begin` to
 * `end` of their `total`. */
pd_box pd_pass_box_in_turn(pd_pass pass, int begin, int end, int total, int dimension, pd_box box);

/* The first slab of a box that has `depth` doubles a slot. */
pd_box pd_first_slab(const pd_box *box, int depth);

/* Moves on, in the file's order. After the last, the slab is empty. */
void pd_next_slab(const pd_box *box, int depth, pd_box *slab);

/* NOLINTBEGIN(bugprone-macro-parentheses): `slab` is declared here. */
#define PD_FOR_SLABS(box, depth, slab)                                                             \
  for (pd_box slab = pd_first_slab(&(box), depth); pd_box_count(&(slab)) > 0;                      \
       pd_next_slab(&(box), depth, &(slab)))
/* NOLINTEND(bugprone-macro-parentheses) */

/* A slot's index along an axis of a dataset [z][y][x]..., wrapping round. */
hsize_t pd_file_index(const posdiv_mesh *mesh, const pd_h5_shape *shape, int axis, int slot);

/* Write and read a slab of such a dataset. It may not straddle a periodic side. */
void pd_slab_write(pd_sink *sink, int array, const posdiv_mesh *mesh, const pd_box *slab,
                   const double *values);
void pd_slab_read(pd_h5 *file, hid_t dataset, const pd_h5_shape *shape, const posdiv_mesh *mesh,
                  const pd_box *slab, double *values);

#endif
