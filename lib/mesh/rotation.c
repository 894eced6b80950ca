#include "mesh/rotation.h"

#include "mesh/geometry.h"
#include "mesh/partition.h"

#include <posdiv/rotation.h>

#include <math.h>

static posdiv_status set_frame(posdiv_mesh *mesh, pd_rotation frame) {
  PD_REQUIRE(isfinite(frame.omega * frame.omega), "omega is %g; it and its square must be finite",
             frame.omega);
  PD_REQUIRE(isfinite(frame.shear * frame.omega * frame.omega),
             "the shear is %g; it and the tidal force must be finite", frame.shear);
  PD_REQUIRE(frame.azimuth == POSDIV_AZIMUTH_Y || frame.azimuth == POSDIV_AZIMUTH_Z,
             "azimuth %d is not a posdiv_azimuth", frame.azimuth);
  PD_REQUIRE(!frame.box || mesh->dimension < 3 || frame.azimuth == POSDIV_AZIMUTH_Y,
             "the azimuth of a 3D shearing box must be y");
  PD_REQUIRE(!mesh->in_use, "the rotation cannot change once the mesh has a state or an operator");
  mesh->rotation = frame.omega == 0 ? (pd_rotation){0} : frame;
  return POSDIV_OK;
}

posdiv_status posdiv_mesh_set_rotation(posdiv_mesh *mesh, double omega, posdiv_azimuth azimuth) {
  PD_REQUIRE_POINTER(mesh);
  return set_frame(mesh, (pd_rotation){.omega = omega, .azimuth = (int)azimuth});
}

posdiv_status posdiv_mesh_set_shearing_box(posdiv_mesh *mesh, double omega, double shear,
                                           posdiv_azimuth azimuth) {
  PD_REQUIRE_POINTER(mesh);
  PD_TRY(set_frame(mesh, (pd_rotation){omega, shear, (int)azimuth, true}));
  /* Where no such split exists, only shearing sides are refused. */
  if (mesh->rotation.azimuth == POSDIV_AZIMUTH_Y && mesh->ranks[1] > 1 && mesh->asked_ranks[1] == 0)
    (void)pd_partition(mesh, (const int[]){mesh->asked_ranks[0], 1, mesh->asked_ranks[2]});
  return POSDIV_OK;
}

static posdiv_status check_shearing_sides(const posdiv_mesh *mesh) {
  for (int i = 2; i < 2 * mesh->dimension; ++i)
    PD_REQUIRE(mesh->side[i / 2][i % 2].boundary != POSDIV_SHEARING,
               "side %s is shearing, which only the x sides can be", pd_side_name(i / 2, i % 2));
  const pd_side *const sides = mesh->side[0];
  if (sides[0].boundary != POSDIV_SHEARING && sides[1].boundary != POSDIV_SHEARING)
    return POSDIV_OK;
  PD_REQUIRE(sides[0].boundary == sides[1].boundary, "only one of the x sides is shearing");
  PD_REQUIRE(mesh->rotation.box, "shearing sides need a shearing box, with its omega and shear");
  for (int b = 0; b < mesh->block_count && pd_mesh_has_rings(mesh); ++b)
    if (mesh->blocks[b].cells[1] != mesh->cells[1])
      return PD_FAIL(POSDIV_ERROR_UNSUPPORTED,
                     "with shearing sides each %s must span y, but one has %d of the %d cells",
                     mesh->patched ? "patch" : "rank's block", mesh->blocks[b].cells[1],
                     mesh->cells[1]);
  return POSDIV_OK;
}

posdiv_status pd_check_rotation(const posdiv_mesh *mesh) {
  const pd_rotation *const frame = &mesh->rotation;
  PD_TRY(check_shearing_sides(mesh));
  if (frame->omega == 0)
    return POSDIV_OK;
  if (frame->box)
    PD_TRY(pd_mesh_refuse_mapped(mesh, "a shearing box"));
  const bool curved = mesh->coordinates != POSDIV_CARTESIAN;
  for (int i = 0; i < 2 * mesh->dimension; ++i)
    PD_REQUIRE((curved ? i / 2 != pd_azimuth(mesh) : i / 2 != 0 && i / 2 != frame->azimuth) ||
                   mesh->side[i / 2][i % 2].boundary != POSDIV_MIRROR,
               "side %s is a mirror, but the mirror image of a rotating frame turns the other way",
               pd_side_name(i / 2, i % 2));
  if (frame->azimuth < mesh->dimension && !frame->box && !curved)
    PD_REQUIRE(pd_mesh_periodic(mesh, 0) == pd_mesh_periodic(mesh, frame->azimuth),
               "only one of x and %c is periodic, and the centrifugal force is not; a shearing box "
               "with a shear of 0 has the Coriolis force alone",
               "xyz"[frame->azimuth]);
  PD_REQUIRE(frame->shear == 0 || !pd_mesh_periodic(mesh, 0),
             "the x sides are periodic, and the shear flow is not; make them shearing");
  PD_REQUIRE((frame->shear == 0 && !pd_mesh_shearing(mesh, 0)) ||
                 pd_mesh_periodic(mesh, frame->azimuth),
             "the shear flow runs along y, so the y sides must be periodic; in a 2D box with y as "
             "the axis the azimuth is z");
  return POSDIV_OK;
}

posdiv_status pd_require_same_box(const pd_rotation *box, const char *what,
                                  const posdiv_mesh *mesh) {
  const pd_rotation *const own = &mesh->rotation;
  PD_REQUIRE(box->omega == own->omega && box->shear == own->shear && box->azimuth == own->azimuth,
             "the shearing box of %s has omega = %.17g, shear = %.17g and the azimuth %s, but the "
             "mesh has %.17g, %.17g and %s",
             what, box->omega, box->shear, box->azimuth == POSDIV_AZIMUTH_Z ? "z" : "y", own->omega,
             own->shear, own->azimuth == POSDIV_AZIMUTH_Z ? "z" : "y");
  return POSDIV_OK;
}

posdiv_status pd_refuse_shearing(const posdiv_mesh *mesh, const char *what) {
  if (pd_mesh_shearing(mesh, 0))
    return PD_FAIL(POSDIV_ERROR_UNSUPPORTED, "%s does not work with shearing sides", what);
  return POSDIV_OK;
}

double pd_shear_offset(const posdiv_mesh *mesh, double time) {
  return pd_mesh_has_rings(mesh)
             ? fmod(pd_shear_jump(mesh) * time / mesh->spacing[1], mesh->cells[1])
             : 0;
}
