/* Paths as people type them where no shell reads them. */
#ifndef RUN_PATHS_H
#define RUN_PATHS_H

/* A new string, in which a leading ~ or ~user stands for that home folder. NULL gives NULL. */
char *path_with_home(const char *path);

#endif
