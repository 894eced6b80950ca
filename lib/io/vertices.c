#include "io/vertices.h"

#include <math.h>
#include <stdio.h>

bool pd_has_vertices(const posdiv_mesh *mesh) {
  return mesh->dimension > 1 &&
         (mesh->coordinates == POSDIV_CYLINDRICAL || mesh->coordinates == POSDIV_SPHERICAL);
}

static int edge_count(const posdiv_mesh *mesh, const int *parts, int axis) {
  return mesh->cells[axis] * parts[axis] + 1;
}

void pd_list_vertices(const posdiv_mesh *mesh, const int *parts, pd_file_plan *plan) {
  for (int d = 0; d < 3; ++d) {
    pd_file_array *const array = &plan->array[plan->array_count++];
    (void)snprintf(array->name, sizeof array->name, PD_SNAPSHOT_EDGES "/%c", "xyz"[d]);
    array->shape = PD_H5_LIST(edge_count(mesh, parts, d));
  }
  for (int c = 0; c < 3 && pd_has_vertices(mesh); ++c) {
    pd_file_array *const array = &plan->array[plan->array_count++];
    (void)snprintf(array->name, sizeof array->name, PD_SNAPSHOT_VERTICES "/%c", "xyz"[c]);
    array->shape.rank = 3;
    for (int d = 0; d < 3; ++d)
      array->shape.extent[2 - d] = (hsize_t)edge_count(mesh, parts, d);
  }
}

/* An absent axis is as thick as the first cell is wide, and centred on 0. */
static double edge(const posdiv_mesh *mesh, const int *parts, int axis, int index) {
  const int cell = index / parts[axis];
  if (axis < mesh->dimension)
    return pd_mesh_coordinate(mesh, axis, cell, (double)(index % parts[axis]) / parts[axis] - 0.5);
  return (index - 0.5) *
         (mesh->stretch[0] == NULL ? mesh->spacing[0] : mesh->stretch[0][1].face - mesh->lower[0]);
}

/* A spherical mesh in 2D lies in the plane y = 0. */
static double vertex(const posdiv_mesh *mesh, const int *parts, const int *index, int c) {
  const double radius = edge(mesh, parts, 0, index[0]);
  const double angle = edge(mesh, parts, 1, index[1]);
  const double third = edge(mesh, parts, 2, index[2]);
  if (mesh->coordinates == POSDIV_CYLINDRICAL)
    return c == 0 ? radius * cos(angle) : c == 1 ? radius * sin(angle) : third;
  if (c == 2)
    return radius * cos(angle);
  if (mesh->dimension == 2)
    return c == 0 ? radius * sin(angle) : third;
  return radius * sin(angle) * (c == 0 ? cos(third) : sin(third));
}

/* The last rank along an axis has the last edge too. */
static pd_box own_edges(const posdiv_mesh *mesh, const int *parts) {
  pd_box box;
  for (int d = 0; d < 3; ++d) {
    box.begin[d] = mesh->blocks->first[d] * parts[d];
    box.end[d] = box.begin[d] + mesh->blocks->cells[d] * parts[d];
    box.end[d] += box.end[d] + 1 == edge_count(mesh, parts, d);
  }
  return box;
}

/* By the first line of ranks along the axis. */
static void write_edges(pd_sink *sink, const posdiv_mesh *mesh, const int *parts, int axis,
                        int array, double *values) {
  if (mesh->blocks->first[(axis + 1) % 3] != 0 || mesh->blocks->first[(axis + 2) % 3] != 0)
    return;
  const pd_box own = own_edges(mesh, parts);
  const pd_box line = {{own.begin[axis], 0, 0}, {own.end[axis], 1, 1}};
  PD_FOR_SLABS (line, 1, slab) {
    for (int i = slab.begin[0]; i < slab.end[0]; ++i)
      values[i - slab.begin[0]] = edge(mesh, parts, axis, i);
    const hsize_t start = (hsize_t)slab.begin[0];
    pd_sink_put(sink, array, &start, PD_H5_LIST(pd_box_count(&slab)), values);
  }
}

void pd_write_vertices(pd_sink *sink, pd_pass pass, const posdiv_mesh *mesh, const int *parts,
                       int first, double *slab) {
  for (int d = 0; d < 3 && pass.index == 0; ++d)
    write_edges(sink, mesh, parts, d, first + d, slab);
  const pd_box own = pd_pass_box(pass, mesh->dimension, own_edges(mesh, parts));
  for (int c = 0; c < 3 && pd_has_vertices(mesh); ++c) {
    PD_FOR_SLABS (own, 1, box) {
      hsize_t start[3];
      pd_h5_shape shape = {.rank = 3};
      for (int d = 0; d < 3; ++d) {
        start[2 - d] = (hsize_t)box.begin[d];
        shape.extent[2 - d] = (hsize_t)box.end[d] - (hsize_t)box.begin[d];
      }
      PD_FOR_BOX (box, index)
        slab[pd_box_index(&box, index)] = vertex(mesh, parts, index, c);
      pd_sink_put(sink, first + 3 + c, start, shape, slab);
    }
  }
}
