#ifndef _DEFAULT_SOURCE
#define _DEFAULT_SOURCE /* NOLINT: for madvise */
#endif
#include "core/memory.h"

#include "core/error.h"

#include <stdlib.h>
#include <sys/mman.h>

enum { ALIGNMENT = 64, HUGE_PAGE = 2 << 20 };

/* Sweeps stride through many megabytes, which small pages would turn into TLB misses. */
static void prefer_huge_pages(char *start, size_t bytes) {
#ifdef MADV_HUGEPAGE
  const size_t skip = HUGE_PAGE - (uintptr_t)start % HUGE_PAGE;
  if (bytes >= skip + HUGE_PAGE)
    (void)madvise(start + skip, (bytes - skip) / HUGE_PAGE * HUGE_PAGE, MADV_HUGEPAGE);
#else
  (void)start;
  (void)bytes;
#endif
}

/* calloc leaves large blocks untouched, so each page lands near the thread that first writes it.
 * The byte before the aligned address records the distance back to calloc's. */
void *pd_allocate(size_t count, size_t size, const char *purpose) {
  char *block = NULL;
  if (size == 0 || count <= (PTRDIFF_MAX - ALIGNMENT) / size)
    block = calloc(count * size + ALIGNMENT, 1);
  if (block == NULL) {
    pd_set_message("out of memory: cannot allocate %.3g bytes for %s", (double)count * (double)size,
                   purpose);
    return NULL;
  }
  const size_t distance = ALIGNMENT - (uintptr_t)block % ALIGNMENT;
  block[distance - 1] = (char)distance;
  prefer_huge_pages(block + distance, count * size);
  return block + distance;
}

void pd_free(void *memory) {
  char *const aligned = memory;
  if (aligned != NULL)
    free(aligned - aligned[-1]);
}

posdiv_status pd_buffer_reserve(pd_buffer *buffer, size_t bytes, const char *purpose) {
  if (buffer->data != NULL && bytes <= buffer->bytes)
    return POSDIV_OK;
  pd_buffer_release(buffer);
  buffer->data = pd_allocate(bytes, 1, purpose);
  if (buffer->data == NULL)
    return POSDIV_ERROR_MEMORY;
  buffer->bytes = bytes;
  return POSDIV_OK;
}

void pd_buffer_release(pd_buffer *buffer) {
  pd_free(buffer->data);
  *buffer = (pd_buffer){NULL, 0};
}
