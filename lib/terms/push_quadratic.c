#include "terms/push_quadratic.h"

enum { DEGREE = 2, MOST_MODES = PD_MODE_COUNT(3, DEGREE) };

/* By dimension and mode, along each axis. */
static const int DEGREES[3][MOST_MODES][3] = {{{0}, {1}, {2}},
                                              {{0, 0}, {0, 1}, {0, 2}, {1, 0}, {1, 1}, {2, 0}},
                                              {{0, 0, 0},
                                               {0, 0, 1},
                                               {0, 0, 2},
                                               {0, 1, 0},
                                               {0, 1, 1},
                                               {0, 2, 0},
                                               {1, 0, 0},
                                               {1, 0, 1},
                                               {1, 1, 0},
                                               {2, 0, 0}}};

/* Mode c of P_a P_b, as [a][b][c]. */
static const double LINE_WEIGHT[3][3][3] = {{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}},
                                            {{0, 1, 0}, {1.0 / 3, 0, 2.0 / 3}, {0, 2.0 / 5, 0}},
                                            {{0, 0, 1}, {0, 2.0 / 5, 0}, {1.0 / 5, 0, 2.0 / 7}}};

/* As in a pd_mode_products, with the weight 0 for a term that it lacks. */
PD_INLINE pd_product_term term_of(int dimension, int product, int mode, int varying) {
  const int *const a = DEGREES[dimension - 1][mode];
  const int *const b = DEGREES[dimension - 1][varying];
  const int *const c = DEGREES[dimension - 1][product];
  const bool kept = product == 0 || a[0] + a[1] + a[2] + b[0] + b[1] + b[2] <= DEGREE;
  return (pd_product_term){mode, varying,
                           kept * LINE_WEIGHT[a[0]][b[0]][c[0]] * LINE_WEIGHT[a[1]][b[1]][c[1]] *
                               LINE_WEIGHT[a[2]][b[2]][c[2]]};
}

/* NOLINTBEGIN(bugprone-macro-parentheses): the last arguments are declared here. */
#define MODES(shape) pd_mode_count((shape).dimension, DEGREE)
#define NORM(shape, mode) term_of((shape).dimension, 0, mode, mode).weight
#define FOR_MODES(shape, first, mode)                                                              \
  _Pragma("GCC unroll 10") for (int mode = first, mode##_end = MODES(shape); mode < mode##_end;    \
                                ++mode)
#define FOR_TERMS(shape, mode, each)                                                               \
  FOR_MODES (shape, 0, own)                                                                        \
    FOR_MODES (shape, 1, other)                                                                    \
      for (const pd_product_term found = term_of((shape).dimension, mode, own, other),             \
                                 *each = &found;                                                   \
           each != NULL && found.weight != 0; each = NULL)
/* NOLINTEND(bugprone-macro-parentheses) */

typedef pd_quadratic_push cell_push;
typedef pd_pack cell_values;
typedef pd_pack_mask cell_mask;
typedef pd_quadratic_sums cell_sums;

/* As pd_pair_sum_add. */
PD_INLINE void add_to_sum(cell_sums *sums, int mean, cell_values term) {
#pragma GCC unroll 2
  for (int i = 0; i < 2; ++i) {
    const pd_pack before = sums->leading[mean][i];
    const pd_pack after = before + term;
    const pd_pack taken = after - before;
    sums->leading[mean][i] = after;
    term = (before - (after - taken)) + (term - taken);
  }
  const pd_pack_mask bits = (pd_pack_mask)term;
  const pd_pair_mask left = (pd_pair_mask){bits[0], bits[1]} | (pd_pair_mask){bits[2], bits[3]};
  if (__builtin_expect(left[0] | left[1], 0))
    PD_FOR_PACK (cell)
      pd_exact_add(&sums->rest[mean].rest, term[cell]);
}

#include "terms/push_cells.h"

void pd_quadratic_prepare(const pd_push *model, int dimension, pd_quadratic_push *push) {
  push->dimension = dimension;
  push->lanes = model->lanes;
  push->energy_at = model->energy_at;
  memcpy(push->field_at, model->field_at, sizeof push->field_at);
}

void pd_quadratic_finish(const pd_quadratic_sums *sums) {
  for (int i = 0; i < 2 * PD_PUSH_MEANS; ++i) {
    const pd_pack part = sums->leading[i / 2][i % 2];
    pd_pair_sum_add(&sums->rest[i / 2], (pd_pair){part[0], part[1]});
    pd_pair_sum_add(&sums->rest[i / 2], (pd_pair){part[2], part[3]});
  }
}

PD_PACK_CLONES void pd_quadratic_measure(const pd_quadratic_push *push, pd_quadratic_sums *sums) {
  if (push->dimension == 1)
    measure((push_shape){3, 1, NULL}, push, sums);
  else if (push->dimension == 2)
    measure((push_shape){2, 2, NULL}, push, sums);
  else
    measure((push_shape){3, 3, NULL}, push, sums);
}

PD_PACK_CLONES void pd_quadratic_apply(const pd_quadratic_push *push, double strength,
                                       const double *drift) {
  if (push->dimension == 1)
    apply((push_shape){3, 1, NULL}, push, strength, drift);
  else if (push->dimension == 2)
    apply((push_shape){2, 2, NULL}, push, strength, drift);
  else
    apply((push_shape){3, 3, NULL}, push, strength, drift);
}
