/* Reads INI text with inih, around its traps. inih cuts long lines, joins indented ones, ignores
 * text after a heading, and is silent about empty sections. So it gets each line trimmed and
 * without its value, which waits here, and each heading is followed by a nameless key. */
#include "input/document.h"

#include "base/failure.h"
#include "base/heap.h"
#include "base/text.h"
#include "input/keys.h"

#include <ctype.h>
#include <ini.h>
#include <stdlib.h>
#include <string.h>

typedef struct reader {
  document *doc;
  char *rest;
  int line;
  char *value; /* of the current line; NULL after a heading */
  bool heading_pending;
  bool failed;
} reader;

static bool is_comment_mark(char c) {
  return c == ';' || c == '#';
}

static bool is_blank_or_comment(char *text) {
  text_simplify(text);
  const char *start = text_trim(text);
  return !*start || is_comment_mark(*start);
}

/* In "0; 1" the semicolon is more likely a wrong separator, so it stays and is refused later. */
static bool starts_comment(const char *value, const char *mark, bool is_text) {
  if (!is_comment_mark(*mark))
    return false;
  if (mark == value || isspace((unsigned char)mark[-1]))
    return true;
  const char next = mark[1 + strspn(mark + 1, " \t")];
  return !is_text && (*mark == '#' || !(isdigit((unsigned char)next) || next == '-'));
}

/* The value without its quotes or comment, or NULL after a failure. */
static char *bare_value(char *value, bool is_text) {
  value = text_trim(value);
  if (*value == '"' || *value == '\'') {
    char *closing = strchr(value + 1, *value);
    if (!closing || !is_blank_or_comment(closing + 1)) {
      failure_record("a value that starts with a quote must end with it");
      return NULL;
    }
    *closing = '\0';
    return value + 1;
  }
  char *end = value;
  while (*end && !starts_comment(value, end, is_text))
    end++;
  *end = '\0';
  return text_trim(value);
}

static bool accept_key(reader *from, const char *section, const char *key) {
  if (!from->value)
    return keys_check_section(section);
  if (!*section)
    return FAIL("'%s' comes before any [section]", key);
  const char *value = bare_value(from->value, keys_is_text(section, key));
  return value && document_set(from->doc, section, key, value, from->line);
}

static int handle_key(void *context, const char *section, const char *key, const char *value) {
  (void)value;
  reader *from = context;
  from->failed = !accept_key(from, section, key);
  return !from->failed;
}

/* For a line that is neither a heading nor a setting. */
static bool refuse_line(char *line, bool is_first) {
  const char *inside = line + strspn(line, "<&{( ");
  const int length =
      (int)strspn(inside, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_.");
  if (length > 0 && (*line == '<' || *line == '&'))
    return FAIL("a heading has square brackets: write [%.*s], not %.80s", length, inside, line);
  if (*line && (strchr("!%", *line) || strncmp(line, "//", 2) == 0 || strncmp(line, "/*", 2) == 0))
    return FAIL("a comment starts with ; or #");
  return FAIL("expected 'key = value', not '%.80s'; %s", line,
              is_first || (length > 0 && line[length] == ' ' &&
                           isalnum((unsigned char)line[length + strspn(line + length, " ")]))
                  ? "put = after a key, and ; before a comment"
                  : "a value cannot continue on another line");
}

/* Writes the line for inih: "[section]" or "key=". */
static bool shorten(reader *from, char *line, char *shortened, size_t capacity) {
  char *end = line + strcspn(line, "]=:;#");
  const char separator = *end;
  *end = '\0';
  text_simplify(line);
  char *name = text_trim(line);
  from->value = NULL;
  if (*name == '[') {
    if (separator != ']' || !is_blank_or_comment(end + 1))
      return FAIL("a heading is [section], alone on its line");
    text_lower(name);
    (void)snprintf(shortened, capacity, "[%.40s]", text_trim(name + 1));
    from->heading_pending = true;
    return true;
  }
  if (!*name || (separator != '=' && separator != ':') || strchr("<!%/", *name))
    return refuse_line(name, from->doc->count == 0);
  text_lower(name);
  (void)snprintf(shortened, capacity, "%.100s=", name);
  from->value = end + 1;
  return true;
}

static char *next_line(char *shortened, int capacity, void *context) {
  reader *from = context;
  if (from->heading_pending) {
    from->heading_pending = false;
    (void)snprintf(shortened, (size_t)capacity, "=");
    return shortened;
  }
  while (from->rest && !from->failed) {
    char *line = strsep(&from->rest, "\n");
    from->line++;
    char *scratch = copy_of(line);
    const bool skipped = is_blank_or_comment(scratch);
    free(scratch);
    if (skipped)
      continue;
    if (shorten(from, line, shortened, (size_t)capacity))
      return shortened;
    from->failed = true;
  }
  return NULL;
}

bool document_parse(document *doc, const char *path, const char *bytes, size_t size) {
  doc->path = copy_of(path);
  doc->text = text_decode(path, bytes, size);
  if (!doc->text)
    return false;
  char *lines = copy_of(doc->text);
  reader from = {.doc = doc, .rest = lines};
  const bool ok = ini_parse_stream(next_line, &from, handle_key, &from) == 0 && !from.failed;
  if (!ok) {
    failure_record("not a line of an INI file");
    failure_prefix("%s:%d: ", path, from.line);
  }
  free(lines);
  return ok;
}
