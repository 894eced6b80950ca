/* Wave j is the real part of phase * exp(i step (j + shift) (i + 1/2)) in cell i. Bluestein's
 * identity, 2ab = a^2 + b^2 - (a - b)^2, makes a sum over such terms a convolution. That takes
 * GSL's transforms of length 2^n, which allocate nothing and so cannot abort. */
#include "numerics/waves.h"

#include "core/memory.h"

#include <complex.h>
#include <gsl/gsl_fft_complex.h>
#include <math.h>

struct pd_waves {
  int count;
  size_t length;
  double complex *before;
  double complex *after;
  double complex *kernel;
  double complex work[];
};

/* The step is 2 pi over this. */
static double period_of(int count, pd_end lower) {
  return lower == PD_END_PERIODIC ? count : 2.0 * count;
}

static double shift_of(pd_end lower, pd_end upper) {
  return 0.5 * ((lower == PD_END_ODD) + (upper == PD_END_ODD));
}

double pd_waves_eigenvalue(int count, pd_end lower, pd_end upper, int j) {
  const double chord = 2 * sin(M_PI * (j + shift_of(lower, upper)) / period_of(count, lower));
  return chord * chord;
}

static double complex chirp(double x, double period) {
  return cexp(I * M_PI * fmod(x * x, 2 * period) / period);
}

pd_waves *pd_waves_create(int count, pd_end lower, pd_end upper, bool inverse) {
  size_t length = 1;
  while (length < 2 * (size_t)count - 1)
    length *= 2;
  pd_waves *const waves =
      pd_allocate(1, sizeof *waves + 2 * (length + (size_t)count) * sizeof(double complex),
                  "a Fourier transform");
  if (waves == NULL)
    return NULL;
  waves->count = count;
  waves->length = length;
  waves->kernel = waves->work + length;
  waves->before = waves->kernel + length;
  waves->after = waves->before + count;
  const double period = period_of(count, lower);
  const double shift = shift_of(lower, upper);
  const double complex phase = lower == PD_END_PERIODIC ? 1 - I : lower == PD_END_EVEN ? 1 : -I;
  for (int i = 0; i < count; ++i) {
    const bool unit = lower == PD_END_PERIODIC || i + shift == 0 || i + shift == count;
    const double complex in_cell = chirp(i + 0.5, period);
    const double complex in_wave = chirp(i + shift, period);
    waves->before[i] = inverse ? in_wave : in_cell;
    waves->after[i] = phase * (inverse ? in_cell : in_wave * (unit ? 1.0 : 2.0) / count);
  }
  for (int i = 1 - count; i < count; ++i)
    waves->kernel[i < 0 ? length - (size_t)-i : (size_t)i] =
        conj(chirp(i + (inverse ? 0.5 - shift : shift - 0.5), period));
  (void)gsl_fft_complex_radix2_forward((double *)waves->kernel, 1, length);
  return waves;
}

void pd_waves_transform(pd_waves *waves, double *line, ptrdiff_t stride) {
  for (size_t i = 0; i < waves->length; ++i)
    waves->work[i] = i < (size_t)waves->count ? line[(ptrdiff_t)i * stride] * waves->before[i] : 0;
  (void)gsl_fft_complex_radix2_forward((double *)waves->work, 1, waves->length);
  for (size_t i = 0; i < waves->length; ++i)
    waves->work[i] *= waves->kernel[i];
  (void)gsl_fft_complex_radix2_inverse((double *)waves->work, 1, waves->length);
  for (ptrdiff_t i = 0; i < waves->count; ++i)
    line[i * stride] = creal(waves->work[i] * waves->after[i]);
}
