#include "output/folder.h"

#include "base/failure.h"
#include "base/files.h"
#include "base/heap.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <time.h>
#include <unistd.h>

#define ID_FILE ".run_id"
#define VALUES_PREFIX "." FRAME_PREFIX
#define VALUES_SUFFIX ".values"

bool folder_has(const char *dir, const char *name) {
  char *path = path_join(dir, name);
  const bool exists = file_exists(path);
  free(path);
  return exists;
}

static bool is_numbered(const char *name, const char *prefix, size_t least_digits,
                        const char *suffix) {
  if (strncmp(name, prefix, strlen(prefix)) != 0)
    return false;
  const char *number = name + strlen(prefix);
  const size_t digits = strspn(number, "0123456789");
  return digits >= least_digits && strcmp(number + digits, suffix) == 0;
}

bool folder_is_snapshot(const char *name) {
  return strcmp(name, FINAL_FILE) == 0 || is_numbered(name, SNAPSHOT_PREFIX, 5, ".h5");
}

char *folder_frame_name(size_t number) {
  return formatted(FRAME_PREFIX "%05zu.png", number);
}

char *folder_frame_values_name(size_t number) {
  return formatted(VALUES_PREFIX "%05zu" VALUES_SUFFIX, number);
}

static int is_frame_values(const struct dirent *entry) {
  return is_numbered(entry->d_name, VALUES_PREFIX, 5, VALUES_SUFFIX);
}

static int is_output(const struct dirent *entry) {
  static const char *const names[] = {CHECKPOINT_FILE,     LAST_STEP_FILE, PICTURE_FILE,
                                      HISTORY_FILE,        SERIES_FILE,    SUMMARY_FILE,
                                      NEXT_CHECKPOINT_FILE};
  const char *name = entry->d_name;
  for (size_t i = 0; i < COUNT_OF(names); i++)
    if (strcmp(name, names[i]) == 0)
      return 1;
  return folder_is_snapshot(name) || is_numbered(name, OLDER_CHECKPOINT_PREFIX, 1, ".h5");
}

/* Does something to each output file, until that fails. */
static bool for_each_output(const request *work, bool (*visit)(const request *, const char *)) {
  struct dirent **entries = NULL;
  const int count = scandir(work->note.dir, &entries, is_output, alphasort);
  bool ok = true;
  for (int i = 0; i < count; i++) {
    ok = ok && visit(work, entries[i]->d_name);
    free(entries[i]);
  }
  free(entries);
  return ok;
}

static bool refuse_file(const request *work, const char *name) {
  return FAIL("the folder '%s' already holds the output of another run (%s exists); choose another "
              "with output.dir=DIR, continue that run with --restart, or replace it with "
              "--overwrite",
              work->note.dir, name);
}

static bool refuse_data(const request *work, const char *name) {
  char *path = path_join(work->note.dir, name);
  const bool is_data = work->command->data && same_file(path, work->command->data);
  free(path);
  return !is_data || FAIL("a run in the folder '%s' would replace %s, which it starts from; choose "
                          "another with output.dir=DIR",
                          work->note.dir, name);
}

static bool remove_file(const request *work, const char *name) {
  char *path = path_join(work->note.dir, name);
  const char *checkpoint = work->command->checkpoint;
  const bool ok = (checkpoint && same_file(path, checkpoint)) || unlink(path) == 0 ||
                  FAIL("cannot remove '%s': %s", path, strerror(errno));
  free(path);
  return ok;
}

/* A picture without values is one that the user drew, under a likely name. */
bool folder_remove_frames(const request *work, size_t first) {
  struct dirent **entries = NULL;
  const int count = scandir(work->note.dir, &entries, is_frame_values, alphasort);
  bool ok = true;
  for (int i = 0; i < count; i++) {
    const size_t number = strtoul(entries[i]->d_name + strlen(VALUES_PREFIX), NULL, 10);
    char *picture = folder_frame_name(number);
    if (ok && number >= first)
      ok = (!folder_has(work->note.dir, picture) || remove_file(work, picture)) &&
           remove_file(work, entries[i]->d_name);
    free(picture);
    free(entries[i]);
  }
  free(entries);
  return ok;
}

static bool read_id(const char *dir, char id[RUN_ID_LENGTH + 1]) {
  char *path = path_join(dir, ID_FILE);
  FILE *stream = fopen(path, "r");
  free(path);
  if (!stream)
    return false;
  const bool ok = fgets(id, RUN_ID_LENGTH + 1, stream) != NULL;
  (void)fclose(stream);
  return ok;
}

/* Whether the request continues the run that wrote the folder. A copy may have lost the hidden id.
 */
static bool continues_there(const request *work) {
  if (!work->command->checkpoint)
    return false;
  char id[RUN_ID_LENGTH + 1] = "";
  if (read_id(work->note.dir, id))
    return strcmp(id, work->note.id) == 0;
  char *beside = path_folder(work->command->checkpoint);
  const bool same = work->note.id[0] && same_file(beside, work->note.dir);
  free(beside);
  return same;
}

bool folder_check(const request *work) {
  return for_each_output(work, refuse_data) &&
         (work->overwrite || continues_there(work) || for_each_output(work, refuse_file));
}

static bool lock_folder(const char *dir, int *lock) {
  *lock = open(dir, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (*lock < 0)
    return FAIL("cannot open the folder '%s': %s", dir, strerror(errno));
  /* Some cluster file systems have no locks; a run goes on without. */
  return flock(*lock, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK ||
         FAIL("another run is writing to the folder '%s'", dir);
}

static void make_id(char id[RUN_ID_LENGTH + 1]) {
  struct timespec now;
  clock_gettime(CLOCK_REALTIME, &now);
  (void)snprintf(id, RUN_ID_LENGTH + 1, "%016llx%08x%08x", (unsigned long long)now.tv_sec,
                 (unsigned)now.tv_nsec, (unsigned)getpid());
}

static bool write_id(FILE *stream, const void *id) {
  return fprintf(stream, "%s\n", (const char *)id) > 0;
}

bool folder_claim(request *work, int *lock) {
  if (!folder_make(work->note.dir) || !lock_folder(work->note.dir, lock) || !folder_check(work))
    return false;
  if (continues_there(work))
    return true;
  make_id(work->note.id);
  return for_each_output(work, remove_file) && folder_remove_frames(work, 0);
}

bool folder_mark(const run_note *note) {
  return file_replace(note->dir, ID_FILE, write_id, note->id);
}
