/* Rotating frames and shearing boxes; doc/rotation.md describes them.
 *
 * They belong to the mesh, so set them on every rank before any state or operator is made. Each
 * call replaces the other's, and an omega of 0 removes both. Velocities in all inputs and outputs
 * are those in the rotating frame, and include the shear flow. */
#ifndef POSDIV_ROTATION_H
#define POSDIV_ROTATION_H

#include <posdiv/core.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The direction towards which the frame's rotation turns x. The third direction is its axis. */
typedef enum posdiv_azimuth { POSDIV_AZIMUTH_Y = 1, POSDIV_AZIMUTH_Z = 2 } posdiv_azimuth;

/* Lets the mesh turn about the origin at the angular speed `omega`, which adds the Coriolis and
 * centrifugal forces. A mesh that is periodic in all its directions across the axis has no place
 * for one, and gets the Coriolis force alone. A curvilinear mesh turns along its own phi, whatever
 * `azimuth` is. */
posdiv_status posdiv_mesh_set_rotation(posdiv_mesh *mesh, double omega, posdiv_azimuth azimuth);

/* Makes the mesh a small part of a disc whose angular speed is `omega` at x = 0, and falls as the
 * radius to the power -shear. That adds the Coriolis force and the tidal force 2 shear omega^2 x,
 * which balance in the flow -shear omega x along the azimuth. A 2D mesh with POSDIV_AZIMUTH_Z is
 * axisymmetric. The x sides may be POSDIV_SHEARING.
 *
 * If y is the azimuth, a distributed mesh is split anew so that each block spans y. */
posdiv_status posdiv_mesh_set_shearing_box(posdiv_mesh *mesh, double omega, double shear,
                                           posdiv_azimuth azimuth);

#ifdef __cplusplus
}
#endif

#endif
