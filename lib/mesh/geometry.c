#include "mesh/geometry.h"

#include "core/error.h"
#include "mesh/stretch.h"

#include <math.h>

/* Of an angle, or of the faces' ends relative to their size. */
static const double ROUND_OFF = 1e-12;

const char *pd_coordinates_name(posdiv_coordinates coordinates) {
  static const char *const names[] = {"cartesian", "cylindrical", "axisymmetric", "spherical"};
  return names[coordinates];
}

static bool is_curved(const posdiv_mesh *mesh, int axis) {
  return pd_bends(mesh->coordinates, axis, 1) || pd_bends(mesh->coordinates, axis, 2);
}

bool pd_axis_is_plain(const posdiv_mesh *mesh, int axis) {
  return mesh->stretch[axis] == NULL && !is_curved(mesh, axis);
}

/* A pole's sine is exactly 0. */
static double sine(const posdiv_mesh *mesh, double theta) {
  const double pole = mesh->side[1][1].boundary == POSDIV_AXIS ? mesh->upper[1] : M_PI;
  return sin(theta > M_PI_2 ? pole - theta : theta);
}

pd_factors pd_factors_at(const posdiv_mesh *mesh, int axis, double position) {
  double slope = 1;
  const double x = pd_stretch_at(mesh, axis, position, &slope);
  pd_factors found = {.radius = !is_curved(mesh, axis) ? 1 : axis == 0 ? x : sine(mesh, x)};
  for (int c = 0; c < 3; ++c)
    found.length[c] = c == axis ? slope : pd_bends(mesh->coordinates, axis, c) ? found.radius : 1;
  for (int c = 0; c < 3; ++c)
    found.area[c] = found.length[(c + 1) % 3] * found.length[(c + 2) % 3];
  found.volume = found.area[axis] * slope;
  if (is_curved(mesh, axis))
    found.bend = slope * (axis == 1 ? cos(x) : mesh->coordinates == POSDIV_SPHERICAL ? x : 1);
  return found;
}

pd_factors pd_reflected_factors_at(const posdiv_mesh *mesh, int axis, double position) {
  const int side = position > mesh->cells[axis];
  if ((position >= 0 && side == 0) || !pd_side_reflects(mesh, axis, side))
    return pd_factors_at(mesh, axis, position);
  pd_factors found = pd_factors_at(mesh, axis, 2.0 * side * mesh->cells[axis] - position);
  found.bend = -found.bend;
  if (mesh->side[axis][side].boundary == POSDIV_AXIS)
    found.radius = -found.radius;
  return found;
}

double pd_unit_length(const posdiv_mesh *mesh, int c, const double *point, size_t stride) {
  const double radius = pd_bends(mesh->coordinates, 0, c) ? point[0] : 1;
  return mesh->dimension > 1 && pd_bends(mesh->coordinates, 1, c) ? radius * sin(point[stride])
                                                                  : radius;
}

double pd_curvature_at(int axis, const double *point, size_t stride) {
  return 1 / (axis == 0 ? point[0] : point[0] * tan(point[stride]));
}

double pd_absent_angle(const posdiv_mesh *mesh) {
  if (pd_azimuth(mesh) < mesh->dimension)
    return 1;
  return mesh->coordinates == POSDIV_SPHERICAL && mesh->dimension == 1 ? 4 * M_PI : 2 * M_PI;
}

posdiv_status pd_mesh_refuse_mapped(const posdiv_mesh *mesh, const char *what) {
  if (!pd_mesh_mapped(mesh))
    return POSDIV_OK;
  return PD_FAIL(POSDIV_ERROR_UNSUPPORTED,
                 "%s needs a Cartesian mesh with equal cells, and this one is %s", what,
                 mesh->coordinates == POSDIV_CARTESIAN ? "stretched"
                                                       : pd_coordinates_name(mesh->coordinates));
}

