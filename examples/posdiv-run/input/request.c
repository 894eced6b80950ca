#include "input/request.h"

#include "base/failure.h"
#include "base/files.h"
#include "base/heap.h"
#include "base/parallel.h"
#include "base/warnings.h"
#include "input/catalog.h"
#include "input/keys.h"
#include "input/paths.h"
#include "output/folder.h"

#include <stdlib.h>
#include <string.h>

static bool has_extension(const char *path, const char *extension) {
  const char *dot = strrchr(path, '.');
  return dot && strcmp(dot, extension) == 0;
}

/* The root reads for all ranks, so that they agree, and so that the file may be a pipe. */
static bool read_problem_file(request *work) {
  char *path = catalog_resolve(work->command->problem);
  size_t size = 0;
  char *bytes = parallel_share(
      path && parallel_is_root() ? file_read(path, MAX_FILE_BYTES, &size) : NULL, &size);
  const bool ok = path && bytes && document_parse(&work->doc, path, bytes, size);
  if (ok) {
    free(work->note.name);
    work->note.name = path_stem(path);
  } else if (path && has_extension(path, ".h5")) {
    failure_suffix("; write --restart before a checkpoint, or --from before other HDF5 data");
  }
  free(bytes);
  free(path);
  return ok;
}

static bool read_document(request *work, const json_t *stored) {
  const options *command = work->command;
  if (!command->problem && !stored)
    return FAIL("'%s' holds no problem, as posdiv-run did not write it; name a PROBLEM",
                command->checkpoint);
  bool ok = command->problem ? read_problem_file(work) : note_restore_document(stored, &work->doc);
  for (size_t i = 0; ok && i < command->override_count; i++)
    ok = document_override(&work->doc, command->overrides[i]);
  return ok;
}

static bool check_same(const char *key, const char *place, double stored, double wanted) {
  return stored == wanted || FAIL("%s%s is %.17g in the checkpoint, but %.17g in the problem", key,
                                  place, stored, wanted);
}

static bool check_same_extent(const mesh_options *stored, const mesh_options *wanted, int d) {
  char along[16];
  (void)snprintf(along, sizeof along, " along %c", 'x' + d);
  return check_same("mesh.cells", along, stored->cells[d], wanted->cells[d]) &&
         check_same("mesh.lower", along, stored->lower[d], wanted->lower[d]) &&
         check_same("mesh.upper", along, stored->upper[d], wanted->upper[d]);
}

static bool check_same_mesh(const mesh_options *stored, const mesh_options *wanted) {
  bool ok = check_same("the dimension of mesh.cells", "", stored->dimension, wanted->dimension);
  for (int d = 0; ok && d < wanted->dimension; d++)
    ok = check_same_extent(stored, wanted, d);
  for (int side = 0; ok && side < 2 * wanted->dimension; side++)
    ok = stored->boundaries[side] == wanted->boundaries[side] ||
         FAIL("boundary.%s is %s in the checkpoint, but %s in the problem", side_keys[side],
              choice_name(boundary_names, stored->boundaries[side]),
              choice_name(boundary_names, wanted->boundaries[side]));
  return ok;
}

static bool check_restart(const char *checkpoint, const json_t *stored, const problem *task) {
  mesh_options mesh = {0};
  int degree = 0;
  double gamma = 0;
  double sound_speed = 0;
  if (succeeded(posdiv_checkpoint_describe(checkpoint, &mesh.dimension, mesh.cells, mesh.lower,
                                           mesh.upper, mesh.boundaries, &degree),
                NULL) &&
      check_same_mesh(&mesh, &task->mesh) &&
      check_same("scheme.degree", "", degree, task->scheme.degree) &&
      succeeded(posdiv_checkpoint_describe_gas(checkpoint, &gamma, &sound_speed), NULL) &&
      check_same("physics.sound_speed", "", sound_speed, task->sound_speed) &&
      (!stored || check_same("physics.gamma", "", note_gamma(stored), task->gamma)))
    return true;
  failure_prefix("the checkpoint '%s' does not match: ", checkpoint);
  failure_suffix("; for other cells or another degree, start a new run with --from");
  return false;
}

/* Whether this command sets the key, and not just a problem file kept in the checkpoint. */
static bool set_now(const request *work, const char *key) {
  const setting *given = document_find(&work->doc, "output", key);
  return given && (given->line == 0 || work->command->problem);
}

static char *given_folder(const request *work) {
  char *dir = path_with_home(work->task.output.dir);
  const char *origin = document_find(&work->doc, "output", "dir")->origin;
  if (dir[0] == '~')
    warnings_add("%s: no such home folder is known, so the folder's name starts with '~'", origin);
  if (strchr(dir, '$'))
    warnings_add("%s: variables are not expanded, so the folder's name has a '$'; write ~ for the "
                 "home folder, or give output.dir on the command line",
                 origin);
  return dir;
}

static char *choose_folder(const request *work) {
  if (set_now(work, "dir"))
    return given_folder(work);
  if (work->command->checkpoint) {
    char *beside = path_folder(work->command->checkpoint);
    if (folder_has(beside, HISTORY_FILE))
      return beside;
    free(beside);
  }
  return work->note.dir ? copy_of(work->note.dir) : path_join("out", work->note.name);
}

static void explain_restart(const char *path) {
  char *beside = folder_exists(path) ? copy_of(path) : path_folder(path);
  char *checkpoint = path_join(beside, CHECKPOINT_FILE);
  const char *name = strrchr(path, '/') ? strrchr(path, '/') + 1 : path;
  failure_prefix("cannot restart: ");
  if (file_exists(path) && folder_is_snapshot(name)) {
    failure_clear();
    failure_record(
        "cannot restart: '%s' is a snapshot, which holds only averages; write --restart %s, "
        "or begin a new run from it with --from %s PROBLEM",
        path, checkpoint, path);
  } else if (has_extension(path, ".ini")) {
    failure_suffix("; write --restart DIR/%s, and then any problem file", CHECKPOINT_FILE);
  } else if (file_exists(checkpoint) && !same_file(checkpoint, path)) {
    failure_suffix("; the newest checkpoint there is %s", checkpoint);
  }
  free(checkpoint);
  free(beside);
}

bool request_load(request *work, const options *command) {
  *work = (request){.command = command};
  json_t *stored = NULL;
  bool ok = !command->checkpoint || note_load(command->checkpoint, &stored);
  if (!ok)
    explain_restart(command->checkpoint);
  if (ok && stored)
    note_restore(stored, &work->note);
  ok = ok &&
       parallel_all(read_document(work, stored) &&
                    problem_read(&work->doc, !command->checkpoint && !command->data, &work->task) &&
                    (!command->checkpoint || !parallel_is_root() ||
                     check_restart(command->checkpoint, stored, &work->task)));
  ok =
      ok && parallel_all(cooling_load(&work->doc, note_cooling_table(stored), &work->task.cooling));
  json_decref(stored);
  if (!ok)
    return false;
  char *dir = choose_folder(work);
  free(work->note.dir);
  work->note.dir = dir;
  work->overwrite =
      command->overwrite || (work->task.output.overwrite && set_now(work, "overwrite"));
  return true;
}

void request_free(request *work) {
  note_free(&work->note);
  problem_free(&work->task);
  document_free(&work->doc);
}
