/* The Fourier transform of one real line, by FFTW. Every line of a length takes the same
 * arithmetic, whichever thread or rank has it. */
#ifndef PD_NUMERICS_FOURIER_H
#define PD_NUMERICS_FOURIER_H

#include <posdiv/core.h>

#include <stdbool.h>

typedef struct {
  void *forward;
  void *backward;
} pd_fourier;

/* Whether this build has FFTW. If not, nothing else here may be called. */
bool pd_fourier_available(void);

/* The least length from `least` on that is quick to transform. It is even. */
int pd_fourier_length(int least);

/* The doubles to keep for a line or its spectrum, so that the next is aligned too. */
static inline size_t pd_fourier_pitch(int length) {
  return ((size_t)length + 2) / 16 * 16 + 24;
}

/* The length is even. The plans start as zeros, and must be released even after a failure. */
posdiv_status pd_fourier_plan(int length, pd_fourier *plans);
void pd_fourier_release(pd_fourier *plans);

/* A spectrum holds the real and imaginary part of waves 0 to length / 2. Both arrays are aligned as
 * by pd_allocate. There and back multiplies by the length, and the way back spoils the spectrum. */
void pd_fourier_forward(const pd_fourier *plans, double *line, double *spectrum);
void pd_fourier_backward(const pd_fourier *plans, double *spectrum, double *line);

#endif
