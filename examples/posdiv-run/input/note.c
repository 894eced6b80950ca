#include "input/note.h"

#include "base/failure.h"
#include "base/heap.h"
#include "base/parallel.h"
#include "base/text.h"

#include <stdlib.h>
#include <string.h>

enum { NOTE_FORMAT = 1 };
static const char format_key[] = "posdiv-run";

json_t *json_text(const char *text) {
  char *valid = text_as_utf8(text);
  json_t *string = json_string(valid);
  free(valid);
  return string;
}

/* Where the output goes, and leave to overwrite, hold for one command only. */
static bool outlasts_command(const setting *given) {
  return strcmp(given->section, "output") != 0 ||
         (strcmp(given->key, "dir") != 0 && strcmp(given->key, "overwrite") != 0);
}

static json_t *encode_overrides(const document *doc) {
  json_t *overrides = json_array();
  for (size_t i = 0; i < doc->count; i++) {
    const setting *given = &doc->settings[i];
    if (given->line == 0 && outlasts_command(given))
      json_array_append_new(overrides,
                            json_sprintf("%s.%s=%s", given->section, given->key, given->value));
  }
  return overrides;
}

char *note_encode(const run_note *note, const problem *task) {
  json_t *times = snapshot_times_encode(&note->snapshots);
  json_t *root = json_pack("{si so so so so sf so ss sf so}", format_key, NOTE_FORMAT, "name",
                           json_text(note->name), "path", json_text(task->doc->path), "problem",
                           json_text(task->doc->text), "overrides", encode_overrides(task->doc),
                           "gamma", task->gamma, "dir", json_text(note->dir), "id", note->id,
                           "start", note->start, "snapshot_times", times);
  if (task->cooling.text)
    json_object_set_new(root, "cooling_table", json_text(task->cooling.text));
  char *text = json_dumps(root, JSON_INDENT(1));
  json_decref(root);
  return text;
}

static bool is_array_of(const json_t *array, json_type type) {
  for (size_t i = 0; i < json_array_size(array); i++)
    if (json_typeof(json_array_get(array, i)) != type)
      return false;
  return json_is_array(array);
}

static bool is_complete(const json_t *stored) {
  static const char *const texts[] = {"name", "path", "problem", "dir", "id"};
  for (size_t i = 0; i < COUNT_OF(texts); i++)
    if (!json_is_string(json_object_get(stored, texts[i])))
      return false;
  snapshot_times times = {0};
  const bool has_times = snapshot_times_decode(json_object_get(stored, "snapshot_times"), &times);
  snapshot_times_free(&times);
  return json_integer_value(json_object_get(stored, format_key)) == NOTE_FORMAT &&
         json_is_real(json_object_get(stored, "gamma")) &&
         is_array_of(json_object_get(stored, "overrides"), JSON_STRING) && has_times;
}

static char *read_note(const char *checkpoint, size_t *length) {
  if (!succeeded(posdiv_checkpoint_read_note(checkpoint, NULL, 0, length), NULL))
    return NULL;
  char *text = allocate(*length + 1, 1);
  if (succeeded(posdiv_checkpoint_read_note(checkpoint, text, *length + 1, length), NULL))
    return text;
  free(text);
  return NULL;
}

/* Reading a note verifies the whole file, so only the root does it. */
bool note_load(const char *checkpoint, json_t **stored) {
  size_t length = 0;
  char *text = parallel_share(parallel_is_root() ? read_note(checkpoint, &length) : NULL, &length);
  if (!text)
    return false;
  *stored = json_loads(text, 0, NULL);
  free(text);
  if (json_object_get(*stored, format_key))
    return is_complete(*stored) ||
           FAIL("'%s' has a note that this version of posdiv-run cannot read", checkpoint);
  json_decref(*stored);
  *stored = NULL;
  return true;
}

static const char *text_of(const json_t *stored, const char *key) {
  return json_string_value(json_object_get(stored, key));
}

void note_restore(const json_t *stored, run_note *note) {
  note->name = copy_of(text_of(stored, "name"));
  note->dir = copy_of(text_of(stored, "dir"));
  (void)snprintf(note->id, sizeof note->id, "%s", text_of(stored, "id"));
  note->start = json_real_value(json_object_get(stored, "start"));
  (void)snapshot_times_decode(json_object_get(stored, "snapshot_times"), &note->snapshots);
}

bool note_restore_document(const json_t *stored, document *doc) {
  const char *text = text_of(stored, "problem");
  bool ok = document_parse(doc, text_of(stored, "path"), text, strlen(text));
  const json_t *overrides = json_object_get(stored, "overrides");
  for (size_t i = 0; ok && i < json_array_size(overrides); i++)
    ok = document_override(doc, json_string_value(json_array_get(overrides, i)));
  for (size_t i = 0; i < doc->count; i++)
    doc->settings[i].restored = true;
  return ok;
}

double note_gamma(const json_t *stored) {
  return json_real_value(json_object_get(stored, "gamma"));
}

const char *note_cooling_table(const json_t *stored) {
  return text_of(stored, "cooling_table");
}

void note_free(run_note *note) {
  free(note->name);
  free(note->dir);
  snapshot_times_free(&note->snapshots);
  *note = (run_note){0};
}
