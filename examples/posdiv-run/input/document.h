/* A problem as written: the settings of its file, and the overrides laid over them. */
#ifndef RUN_DOCUMENT_H
#define RUN_DOCUMENT_H

#include <stdbool.h>
#include <stddef.h>

enum { MAX_FILE_BYTES = 1 << 20, MAX_VALUE_LENGTH = 4000 };

typedef struct setting {
  char *section;
  char *key;
  char *value;
  char *typed;   /* the value in its own letter case */
  char *origin;  /* "file:line: section.key", or "command line: section.key" */
  int line;      /* 0 for an override */
  bool added;    /* by an override that replaced nothing */
  bool restored; /* from a checkpoint */
} setting;

typedef struct document {
  char *path; /* as messages name it */
  char *text; /* the file, as UTF-8 */
  setting *settings;
  size_t count;
} document;

/* Reads a file's bytes into a zeroed document, which must be freed even after a failure. */
bool document_parse(document *doc, const char *path, const char *bytes, size_t size);

/* Applies "section.key=value". */
bool document_override(document *doc, const char *assignment);

/* Adds a setting from a line of the file, or from an override if `line` is 0. */
bool document_set(document *doc, const char *section, const char *key, const char *value, int line);

/* NULL if the key is absent. A NULL key finds the section's first setting. */
const setting *document_find(const document *doc, const char *section, const char *key);

/* As document_find, but absence is a failure. */
const setting *document_require(const document *doc, const char *section, const char *key);

void document_free(document *doc);

#endif
