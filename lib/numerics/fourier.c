#include "numerics/fourier.h"

#include "core/error.h"
#include "core/memory.h"

int pd_fourier_length(int least) {
  for (int length = (least + 3) / 4 * 4;; length += 4) {
    int rest = length;
    for (int factor = 2; factor <= 5; ++factor)
      while (rest % factor == 0)
        rest /= factor;
    if (rest == 1)
      return length;
  }
}

#ifdef PD_HAVE_FFTW

#include <fftw3.h>

/* Nothing is timed, so a length always gets the same plan. FFTW takes a host's timed plans only
 * for a request with their flags, and the second flag is one that hosts seldom give. */
static const unsigned FLAGS = FFTW_ESTIMATE | FFTW_CONSERVE_MEMORY;

/* FFTW aborts if it runs out of memory, so more than it needs is asked for first. */
enum { PLANNER_BYTES = 1 << 20, PLANNER_LINES = 16 };

bool pd_fourier_available(void) {
  return true;
}

/* Has later plans made for so many threads, and returns the number before. */
static int plan_for_threads(int threads) {
#ifdef PD_HAVE_FFTW_PLANNER_NTHREADS
  const int before = fftw_planner_nthreads();
  if (before != threads)
    fftw_plan_with_nthreads(threads);
  return before;
#else
  return threads;
#endif
}

/* FFTW's own lock keeps the host's threads out. It is void in FFTW's OpenMP library, which a host
 * may bring, so ours keeps at least the library's threads apart. */
static void make_plans(int length, double *line, fftw_complex *spectrum, pd_fourier *plans) {
#pragma omp critical(posdiv_fftw_planner)
  {
    fftw_make_planner_thread_safe();
    const int hosts = plan_for_threads(1);
    plans->forward = fftw_plan_dft_r2c_1d(length, line, spectrum, FLAGS);
    plans->backward = fftw_plan_dft_c2r_1d(length, spectrum, line, FLAGS);
    (void)plan_for_threads(hosts);
  }
}

posdiv_status pd_fourier_plan(int length, pd_fourier *plans) {
  const size_t pitch = pd_fourier_pitch(length);
  double *const line = pd_allocate(2 * pitch, sizeof(double), "a Fourier transform");
  void *const spare =
      pd_allocate(PLANNER_BYTES + PLANNER_LINES * pitch * sizeof(double), 1, "FFTW's planner");
  const bool enough = line != NULL && spare != NULL;
  pd_free(spare);
  if (enough)
    make_plans(length, line, (fftw_complex *)(line + pitch), plans);
  pd_free(line);
  if (enough && (plans->forward == NULL || plans->backward == NULL))
    return PD_FAIL(POSDIV_ERROR_UNSUPPORTED, "FFTW has no plan for %d points", length);
  return enough ? POSDIV_OK : POSDIV_ERROR_MEMORY;
}

void pd_fourier_release(pd_fourier *plans) {
#pragma omp critical(posdiv_fftw_planner)
  {
    if (plans->forward != NULL)
      fftw_destroy_plan(plans->forward);
    if (plans->backward != NULL)
      fftw_destroy_plan(plans->backward);
  }
  *plans = (pd_fourier){NULL, NULL};
}

void pd_fourier_forward(const pd_fourier *plans, double *line, double *spectrum) {
  fftw_execute_dft_r2c(plans->forward, line, (fftw_complex *)spectrum);
}

void pd_fourier_backward(const pd_fourier *plans, double *spectrum, double *line) {
  fftw_execute_dft_c2r(plans->backward, (fftw_complex *)spectrum, line);
}

#else

/* NOLINTBEGIN(misc-unused-parameters,readability-non-const-parameter) */
#pragma GCC diagnostic ignored "-Wunused-parameter"

bool pd_fourier_available(void) {
  return false;
}

posdiv_status pd_fourier_plan(int length, pd_fourier *plans) {
  return POSDIV_ERROR_UNSUPPORTED;
}

void pd_fourier_release(pd_fourier *plans) {}
void pd_fourier_forward(const pd_fourier *plans, double *line, double *spectrum) {}
void pd_fourier_backward(const pd_fourier *plans, double *spectrum, double *line) {}
/* NOLINTEND(misc-unused-parameters,readability-non-const-parameter) */

#endif
