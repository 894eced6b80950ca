/* Prints one core's peak rate, in Gflop/s, for the instruction set given as the argument: chains of
 * multiply-adds that wait on nothing. */
#include <omp.h>
#include <stdio.h>
#include <string.h>

enum { CHAINS = 12, ROUNDS = 20000000, REPEATS = 5 };

/* Defines a function that gives the rate with `lanes` lanes, if `step` does two operations. */
#define DEFINE_PEAK(name, attributes, lanes, step)                                                 \
  attributes static double name(double seed) {                                                     \
    typedef double vec __attribute__((vector_size(8 * (lanes))));                                  \
    const vec c = seed - (vec){0};                                                                 \
    vec chain[CHAINS];                                                                             \
    for (int i = 0; i < CHAINS; ++i)                                                               \
      chain[i] = c + i;                                                                            \
    const double start = omp_get_wtime();                                                          \
    for (int round = 0; round < ROUNDS; ++round) {                                                 \
      _Pragma("GCC unroll 12") for (int i = 0; i < CHAINS; ++i) {                                  \
        const vec x = chain[i];                                                                    \
        chain[i] = (step);                                                                         \
      }                                                                                            \
    }                                                                                              \
    const double seconds = omp_get_wtime() - start;                                                \
    for (int i = 1; i < CHAINS; ++i)                                                               \
      chain[0] += chain[i];                                                                        \
    return chain[0][(lanes)-1] > 0 ? 2e-9 * (lanes)*CHAINS * ROUNDS / seconds : 0;                 \
  }

DEFINE_PEAK(baseline_peak, , 2, x *c + c)

#ifdef __x86_64__
#include <immintrin.h>
DEFINE_PEAK(avx2_peak, __attribute__((target("avx2,fma"))), 4, _mm256_fmadd_pd(x, c, c))
DEFINE_PEAK(avx512_peak, __attribute__((target("avx512f"))), 8, _mm512_fmadd_pd(x, c, c))
#endif

int main(int argc, char **argv) {
  double (*peak)(double) = baseline_peak;
#ifdef __x86_64__
  if (argc > 1 && strcmp(argv[1], "baseline") != 0)
    peak = strcmp(argv[1], "avx2") == 0 ? avx2_peak : avx512_peak;
#else
  (void)argv;
#endif
  double best = 0;
  for (int i = 0; i < REPEATS; ++i) {
    const double rate = peak(1.0 / (argc + 1));
    best = rate > best ? rate : best;
  }
  printf("%.2f\n", best);
  return 0;
}
