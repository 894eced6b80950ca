/* What a checkpoint holds besides the state, so that a run can go on from it alone. */
#ifndef RUN_NOTE_H
#define RUN_NOTE_H

#include "input/problem.h"
#include "input/snapshot_times.h"

enum { RUN_ID_LENGTH = 32 };

typedef struct run_note {
  char *name; /* of the problem */
  char *dir;
  char id[RUN_ID_LENGTH + 1]; /* ties a checkpoint to its output folder */
  double start;               /* the run's first time */
  snapshot_times snapshots;
} run_note;

/* The note as new JSON text, with the problem's file and overrides. */
char *note_encode(const run_note *note, const problem *task);

/* Sets *stored to the checkpoint's note, or to NULL if another program wrote the checkpoint.
 * Collective. */
bool note_load(const char *checkpoint, json_t **stored);

/* Parts of a loaded note. */
void note_restore(const json_t *stored, run_note *note);
bool note_restore_document(const json_t *stored, document *doc);
double note_gamma(const json_t *stored);
const char *note_cooling_table(const json_t *stored); /* NULL if it has none */

void note_free(run_note *note);

/* A JSON string of any bytes. */
json_t *json_text(const char *text);

#endif
