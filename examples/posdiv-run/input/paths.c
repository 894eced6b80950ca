#include "input/paths.h"

#include "base/heap.h"

#include <pwd.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const char *home_of(const char *user) {
  const char *home = *user ? NULL : getenv("HOME");
  if (home && *home)
    return home;
  const struct passwd *account = *user ? getpwnam(user) : getpwuid(getuid());
  return account ? account->pw_dir : NULL;
}

char *path_with_home(const char *path) {
  if (!path || path[0] != '~')
    return path ? copy_of(path) : NULL;
  const size_t length = strcspn(path, "/");
  char *user = formatted("%.*s", (int)length - 1, path + 1);
  const char *home = home_of(user);
  free(user);
  return home ? formatted("%s%s", home, path + length) : copy_of(path);
}
