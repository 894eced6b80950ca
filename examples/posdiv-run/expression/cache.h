/* Values that depend on the place alone, kept for when the library asks about the same points
 * again. Any threads may look up and add at once. */
#ifndef RUN_CACHE_H
#define RUN_CACHE_H

#include <stdatomic.h>
#include <stddef.h>

typedef struct cache_entry cache_entry;

/* A zeroed one keeps nothing. */
typedef struct cache {
  _Atomic(cache_entry *) *buckets;
  size_t bucket_count;
  size_t most_bytes;
  atomic_size_t bytes;
} cache;

typedef struct cache_key {
  const void *owner;
  const double *numbers;
  size_t count;
} cache_key;

void cache_open(cache *kept, size_t most_bytes);
void cache_free(cache *kept);

/* NULL if the key has no values. They stay until the cache is freed. */
const double *cache_find(const cache *kept, cache_key key);

/* Keeps a copy, if there is room. Nothing is ever dropped: the library goes round all its points in
 * turn, so the oldest values are the next to be needed. */
void cache_add(cache *kept, cache_key key, const double *values, size_t count);

#endif
