/* The faces of stretched axes, in a checkpoint's head. */
#ifndef PD_IO_FACES_H
#define PD_IO_FACES_H

#include "io/header.h"

void pd_faces_write(pd_h5 *file, const posdiv_mesh *mesh);

/* Those of any axis of the file: one more than its cells. */
posdiv_status pd_faces_read(pd_h5 *file, const pd_header *header, int axis, double *faces);

/* Fails unless the file's faces are the mesh's, whose extent and cells it has. */
posdiv_status pd_faces_match(pd_h5 *file, const pd_header *header, const posdiv_mesh *mesh);

#endif
