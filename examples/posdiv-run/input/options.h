/* The command line. */
#ifndef RUN_OPTIONS_H
#define RUN_OPTIONS_H

#include <stdbool.h>
#include <stddef.h>

typedef enum action { ACTION_RUN, ACTION_LIST, ACTION_HELP, ACTION_VERSION } action;

/* The overrides are those of argv. */
typedef struct options {
  action action;
  char *problem;    /* NULL if a restart takes it from the checkpoint */
  char *checkpoint; /* NULL for a new run */
  char *data;       /* the file that takes the place of [initial], or NULL */
  char *const *overrides;
  size_t override_count;
  bool quiet;
  bool overwrite;
} options;

extern const char options_help[];

/* The options must be freed even after a failure. */
bool options_parse(int argc, char **argv, options *given);
void options_free(options *given);

#endif
