/* The head of a file: all but its large arrays, which follow it in order and without gaps. */
#ifndef PD_IO_HEAD_H
#define PD_IO_HEAD_H

#include "io/plan.h"

typedef struct {
  unsigned char *bytes;
  size_t size;
} pd_head;

/* The caller frees the bytes, also after a failure. `path` is for messages. */
posdiv_status pd_head_build(const pd_file_plan *plan, const char *path, pd_head *head);

#endif
