/* Passive scalars: mass fractions that the gas carries, such as a dye or a metallicity.
 *
 * Scalar s is variable POSDIV_MHD_VARIABLES + s. Its primitive form is the fraction, and its
 * conserved form the density times that. It has that place in the values of initial data, inflows,
 * exact solutions and posdiv_state_evaluate, in the errors, and in every list of arrays of cells.
 * A source can read the fractions, but has no rates for them: mass that it adds has the local
 * ones. So has mass from posdiv_state_add, unless that is given the scalar's own increment.
 *
 * With the positivity limiter, a cell's fraction stays within the range of those that the state has
 * been given: by initial data, inflows and increments. */
#ifndef POSDIV_SCALARS_H
#define POSDIV_SCALARS_H

#include <posdiv/core.h>

#ifdef __cplusplus
extern "C" {
#endif

#define POSDIV_MAX_SCALARS 32

/* Added to a scalar's number, these give a posdiv_quantity, which is its mean fraction by mass, and
 * a posdiv_diagnostic, which is its total. */
#define POSDIV_QUANTITY_SCALARS 1024
#define POSDIV_TOTAL_SCALARS 1024

/* Gives all states of a mesh these scalars, before any state or operator is made. A name has up to
 * 31 letters, digits and _, and is the scalar's in files. Set them alike on every rank. They need
 * POSDIV_CAD_RADAU. */
posdiv_status posdiv_mesh_set_scalars(posdiv_mesh *mesh, int count, const char *const *names);

/* A scalar's name, which belongs to the mesh; NULL past the last. */
const char *posdiv_mesh_scalar_name(const posdiv_mesh *mesh, int scalar);

/* Copies the name of a checkpoint's scalar to `name`, which needs room for 32 characters. It is
 * empty past the last. */
posdiv_status posdiv_checkpoint_describe_scalar(const char *path, int scalar, char *name);

#ifdef __cplusplus
}
#endif

#endif
