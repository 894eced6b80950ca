/* A pack holds one number for each of a few cells, so that work outside the kernels can treat them
 * at once. No cell's result depends on the others in its pack. */
#ifndef PD_NUMERICS_PACK_H
#define PD_NUMERICS_PACK_H

#include "numerics/sampling.h"

#include <stdint.h> /* tells the C library */

/* No pack is passed by value between files, so its calling convention does not matter. */
#pragma GCC diagnostic ignored "-Wpsabi"

enum { PD_PACK = 4 };

typedef double pd_pack __attribute__((vector_size(PD_PACK * sizeof(double)), aligned(8)));
typedef long long pd_pack_mask __attribute__((vector_size(sizeof(pd_pack)), aligned(8)));

/* Compiles a hot function for AVX2 as well, where the loader can choose. Nothing is fused or
 * reordered, so both give the same bits. */
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__) &&                            \
    !defined(__SANITIZE_THREAD__)
#define PD_PACK_CLONES __attribute__((target_clones("default", "avx2")))
#else
#define PD_PACK_CLONES
#endif

/* NOLINTNEXTLINE(bugprone-macro-parentheses): `cell` is declared here. */
#define PD_FOR_PACK(cell) _Pragma("GCC unroll 4") for (int cell = 0; cell < PD_PACK; ++cell)

enum { PD_MAX_LINES = 3 * (PD_MAX_DEGREE_3D + 4) * (PD_MAX_DEGREE_3D + 4) };

/* The lines of a tensor that a transform must visit, in order. */
typedef struct {
  int count;
  struct {
    short start;
    short stride;
    short modes;
  } line[PD_MAX_LINES];
} pd_lines;

/* A sampling, with transforms that skip the moments of too high a total degree. */
typedef struct {
  pd_sampling sampling;
  pd_lines reducing;
  pd_lines evaluating;
  int modes;               /* of degree <= k */
  int wide_modes;          /* of degree <= k + 1 */
  int wide[PD_MAX_MODES];  /* the index, among the second, of each of the first */
  int place[PD_MAX_MODES]; /* of each of the second in the tensor */
} pd_pack_sampling;

void pd_pack_sampling_build(int dimension, int degree, bool ends, pd_pack_sampling *plan);

/* As pd_sampling_reduce, but only for moments of total degree <= k. An end counts as degree 0. */
void pd_pack_reduce(const pd_pack_sampling *plan, pd_pack *tensor);

/* As pd_sampling_project and pd_sampling_evaluate. */
void pd_pack_project(const pd_pack_sampling *plan, pd_pack *samples, pd_pack *modes);
void pd_pack_evaluate(const pd_pack_sampling *plan, const pd_pack *modes, pd_pack *samples);

#endif