static posdiv_status check_extent(const posdiv_mesh *mesh, posdiv_coordinates coordinates) {
  const int azimuth = coordinates == POSDIV_CYLINDRICAL ? 1 : 2;
  PD_REQUIRE(coordinates != POSDIV_AXISYMMETRIC || mesh->dimension < 3,
             "an axisymmetric mesh has at most 2 dimensions, R and z; a 3D one is cylindrical");
  PD_REQUIRE(mesh->lower[0] >= 0, "the radius starts at %g; it must not be negative",
             mesh->lower[0]);
  PD_REQUIRE(coordinates != POSDIV_SPHERICAL || mesh->dimension < 2 ||
                 (mesh->lower[1] >= 0 && mesh->upper[1] <= M_PI + ROUND_OFF),
             "the angle theta runs from %.15g to %.15g; it must lie in [0, pi]", mesh->lower[1],
             mesh->upper[1]);
  PD_REQUIRE(azimuth >= mesh->dimension ||
                 mesh->upper[azimuth] - mesh->lower[azimuth] <= 2 * M_PI + ROUND_OFF,
             "the angle phi runs from %.15g to %.15g; it must span at most 2 pi",
             mesh->lower[azimuth], mesh->upper[azimuth]);
  return POSDIV_OK;
}

posdiv_status posdiv_mesh_set_coordinates(posdiv_mesh *mesh, posdiv_coordinates coordinates) {
  PD_REQUIRE_POINTER(mesh);
  PD_REQUIRE((int)coordinates >= POSDIV_CARTESIAN && (int)coordinates <= POSDIV_SPHERICAL,
             "coordinates %d is not a posdiv_coordinates", (int)coordinates);
  PD_REQUIRE(!mesh->in_use,
             "the coordinates cannot change once the mesh has a state or an operator");
  if (coordinates != POSDIV_CARTESIAN)
    PD_TRY(check_extent(mesh, coordinates));
  mesh->coordinates = coordinates;
  return POSDIV_OK;
}

posdiv_status posdiv_mesh_get_coordinates(const posdiv_mesh *mesh,
                                          posdiv_coordinates *coordinates) {
  PD_REQUIRE_POINTER(mesh);
  PD_REQUIRE_POINTER(coordinates);
  *coordinates = mesh->coordinates;
  return POSDIV_OK;
}

static posdiv_status check_axis(const posdiv_mesh *mesh, int axis) {
  PD_REQUIRE(axis >= 0 && axis < mesh->dimension,
             "axis %d does not exist on a mesh of dimension %d", axis, mesh->dimension);
  return POSDIV_OK;
}

/* Sets *equal if they are those of equal cells. */
static posdiv_status check_faces(const posdiv_mesh *mesh, int axis, const double *faces,
                                 bool *equal) {
  const int cells = mesh->cells[axis];
  const char name = "xyz"[axis];
  const double size = fmax(fabs(mesh->lower[axis]), fabs(mesh->upper[axis]));
  *equal = true;
  for (int i = 0; i < cells; ++i) {
    PD_REQUIRE(faces[i + 1] - faces[i] > 1e-14 * fmax(fabs(faces[i]), fabs(faces[i + 1])),
               "the faces along %c are not increasing: face %d is at %.15g and the next at %.15g",
               name, i, faces[i], faces[i + 1]);
    *equal = *equal && fabs(faces[i] - mesh->lower[axis] - i * mesh->spacing[axis]) <= 1e-15 * size;
  }
  PD_REQUIRE(fabs(faces[0] - mesh->lower[axis]) <= ROUND_OFF * size &&
                 fabs(faces[cells] - mesh->upper[axis]) <= ROUND_OFF * size &&
                 faces[1] > mesh->lower[axis] && faces[cells - 1] < mesh->upper[axis],
             "the faces along %c run from %.15g to %.15g, but the mesh from %.15g to %.15g", name,
             faces[0], faces[cells], mesh->lower[axis], mesh->upper[axis]);
  return POSDIV_OK;
}

