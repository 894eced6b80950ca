/* Snapshots and files of arrays as initial data; doc/file-formats.md describes both. */
#ifndef PD_IO_ARRAY_FILE_H
#define PD_IO_ARRAY_FILE_H

#include "exchange/import.h"
#include "io/h5.h"

/* The cells' variables, the faces of each direction, and a total energy beside a pressure. */
enum { PD_FILE_FACES = PD_MAX_VARIABLES, PD_FILE_ENERGY = PD_FILE_FACES + 3, PD_FILE_ARRAYS };

typedef struct {
  const char *path;
  const char *group;
  int cells[3];
  double gamma;       /* 0 for a gas that is not ideal, and NaN if the file does not say */
  double sound_speed; /* of an isothermal gas, or 0 */
  double time;        /* NaN likewise */
  posdiv_form form;
  bool centered;
  const char *name[PD_FILE_ARRAYS]; /* NULL for those that it lacks */
} pd_array_file;

/* Finds what the file holds, or fails if that cannot fill the domain of this mesh. */
posdiv_status pd_array_file_describe(pd_h5 *file, const posdiv_mesh *mesh, pd_array_file *found);

/* Fills a state whose mesh has the file's cells. Collective. */
posdiv_status pd_array_file_import(const pd_array_file *found, posdiv_state *state,
                                   double *field_change);

#endif
