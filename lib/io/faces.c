#include "io/faces.h"

#include "core/error.h"
#include "io/reading.h"

#include <math.h>

static const char *const NAMES[3] = {"/mesh/faces_x", "/mesh/faces_y", "/mesh/faces_z"};

/* Of a cell's width. Another machine may round a host's formula differently. */
static const double TOLERANCE = 1e-9;

static double *allocate_faces(int cells) {
  return pd_allocate((size_t)cells + 1, sizeof(double), "a mesh's faces");
}

void pd_faces_write(pd_h5 *file, const posdiv_mesh *mesh) {
  for (int d = 0; d < 3 && file->status == POSDIV_OK; ++d) {
    if (mesh->stretch[d] == NULL)
      continue;
    double *const faces = allocate_faces(mesh->cells[d]);
    file->status = faces == NULL ? POSDIV_ERROR_MEMORY : posdiv_mesh_get_faces(mesh, d, 1, faces);
    if (faces != NULL)
      pd_h5_make_dataset(file, NAMES[d], PD_H5_DOUBLE, PD_H5_LIST(mesh->cells[d] + 1), faces);
    pd_free(faces);
  }
}

posdiv_status pd_faces_read(pd_h5 *file, const pd_header *header, int axis, double *faces) {
  const int cells = header->cells[axis];
  if (!pd_file_has(file, "/", NAMES[axis])) {
    for (int i = 0; i < cells; ++i)
      faces[i] = header->lower[axis] + i * ((header->upper[axis] - header->lower[axis]) / cells);
    faces[cells] = header->upper[axis];
    return POSDIV_OK;
  }
  const hid_t dataset = pd_h5_open_dataset(file, NAMES[axis], PD_H5_LIST(cells + 1));
  pd_h5_transfer(file, dataset, &(hsize_t){0}, PD_H5_LIST(cells + 1), faces);
  (void)H5Dclose(dataset);
  return file->status;
}

static posdiv_status match_axis(const char *path, const posdiv_mesh *mesh, int axis,
                                const double *faces) {
  for (int i = 1; i < mesh->cells[axis]; ++i) {
    const double own = pd_stretched_coordinate(mesh, axis, i);
    PD_REQUIRE(fabs(faces[i] - own) <= TOLERANCE * (faces[i] - faces[i - 1]),
               "in the checkpoint '%s' face %d along %c is at %.15g, but in the mesh at %.15g",
               path, i, "xyz"[axis], faces[i], own);
  }
  return POSDIV_OK;
}

posdiv_status pd_faces_match(pd_h5 *file, const pd_header *header, const posdiv_mesh *mesh) {
  for (int d = 0; d < 3; ++d) {
    const bool stretched = pd_file_has(file, "/", NAMES[d]);
    PD_REQUIRE(stretched == (mesh->stretch[d] != NULL),
               "the checkpoint '%s' is %sstretched along %c, but the mesh is%s", file->path,
               stretched ? "" : "not ", "xyz"[d], stretched ? " not" : "");
    if (!stretched)
      continue;
    double *const faces = allocate_faces(mesh->cells[d]);
    posdiv_status status =
        faces == NULL ? POSDIV_ERROR_MEMORY : pd_faces_read(file, header, d, faces);
    if (status == POSDIV_OK && faces != NULL)
      status = match_axis(file->path, mesh, d, faces);
    pd_free(faces);
    PD_TRY(status);
  }
  return POSDIV_OK;
}
