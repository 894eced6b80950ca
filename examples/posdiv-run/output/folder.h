/* The output folder: its files' names, and which run may write there. */
#ifndef RUN_FOLDER_H
#define RUN_FOLDER_H

#include "input/request.h"

#define CHECKPOINT_FILE "checkpoint.h5"
#define NEXT_CHECKPOINT_FILE "checkpoint.h5.next"
#define OLDER_CHECKPOINT_PREFIX "checkpoint_older_"
#define LAST_STEP_FILE "last_step.h5"
#define FINAL_FILE "final.h5"
#define PICTURE_FILE "final.png"
#define HISTORY_FILE "history.csv"
#define SERIES_FILE "snapshots.xdmf"
#define SUMMARY_FILE "summary.json"
#define SNAPSHOT_PREFIX "snapshot_"
#define FRAME_PREFIX "frame_"

bool folder_has(const char *dir, const char *name);
bool folder_is_snapshot(const char *name);

/* The names of a frame's picture, and of the hidden file of its values, as new strings. */
char *folder_frame_name(size_t number);
char *folder_frame_values_name(size_t number);

/* Removes the frames from this number on. */
bool folder_remove_frames(const request *work, size_t first);

/* Fails if the request would replace another run's output without leave. It changes nothing. */
bool folder_check(const request *work);

/* Makes the folder and locks it against other runs, until the descriptor *lock is closed. Unless
 * the request continues the run there, it clears out that run's files and gives the request a new
 * id. */
bool folder_claim(request *work, int *lock);

/* Records whose the folder is. */
bool folder_mark(const run_note *note);

#endif
