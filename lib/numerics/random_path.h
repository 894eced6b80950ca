/* An Ornstein-Uhlenbeck process that is a function of its key and the time, and so has no state. */
#ifndef PD_NUMERICS_RANDOM_PATH_H
#define PD_NUMERICS_RANDOM_PATH_H

#include <stdint.h>

/* Times are in correlation times, and smaller than this in size. */
#define PD_LONGEST_PATH 1e15

/* Two independent processes, of mean 0 and variance 1. */
void pd_random_path(uint64_t key, double time, double value[2]);

#endif
