/* Checkpoints and snapshots. Files are written to a temporary name, flushed and renamed. */
#ifndef POSDIV_IO_H
#define POSDIV_IO_H

#include <posdiv/core.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Writes the whole state, with its time and run record. `note` is any text of the host's, or NULL.
 * Callbacks and options of the scheme are not stored. Collective. */
posdiv_status posdiv_checkpoint_write(const posdiv_state *state, const char *path,
                                      const char *note);

/* Fills a state whose mesh, boundaries and degree match the file's, on any number of ranks. The
 * state takes the file's ideal gas; if a callback gave the gas, set that first. Collective. */
posdiv_status posdiv_checkpoint_read(posdiv_state *state, const char *path);

/* What is needed to make a matching state. `cells`, `lower` and `upper` need room for 3 entries,
 * and `boundaries`, which gets posdiv_boundary values by posdiv_side, for 6. Any may be NULL. */
posdiv_status posdiv_checkpoint_describe(const char *path, int *dimension, int *cells,
                                         double *lower, double *upper, int *boundaries,
                                         int *degree);

/* Sets *length to the length of the file's note, and, unless `buffer` is NULL, copies the note
 * there, terminated; `capacity` must then exceed the length. */
posdiv_status posdiv_checkpoint_read_note(const char *path, char *buffer, size_t capacity,
                                          size_t *length);

/* Writes the primal cell averages in yt's Gridded Data Format. Collective. */
posdiv_status posdiv_snapshot_write(const posdiv_state *state, const char *path);

/* Writes an XDMF file that opens `count` snapshots of the mesh as a series in ParaView and VisIt.
 * `snapshots` are their paths relative to that file's folder. Collective. */
posdiv_status posdiv_snapshot_write_series(const posdiv_mesh *mesh, const char *path, size_t count,
                                           const char *const *snapshots, const double *times);

#ifdef __cplusplus
}
#endif

#endif
