/* The coordinates and maps of the [mesh] section. */
#include "input/problem.h"

#include "base/failure.h"
#include "base/heap.h"
#include "expression/functions.h"

#include <math.h>
#include <string.h>

const choice coordinate_names[] = {{"cartesian", POSDIV_CARTESIAN},
                                   {"cylindrical", POSDIV_CYLINDRICAL},
                                   {"axisymmetric", POSDIV_AXISYMMETRIC},
                                   {"spherical", POSDIV_SPHERICAL},
                                   {NULL, 0}};

const char *const map_keys[] = {"x_map", "y_map", "z_map"};

bool mesh_is_mapped(const mesh_options *mesh) {
  return mesh->coordinates != POSDIV_CARTESIAN || mesh->faces[0] || mesh->faces[1] ||
         mesh->faces[2];
}

double mesh_coordinate(const mesh_options *mesh, int direction, double place) {
  const double *faces = mesh->faces[direction];
  if (!faces)
    return mesh->lower[direction] + place * mesh_spacing(mesh, direction);
  const int cell = (int)fmin(fmax(floor(place), 0), mesh->cells[direction] - 1);
  return faces[cell] + (place - cell) * (faces[cell + 1] - faces[cell]);
}

double mesh_place(const mesh_options *mesh, int direction, double x) {
  const double *faces = mesh->faces[direction];
  if (!faces)
    return (x - mesh->lower[direction]) / mesh_spacing(mesh, direction);
  return functions_place_among(faces, mesh->cells[direction], x);
}

/* In a map, s is the share of the cells, whatever the file's constants are. */
static double *define_share(constants *known) {
  size_t i = 0;
  while (i < known->count && strcmp(known->names[i], "s") != 0)
    i++;
  known->count += i == known->count;
  known->names[i] = "s";
  return &known->values[i];
}

static bool read_shares(const setting *given, const constants *known, int cells, double *shares) {
  const double round_off = 1e-12;
  constants with_share = *known;
  double *s = define_share(&with_share);
  for (int i = 0; i <= cells; i++) {
    *s = (double)i / cells;
    if (!value_number(given, &with_share, &shares[i])) {
      failure_suffix(", at s = %g", *s);
      return false;
    }
    if (i > 0 && shares[i] <= shares[i - 1])
      return FAIL_AT(given, "the map is not increasing: it is %g at s = %g, and %g at s = %g",
                     shares[i - 1], (i - 1.0) / cells, shares[i], *s);
  }
  return (fabs(shares[0]) <= round_off && fabs(shares[cells] - 1) <= round_off) ||
         FAIL_AT(given,
                 "a map runs from 0 at s = 0 to 1 at s = 1, and this one from %.15g to %.15g",
                 shares[0], shares[cells]);
}

static bool read_map(const setting *given, const constants *known, int d, mesh_options *mesh) {
  if (d >= mesh->dimension)
    return FAIL_AT(given, "a %dD mesh has no direction %c", mesh->dimension, "xyz"[d]);
  const int cells = mesh->cells[d];
  const double lower = mesh->lower[d];
  const double upper = mesh->upper[d];
  const bool logarithmic = strcmp(given->value, "log") == 0;
  double *faces = mesh->faces[d] = allocate((size_t)cells + 1, sizeof *faces);
  if (logarithmic && lower <= 0)
    return FAIL_AT(given, "logarithmic cells need a positive mesh.lower along %c", "xyz"[d]);
  if (!logarithmic && !read_shares(given, known, cells, faces))
    return false;
  for (int i = 1; i < cells; i++)
    faces[i] = logarithmic ? lower * pow(upper / lower, (double)i / cells)
                           : lower + faces[i] * (upper - lower);
  faces[0] = lower;
  faces[cells] = upper;
  return true;
}

bool problem_read_geometry(const document *doc, const constants *known, mesh_options *mesh) {
  bool ok =
      value_choice(document_find(doc, "mesh", "coordinates"), coordinate_names, &mesh->coordinates);
  for (int d = 0; ok && d < 3; d++) {
    const setting *given = value_unless_off(document_find(doc, "mesh", map_keys[d]));
    ok = !given || read_map(given, known, d, mesh);
  }
  return ok;
}
