#include <posdiv/core.h>

#define TEXT(number) #number
#define VERSION_TEXT(major, minor, patch) TEXT(major) "." TEXT(minor) "." TEXT(patch)

const char *posdiv_version(void) {
  return VERSION_TEXT(POSDIV_VERSION_MAJOR, POSDIV_VERSION_MINOR, POSDIV_VERSION_PATCH);
}
