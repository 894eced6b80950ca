#include "input/catalog.h"

#include "base/failure.h"
#include "base/files.h"
#include "base/heap.h"
#include "base/text.h"

#include <dirent.h>
#include <stdlib.h>
#include <string.h>

typedef struct catalog {
  char *folder;
  char **names;
  size_t count;
} catalog;

/* Looking beside the executable first lets an installation be moved. */
static char *find_folder(void) {
  char *executable = realpath("/proc/self/exe", NULL);
  char *bin = path_folder(executable ? executable : "");
  char *beside = path_join(bin, "../share/posdiv/problems");
  char *folder = executable ? realpath(beside, NULL) : NULL;
  free(beside);
  free(bin);
  free(executable);
  return folder ? folder : copy_of(POSDIV_PROBLEM_DIR);
}

static int is_problem(const struct dirent *entry) {
  const char *dot = strrchr(entry->d_name, '.');
  return dot && entry->d_name[0] != '.' && strcmp(dot, ".ini") == 0;
}

static catalog open_catalog(void) {
  catalog shipped = {.folder = find_folder()};
  struct dirent **entries = NULL;
  const int count = scandir(shipped.folder, &entries, is_problem, alphasort);
  shipped.count = count > 0 ? (size_t)count : 0;
  shipped.names = allocate(shipped.count, sizeof *shipped.names);
  for (size_t i = 0; i < shipped.count; i++) {
    shipped.names[i] = path_stem(entries[i]->d_name);
    free(entries[i]);
  }
  free(entries);
  return shipped;
}

static void close_catalog(catalog *shipped) {
  for (size_t i = 0; i < shipped->count; i++)
    free(shipped->names[i]);
  free(shipped->names);
  free(shipped->folder);
}

static char *path_of(const catalog *shipped, const char *name) {
  return formatted("%s/%s.ini", shipped->folder, name);
}

char *catalog_resolve(const char *problem) {
  if (file_exists(problem) || strchr(problem, '/'))
    return copy_of(problem);
  catalog shipped = open_catalog();
  nearest_word nearest = {.word = problem};
  for (size_t i = 0; i < shipped.count; i++)
    nearest_offer(&nearest, shipped.names[i]);
  char *path = NULL;
  if (!nearest.best)
    failure_record("'%s' is not a file, and %s has no shipped problems", problem, shipped.folder);
  else if (strcmp(nearest.best, problem) != 0)
    failure_record("'%s' is neither a file nor a shipped problem; the nearest is '%s' (see --list)",
                   problem, nearest.best);
  else
    path = path_of(&shipped, problem);
  close_catalog(&shipped);
  return path;
}

static void print_entry(const catalog *shipped, const char *name) {
  char line[200] = "";
  char *path = path_of(shipped, name);
  FILE *stream = fopen(path, "r");
  const bool described = stream && fgets(line, sizeof line, stream) && line[0] == ';';
  printf("%-17s %s\n", name, described ? text_trim(line + 1) : "");
  if (stream)
    (void)fclose(stream);
  free(path);
}

bool catalog_list(void) {
  catalog shipped = open_catalog();
  for (size_t i = 0; i < shipped.count; i++)
    print_entry(&shipped, shipped.names[i]);
  const bool ok = shipped.count > 0 || FAIL("%s has no shipped problems", shipped.folder);
  close_catalog(&shipped);
  return ok;
}
