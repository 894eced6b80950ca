#include "expression/cache.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

enum { BYTES_PER_BUCKET = 4096, MOST_BUCKETS = 1 << 24 };

struct cache_entry {
  cache_entry *next;
  const void *owner;
  size_t key_count;
  double numbers[]; /* the key's, then the values */
};

void cache_open(cache *kept, size_t most_bytes) {
  const size_t wanted = most_bytes / BYTES_PER_BUCKET;
  kept->most_bytes = most_bytes;
  kept->bucket_count = wanted < MOST_BUCKETS ? wanted : MOST_BUCKETS;
  kept->buckets = wanted ? calloc(kept->bucket_count, sizeof *kept->buckets) : NULL;
}

void cache_free(cache *kept) {
  for (size_t i = 0; kept->buckets && kept->bytes > 0 && i < kept->bucket_count; i++) {
    for (cache_entry *entry = kept->buckets[i]; entry;) {
      cache_entry *next = entry->next;
      free(entry);
      entry = next;
    }
  }
  free(kept->buckets);
}

static _Atomic(cache_entry *) *bucket_of(const cache *kept, cache_key key) {
  uint64_t hash = (uintptr_t)key.owner;
  for (size_t i = 0; i < key.count; i++) {
    uint64_t bits = 0;
    memcpy(&bits, &key.numbers[i], sizeof bits);
    hash = (hash ^ hash >> 32 ^ bits) * UINT64_C(0x9e3779b97f4a7c15);
  }
  return &kept->buckets[(hash >> 32) % kept->bucket_count];
}

const double *cache_find(const cache *kept, cache_key key) {
  for (const cache_entry *entry = kept->buckets ? *bucket_of(kept, key) : NULL; entry;
       entry = entry->next)
    if (entry->owner == key.owner && entry->key_count == key.count &&
        memcmp(entry->numbers, key.numbers, key.count * sizeof *key.numbers) == 0)
      return entry->numbers + key.count;
  return NULL;
}

void cache_add(cache *kept, cache_key key, const double *values, size_t count) {
  const size_t size = sizeof(cache_entry) + (key.count + count) * sizeof *values;
  cache_entry *entry =
      kept->buckets && kept->bytes + size <= kept->most_bytes ? malloc(size) : NULL;
  if (!entry)
    return;
  kept->bytes += size;
  _Atomic(cache_entry *) *bucket = bucket_of(kept, key);
  *entry = (cache_entry){*bucket, key.owner, key.count};
  memcpy(entry->numbers, key.numbers, key.count * sizeof *values);
  memcpy(entry->numbers + key.count, values, count * sizeof *values);
  while (!atomic_compare_exchange_weak(bucket, &entry->next, entry))
    continue;
}
