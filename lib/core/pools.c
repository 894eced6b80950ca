#include "core/pools.h"

#include "core/hash.h"

#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { LINE_SIZE = 4096 };

/* A tree of control groups that limits memory. */
typedef struct {
  const char *mount_type; /* as /proc/self/mountinfo gives it */
  const char *controller; /* as /proc/self/cgroup does; version 2 names none */
  const char *limit_file;
} hierarchy;

static FILE *open_in(const char *folder, const char *name) {
  char path[2 * LINE_SIZE];
  return snprintf(path, sizeof path, "%s/%s", folder, name) < (int)sizeof path ? fopen(path, "re")
                                                                               : NULL;
}

static bool next_line(FILE *file, char *line) {
  if (file == NULL || fgets(line, LINE_SIZE, file) == NULL)
    return false;
  line[strcspn(line, "\n")] = '\0';
  return true;
}

static void finish(FILE *file) {
  if (file != NULL)
    (void)fclose(file);
}

/* Whether a list such as "cpu,memory" holds `word`. An empty list holds the empty word. */
static bool lists(char *list, const char *word) {
  while (list != NULL)
    if (strcmp(strsep(&list, ","), word) == 0)
      return true;
  return false;
}

/* Lines are "number:controllers:group". The group is left in `line`. */
static const char *own_group(const char *root, const hierarchy *tree, char *line) {
  FILE *const file = open_in(root, "proc/self/cgroup");
  const char *group = NULL;
  while (group == NULL && next_line(file, line)) {
    char *rest = line;
    (void)strsep(&rest, ":");
    if (lists(strsep(&rest, ":"), tree->controller))
      group = rest;
  }
  finish(file);
  return group;
}

static void add_pool(const char *folder, const hierarchy *tree, pd_pools *pools) {
  char line[LINE_SIZE];
  struct stat about;
  FILE *const file = open_in(folder, tree->limit_file);
  const double bytes = next_line(file, line) ? strtod(line, NULL) : 0;
  finish(file);
  if (bytes > 0 && bytes < pools->bytes[0] && pools->count < PD_MAX_POOLS &&
      stat(folder, &about) == 0) {
    pools->bytes[pools->count] = bytes;
    pools->identity[pools->count++] = pd_hash(about.st_dev, about.st_ino);
  }
}

/* A mount shows the groups under `top` at `place`. Each group's limit binds all that are in it. */
static void add_ancestors(const char *root, const char *top, const char *place, const char *group,
                          const hierarchy *tree, pd_pools *pools) {
  const size_t hidden = strcmp(top, "/") == 0 ? 0 : strlen(top);
  const bool below = strncmp(group, top, hidden) == 0 && strcmp(group, "/") != 0;
  char folder[LINE_SIZE];
  (void)snprintf(folder, sizeof folder, "%s%s%s", root, place, below ? group + hidden : "");
  for (;;) {
    add_pool(folder, tree, pools);
    char *const slash = strrchr(folder, '/');
    if (slash == NULL || (size_t)(slash - folder) < strlen(root) + strlen(place))
      return;
    *slash = '\0';
  }
}

/* Lines are "id parent device top place ... - type source options". */
static void add_hierarchy(const char *root, const hierarchy *tree, pd_pools *pools) {
  char own_line[LINE_SIZE];
  char line[LINE_SIZE];
  const char *const group = own_group(root, tree, own_line);
  FILE *const file = group == NULL ? NULL : open_in(root, "proc/self/mountinfo");
  while (next_line(file, line)) {
    if (strstr(line, tree->mount_type) == NULL ||
        (tree->controller[0] != '\0' && !lists(strrchr(line, ' ') + 1, tree->controller)))
      continue;
    char *rest = line;
    const char *field[5];
    for (int i = 0; i < 5; ++i)
      field[i] = strsep(&rest, " ");
    if (rest != NULL)
      add_ancestors(root, field[3], field[4], group, tree, pools);
  }
  finish(file);
}

pd_pools pd_memory_pools(const char *root) {
  static const hierarchy trees[] = {{" - cgroup2 ", "", "memory.max"},
                                    {" - cgroup ", "memory", "memory.limit_in_bytes"}};
  const double machine = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
  pd_pools pools = {.count = 1, .bytes = {machine > 0 ? machine : INFINITY}, .identity = {1}};
  for (size_t i = 0; i < sizeof trees / sizeof *trees; ++i)
    add_hierarchy(root, &trees[i], &pools);
  return pools;
}

double pd_memory_limit(const char *root) {
  const pd_pools pools = pd_memory_pools(root);
  double least = INFINITY;
  for (int i = 0; i < pools.count; ++i)
    least = fmin(least, pools.bytes[i]);
  return least;
}
