/* The eigenvectors of the second difference along a line of cells, and fast transforms to and from
 * them for any number of cells. */
#ifndef PD_NUMERICS_WAVES_H
#define PD_NUMERICS_WAVES_H

#include <stdbool.h>
#include <stddef.h>

/* What lies beyond an end: the other end, the last value, or minus that. */
typedef enum { PD_END_PERIODIC, PD_END_EVEN, PD_END_ODD } pd_end;

typedef struct pd_waves pd_waves;

/* A transform of values to amplitudes or, if `inverse`, back. NULL, with a message, if there is no
 * memory; pd_free releases it. */
pd_waves *pd_waves_create(int count, pd_end lower, pd_end upper, bool inverse);

void pd_waves_transform(pd_waves *waves, double *line, ptrdiff_t stride);

/* Minus the second difference of wave j, over the wave. */
double pd_waves_eigenvalue(int count, pd_end lower, pd_end upper, int j);

#endif
