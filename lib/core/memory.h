/* Every allocation of the library goes through here. */
#ifndef PD_CORE_MEMORY_H
#define PD_CORE_MEMORY_H

#include <posdiv/core.h>

/* Zeroed memory, aligned for any vector. On failure, NULL and a message that names `purpose`. */
void *pd_allocate(size_t count, size_t size, const char *purpose);
void pd_free(void *memory);

/* Room that is kept between calls and only grows. Growing does not keep the contents. */
typedef struct {
  void *data;
  size_t bytes;
} pd_buffer;

posdiv_status pd_buffer_reserve(pd_buffer *buffer, size_t bytes, const char *purpose);
void pd_buffer_release(pd_buffer *buffer);

#endif
