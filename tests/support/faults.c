#include "support/faults.h"

#include <stdatomic.h>
#include <stdlib.h>

enum { MOST_BLOCKS = 4096 };
static void *_Atomic blocks[MOST_BLOCKS];
static atomic_long events;
static long planned_event = -1;
static int planned_kind;
static bool active;

void fault_plan(int kind, long event) {
  planned_kind = kind;
  planned_event = event;
  events = 0;
}

void fault_enable(bool enabled) {
  active = enabled;
}

bool fault_strikes(int kind) {
  return active && kind == planned_kind && events++ == planned_event;
}

long fault_events(void) {
  return events;
}

int fault_live_blocks(void) {
  int count = 0;
  for (int i = 0; i < MOST_BLOCKS; ++i)
    count += blocks[i] != NULL;
  return count;
}

static bool replace_block(void *old, void *new) {
  for (int i = 0; i < MOST_BLOCKS; ++i) {
    void *expected = old;
    if (blocks[i] == old && atomic_compare_exchange_strong(&blocks[i], &expected, new))
      return true;
  }
  return false;
}

static void *remember(void *block) {
  if (active && !replace_block(NULL, block))
    abort();
  return block;
}

void *__real_calloc(size_t count, size_t size);
void *__real_malloc(size_t size);
void __real_free(void *block);
void *__wrap_calloc(size_t count, size_t size);
void *__wrap_malloc(size_t size);
void __wrap_free(void *block);

void *__wrap_calloc(size_t count, size_t size) {
  return fault_strikes(FAULT_ALLOCATION) ? NULL : remember(__real_calloc(count, size));
}

void *__wrap_malloc(size_t size) {
  return fault_strikes(FAULT_ALLOCATION) ? NULL : remember(__real_malloc(size));
}

void __wrap_free(void *block) {
  (void)replace_block(block, NULL);
  __real_free(block);
}
