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

/* The ratio of specific heats of an ideal gas, and the sound speed of an isothermal one. Each is 0
 * for any other gas, so both are if a callback gave it. */
posdiv_status posdiv_checkpoint_describe_gas(const char *path, double *gamma, double *sound_speed);

/* Sets *length to the length of the file's note, and, unless `buffer` is NULL, copies the note
 * there, terminated; `capacity` must then exceed the length. */
posdiv_status posdiv_checkpoint_read_note(const char *path, char *buffer, size_t capacity,
                                          size_t *length);

/* Fills the state from a checkpoint, a snapshot or a file of arrays (see doc/file-formats.md), of
 * any mesh and degree over the same domain, and starts a new run record. Set the gas first: a file
 * of another gas is refused. The state takes the file's time, if it has one. Unless NULL,
 * *field_change is as for posdiv_state_import_centered, or 0 if the file has the field on faces.
 * Collective. */
posdiv_status posdiv_state_load(posdiv_state *state, const char *path, double *field_change);

/* Writes the primal cell averages in yt's Gridded Data Format. Collective. */
posdiv_status posdiv_snapshot_write(const posdiv_state *state, const char *path);

/* What a snapshot can hold beyond the gas and the field. Add them up to ask for several. */
typedef enum posdiv_snapshot_extra {
  POSDIV_SNAPSHOT_CURRENT = 1,
  POSDIV_SNAPSHOT_VORTICITY = 2
} posdiv_snapshot_extra;

/* As posdiv_snapshot_write, with the averages over parts of cells that posdiv_state_export_subcells
 * gives, and with the `extras`, which may be 0. Collective. */
posdiv_status posdiv_snapshot_write_subcells(const posdiv_state *state, const char *path,
                                             int subcells, int extras);

/* Writes an XDMF file that opens `count` snapshots of the mesh as a series in ParaView and VisIt.
 * `snapshots` are their paths relative to that file's folder. Each one's subcells and extras are
 * read from it; one that is not there yet is listed with none. Collective. */
posdiv_status posdiv_snapshot_write_series(const posdiv_mesh *mesh, const char *path, size_t count,
                                           const char *const *snapshots, const double *times);

/* Adds one snapshot to the end of a series, without writing the rest again. A series that is not
 * there is started. Collective. */
posdiv_status posdiv_snapshot_extend_series(const posdiv_mesh *mesh, const char *path,
                                            const char *snapshot, double time);

#ifdef __cplusplus
}
#endif

#endif