posdiv_status posdiv_mesh_set_faces(posdiv_mesh *mesh, int axis, const double *faces) {
  PD_REQUIRE_POINTER(mesh);
  PD_TRY(check_axis(mesh, axis));
  PD_REQUIRE(!mesh->in_use, "the faces cannot change once the mesh has a state or an operator");
  const int cells = mesh->cells[axis];
  bool equal = true;
  if (faces != NULL)
    PD_TRY(check_faces(mesh, axis, faces, &equal));
  pd_stretched_cell *stretch = NULL;
  if (!equal) {
    stretch = pd_allocate((size_t)cells + 1, sizeof *stretch, "a mesh's faces");
    if (stretch == NULL)
      return POSDIV_ERROR_MEMORY;
    for (int i = 0; i <= cells; ++i)
      stretch[i].face = i == 0 ? mesh->lower[axis] : i == cells ? mesh->upper[axis] : faces[i];
  }
  pd_free(mesh->stretch[axis]);
  mesh->stretch[axis] = stretch;
  pd_stretch_fit(mesh, axis);
  return POSDIV_OK;
}

posdiv_status posdiv_mesh_get_faces(const posdiv_mesh *mesh, int axis, int subcells,
                                    double *faces) {
  PD_REQUIRE_POINTER(mesh);
  PD_REQUIRE_POINTER(faces);
  PD_TRY(check_axis(mesh, axis));
  PD_REQUIRE(subcells >= 1, "subcells is %d; it must be at least 1", subcells);
  for (int cell = 0; cell < mesh->cells[axis]; ++cell)
    for (int part = 0; part < subcells; ++part)
      *faces++ = pd_stretched_coordinate(mesh, axis, cell + (double)part / subcells);
  *faces = mesh->upper[axis];
  return POSDIV_OK;
}

static const char *singular_name(const posdiv_mesh *mesh, int axis) {
  return mesh->coordinates != POSDIV_SPHERICAL ? "the axis" : axis == 0 ? "the origin" : "a pole";
}

/* How far a coordinate lies from the axis, the origin or the nearer pole. */
static double clearance(int axis, double x) {
  return axis == 1 ? fmin(x, M_PI - x) : x;
}

static posdiv_status check_singular_side(const posdiv_mesh *mesh, int axis, int side) {
  const char *const name = pd_side_name(axis, side);
  const char *const place = singular_name(mesh, axis);
  const int around = mesh->coordinates == POSDIV_SPHERICAL ? axis + 1 : pd_azimuth(mesh);
  if (around < mesh->dimension)
    return PD_FAIL(POSDIV_ERROR_UNSUPPORTED,
                   "side %s lies on %s, and gas could flow across that, since the mesh varies "
                   "along %c around it; start the mesh further out, or use a dimension less",
                   name, place, "xyz"[around]);
  PD_REQUIRE(mesh->side[axis][side].boundary == POSDIV_AXIS,
             "side %s lies on %s, so its boundary must be 'axis'", name, place);
  PD_REQUIRE(mesh->side[axis][side].inflow == NULL,
             "side %s lies on %s, so it cannot have an inflow", name, place);
  return POSDIV_OK;
}

static posdiv_status check_side(const posdiv_mesh *mesh, int axis, int side) {
  const char *const name = pd_side_name(axis, side);
  const double end = side == 0 ? mesh->lower[axis] : mesh->upper[axis];
  if (is_curved(mesh, axis) && clearance(axis, end) <= side * axis * ROUND_OFF)
    return check_singular_side(mesh, axis, side);
  PD_REQUIRE(mesh->side[axis][side].boundary != POSDIV_AXIS,
             "side %s has the boundary 'axis', but does not lie at a radius of 0 or on a pole",
             name);
  if (!is_curved(mesh, axis))
    return POSDIV_OK;
  PD_REQUIRE(!pd_mesh_periodic(mesh, axis), "side %s is periodic, which %s cannot be", name,
             axis == 0 ? "the radius" : "the angle theta");
  const double ghost = side == 0 ? -1 : mesh->cells[axis] + 1;
  PD_REQUIRE(clearance(axis, pd_stretched_coordinate(mesh, axis, ghost)) >= -ROUND_OFF * end,
             "side %s, at %g, lies within a cell of %s; move it away, or make the cells there "
             "smaller",
             name, end, singular_name(mesh, axis));
  return POSDIV_OK;
}

posdiv_status pd_check_geometry(const posdiv_mesh *mesh) {
  for (int d = 0; d < mesh->dimension; ++d) {
    PD_TRY(pd_stretch_check(mesh, d));
    PD_TRY(check_side(mesh, d, 0));
    PD_TRY(check_side(mesh, d, 1));
  }
  return POSDIV_OK;
}
