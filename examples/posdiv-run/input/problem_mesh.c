/* The [mesh] and [boundary] sections. */
#include "input/problem.h"

#include "base/failure.h"
#include "input/foreign.h"
#include "input/keys.h"

#include <math.h>
#include <string.h>

static const double max_cells_along = 0x1p24;
static const double max_cells = 0x1p40;

const choice boundary_names[] = {{"periodic", POSDIV_PERIODIC},
                                 {"outflow", POSDIV_OUTFLOW},
                                 {"wall", POSDIV_WALL},
                                 {"mirror", POSDIV_MIRROR},
                                 {"shearing", POSDIV_SHEARING},
                                 {"axis", POSDIV_AXIS},
                                 {NULL, 0}};

double mesh_spacing(const mesh_options *mesh, int direction) {
  return (mesh->upper[direction] - mesh->lower[direction]) / mesh->cells[direction];
}

/* Says how to write cells that were given as 64x64, (64, 64) or the like. */
static bool explain_cells(const setting *given) {
  const char *rest = given->value;
  int numbers = 0;
  for (; *(rest += strcspn(rest, "0123456789")); rest += strspn(rest, "0123456789"))
    numbers++;
  if (numbers < 2 || numbers > 3 ||
      given->value[strspn(given->value, "0123456789 xby\u00D7()[],;")])
    return false;
  failure_clear();
  return FAIL_AT(given, "separate a list by spaces alone, as in cells = 64 64");
}

static bool read_cells(const document *doc, const constants *known, mesh_options *mesh) {
  const setting *given = document_require(doc, "mesh", "cells");
  double cells[3] = {0};
  if (!given)
    return false;
  if (!value_list(given, known, cells, &mesh->dimension))
    return explain_cells(given);
  double total = 1;
  for (int d = 0; d < mesh->dimension; d++) {
    /* 1.1 * 100 is meant to be whole. */
    const double whole = round(cells[d]);
    if (whole < 1 || fabs(cells[d] - whole) > 1e-14 * whole)
      return FAIL_AT(given, "the number of cells along %c must be whole and at least 1", "xyz"[d]);
    if (whole > max_cells_along)
      return FAIL_AT(given, "too many cells along %c: the limit is %.0f", "xyz"[d],
                     max_cells_along);
    mesh->cells[d] = (int)whole;
    total *= whole;
  }
  return total <= max_cells ||
         FAIL_AT(given, "%.3g cells are too many for any memory: the limit is %.3g", total,
                 max_cells);
}

static bool read_corner(const setting *given, const constants *known, int dimension,
                        double *corner) {
  int count = 0;
  return given && value_list(given, known, corner, &count) &&
         (count == dimension ||
          FAIL_AT(given,
                  "a list of %d, but mesh.cells is a list of %d; write a number for each direction "
                  "in both, as in cells = 64 64 and %s = %s",
                  count, dimension, given->key, given->key[0] == 'l' ? "0 0" : "1 1"));
}

static bool read_extent(const document *doc, const constants *known, mesh_options *mesh) {
  if (!read_corner(document_require(doc, "mesh", "lower"), known, mesh->dimension, mesh->lower))
    return false;
  const setting *upper = document_require(doc, "mesh", "upper");
  if (!read_corner(upper, known, mesh->dimension, mesh->upper))
    return false;
  for (int d = 0; d < mesh->dimension; d++)
    if (mesh->upper[d] <= mesh->lower[d])
      return FAIL_AT(upper, "must exceed mesh.lower, which is %g along %c", mesh->lower[d],
                     "xyz"[d]);
  return true;
}

static bool check_side(const document *doc, const mesh_options *mesh, int side) {
  const setting *own = document_find(doc, "boundary", side_keys[side]);
  const setting *inflow = document_find(doc, inflow_sections[side], NULL);
  const bool periodic = mesh->boundaries[side] == POSDIV_PERIODIC;
  if (side >= 2 * mesh->dimension)
    return !(own || inflow) || FAIL_AT(own ? own : inflow, "a %dD mesh has no side %s",
                                       mesh->dimension, side_keys[side]);
  if (own && mesh->boundaries[side] == POSDIV_SHEARING && side >= 2)
    return FAIL_AT(own, "only the x sides can be shearing");
  if (own && mesh->boundaries[side] == POSDIV_SHEARING &&
      mesh->boundaries[side ^ 1] != POSDIV_SHEARING)
    return FAIL_AT(own, "%s is %s, but the x sides are both shearing or neither",
                   side_keys[side ^ 1], choice_name(boundary_names, mesh->boundaries[side ^ 1]));
  if (own && periodic != (mesh->boundaries[side ^ 1] == POSDIV_PERIODIC))
    return FAIL_AT(own, "%s is %s, but opposite sides are both periodic or neither",
                   side_keys[side ^ 1], choice_name(boundary_names, mesh->boundaries[side ^ 1]));
  if (inflow && periodic)
    return FAIL_AT(inflow, "an inflow cannot be on a periodic side; set %s and %s in [boundary]",
                   side_keys[side], side_keys[side ^ 1]);
  return true;
}

static bool read_boundary(const setting *given, int *boundary) {
  static const synonyms imposed[] = {{"inflow inlet fixed dirichlet user userdef", ""},
                                     {NULL, NULL}};
  if (given && synonym_of(imposed, given->value))
    return FAIL_AT(given,
                   "write outflow here, and give the gas that comes in, with rho and p, in a "
                   "section [inflow.%s]",
                   strcmp(given->key, "all") == 0 ? side_keys[0] : given->key);
  if (value_choice(given, boundary_names, boundary))
    return true;
  if (given && synonym_of(foreign_boundaries, given->value))
    failure_suffix("; write %s", synonym_of(foreign_boundaries, given->value));
  return false;
}

static bool read_boundaries(const document *doc, mesh_options *mesh) {
  int all = POSDIV_PERIODIC;
  bool ok = read_boundary(document_find(doc, "boundary", "all"), &all);
  for (int side = 0; ok && side < SIDES; side++) {
    mesh->boundaries[side] = all;
    ok = read_boundary(document_find(doc, "boundary", side_keys[side]), &mesh->boundaries[side]);
  }
  for (int side = 0; ok && side < SIDES; side++)
    ok = check_side(doc, mesh, side);
  return ok;
}

bool problem_read_mesh(const document *doc, const constants *known, mesh_options *mesh) {
  return read_cells(doc, known, mesh) && read_extent(doc, known, mesh) &&
         problem_read_geometry(doc, known, mesh) && read_boundaries(doc, mesh);
}
