/* The limits on this process's memory: the machine's, and those of the control groups it is in. */
#ifndef PD_CORE_POOLS_H
#define PD_CORE_POOLS_H

#include <stdint.h>

enum { PD_MAX_POOLS = 16 };

typedef struct {
  int count;
  double bytes[PD_MAX_POOLS];
  uint64_t identity[PD_MAX_POOLS]; /* the same in every process of the machine that draws on it */
} pd_pools;

/* The machine comes first. /proc and the groups are sought under `root`, which is "" but in tests.
 */
pd_pools pd_memory_pools(const char *root);

/* The smallest of them. */
double pd_memory_limit(const char *root);

#endif
