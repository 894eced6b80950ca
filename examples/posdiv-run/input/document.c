#include "input/document.h"

#include "base/failure.h"
#include "base/heap.h"
#include "base/text.h"
#include "expression/names.h"
#include "input/keys.h"

#include <stdlib.h>
#include <string.h>

static setting *find(const document *doc, const char *section, const char *key) {
  for (size_t i = 0; i < doc->count; i++) {
    setting *candidate = &doc->settings[i];
    if (strcmp(candidate->section, section) == 0 && (!key || strcmp(candidate->key, key) == 0))
      return candidate;
  }
  return NULL;
}

const setting *document_find(const document *doc, const char *section, const char *key) {
  return find(doc, section, key);
}

const setting *document_require(const document *doc, const char *section, const char *key) {
  const setting *found = find(doc, section, key);
  if (!found)
    failure_record("%s: %s.%s is missing: [%s] needs the key '%s'", doc->path, section, key,
                   section, key);
  return found;
}

static size_t count_constants(const document *doc) {
  size_t count = 0;
  for (size_t i = 0; i < doc->count; i++)
    count += strcmp(doc->settings[i].section, "constants") == 0;
  return count;
}

static bool check(const document *doc, const char *section, const char *key, const char *value,
                  int line) {
  if (keys_take_scalars(section) ? !keys_check_section(section) : !keys_check(section, key))
    return false;
  const setting *earlier = find(doc, section, key);
  if (earlier && line > 0)
    return FAIL("%s.%s is repeated: line %d sets it too", section, key, earlier->line);
  if (!earlier && strcmp(section, "constants") == 0 && count_constants(doc) == MAX_CONSTANTS)
    return FAIL("more constants than the limit of %d", MAX_CONSTANTS);
  if (!*value)
    return FAIL("%s.%s has no value", section, key);
  if (strlen(value) > MAX_VALUE_LENGTH)
    return FAIL("%s.%s is too long: it has %zu characters, and the limit is %d", section, key,
                strlen(value), MAX_VALUE_LENGTH);
  if (line > 0 && strstr(value, TEXT_REPLACEMENT))
    return FAIL("%s.%s has a character of an unknown encoding; save the file as UTF-8", section,
                key);
  return true;
}

static void free_setting(setting *old) {
  free(old->section);
  free(old->key);
  free(old->value);
  free(old->typed);
  free(old->origin);
}

static void store(document *doc, setting fresh) {
  setting *slot = find(doc, fresh.section, fresh.key);
  fresh.added = slot ? slot->added : fresh.line == 0;
  if (slot) {
    free_setting(slot);
  } else {
    doc->settings = reallocate(doc->settings, doc->count + 1, sizeof *doc->settings);
    slot = &doc->settings[doc->count++];
  }
  *slot = fresh;
}

static char *plain_copy(const char *text) {
  char *scratch = copy_of(text);
  text_simplify(scratch);
  text_lower(scratch);
  char *plain = copy_of(text_trim(scratch));
  free(scratch);
  return plain;
}

bool document_set(document *doc, const char *section, const char *key, const char *value,
                  int line) {
  setting fresh = {.section = plain_copy(section),
                   .key = plain_copy(key),
                   .typed = copy_of(value),
                   .line = line};
  fresh.value = keys_is_text(fresh.section, fresh.key) ? copy_of(value) : plain_copy(value);
  if (!check(doc, fresh.section, fresh.key, fresh.value, line)) {
    free_setting(&fresh);
    return false;
  }
  fresh.origin = line > 0 ? formatted("%s:%d: %s.%s", doc->path, line, fresh.section, fresh.key)
                          : formatted("command line: %s.%s", fresh.section, fresh.key);
  store(doc, fresh);
  return true;
}

static bool refuse_override(const char *assignment) {
  const char *slash = strchr(assignment, '/');
  const char *start = slash && slash < strchrnul(assignment, '=') ? slash + 1 : assignment;
  char *key = formatted("%.*s", (int)strcspn(start, "="), start);
  const char *section = strchr(start, '=') ? keys_section_of(key) : NULL;
  failure_record("'%.80s' is not of the form section.key=value", assignment);
  if (section)
    failure_suffix("; write %s.%.80s", section, start);
  else if (strchr(start, '='))
    failure_suffix(", as in time.end=1 or constants.mach=10");
  else
    failure_suffix("; quote a list, as in mesh.cells=\"64 64\"");
  free(key);
  return false;
}

bool document_override(document *doc, const char *assignment) {
  char *name = copy_of(assignment);
  char *equals = strchr(name, '=');
  char *dot = equals ? memrchr(name, '.', (size_t)(equals - name)) : NULL;
  bool ok = dot || refuse_override(assignment);
  if (dot) {
    *dot = *equals = '\0';
    ok = document_set(doc, name, dot + 1, equals + 1, 0);
  }
  if (!ok)
    failure_prefix("command line: ");
  free(name);
  return ok;
}

void document_free(document *doc) {
  for (size_t i = 0; i < doc->count; i++)
    free_setting(&doc->settings[i]);
  free(doc->settings);
  free(doc->path);
  free(doc->text);
  *doc = (document){0};
}
