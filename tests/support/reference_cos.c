/* Convex oscillation suppression, for the reference. */
#include "support/reference.h"

#include <gsl/gsl_pow_int.h>
#include <math.h>

static const double constants[2][7] = {
    [POSDIV_COS_TUNED] = {0.06, 0.00125, 1e-4, 6e-6, 3e-7, 1.5e-8, 7e-10},
    [POSDIV_COS_PAPER] = {0.31, 0.005, 0.00036, 2e-5, 1e-6, 5e-8, 2e-9}};

/* |a - b|^2 in the entropy Hessian at `mean`, over its density. */
static double entropy_distance(double gamma, const ref_vector *mean, const ref_vector *a,
                               const ref_vector *b) {
  const double rho = mean->u[REF_RHO];
  const double internal = ref_internal_energy(mean);
  double step[REF_VARIABLES];
  for (int v = 0; v < REF_VARIABLES; ++v)
    step[v] = a->u[v] - b->u[v];
  double u[3];
  double relative[3];
  for (int d = 0; d < 3; ++d) {
    u[d] = mean->u[REF_M + d] / rho;
    relative[d] = step[REF_M + d] - u[d] * step[REF_RHO];
  }
  const double heat = step[REF_E] - ref_dot(u, step + REF_M) + ref_dot(u, u) * step[REF_RHO] / 2 -
                      ref_dot(mean->u + REF_B, step + REF_B);
  return (gamma - 1) * gsl_pow_2(step[REF_RHO] / rho) +
         gsl_pow_2(heat / internal - step[REF_RHO] / rho) +
         (ref_dot(relative, relative) / rho + ref_dot(step + REF_B, step + REF_B)) / internal;
}

/* The comparison leaves out the field's modes above the degree. The tuned variant also takes the
 * mean across the axis. */
static ref_cell as_compared(posdiv_cos_variant variant, const ref_state *state, int axis,
                            ref_cell cell) {
  for (int m = 0; m < state->modes; ++m) {
    const int degree = ref_mode_degree(state, m);
    if (degree > state->degree || (variant == POSDIV_COS_TUNED && state->mode[m][axis] < degree))
      for (int v = 0; v < REF_VARIABLES; ++v)
        cell.c[v][m] = 0;
  }
  return cell;
}

/* How ill the cell's polynomial, extended by `shift` cells, foretells its neighbour's. */
static double roughness(posdiv_cos_variant variant, const ref_state *state, const ref_cell *cell,
                        const ref_cell *neighbour, const int *shift) {
  const int count = state->degree + 1;
  double nodes[REF_MAX_DEGREE + 1];
  double weights[REF_MAX_DEGREE + 1];
  ref_gauss(count, nodes, weights);
  const ref_vector mean = ref_average(state, cell);
  double misfit = 0;
  double variation = 0;
  for (int point = 0; point < (int)gsl_pow_int(count, state->dimension); ++point) {
    double x[3] = {0, 0, 0};
    double beyond[3] = {0, 0, 0};
    double weight = 1;
    for (int d = 0, rest = point; d < state->dimension; ++d, rest /= count) {
      x[d] = nodes[rest % count];
      beyond[d] = x[d] + 2 * shift[d];
      weight *= weights[rest % count];
    }
    const ref_vector there = ref_value(state, neighbour, x);
    const ref_vector foretold = ref_value(state, cell, beyond);
    misfit += weight * entropy_distance(state->gamma, &mean, &there, &foretold);
    variation += weight * entropy_distance(state->gamma, &mean, &there, &mean);
  }
  const double boost = variant == POSDIV_COS_TUNED ? 1 + 29 * variation / (100 + variation) : 1;
  return variation < 1e-8 ? 0 : boost * misfit / variation;
}

static double damping_rate(posdiv_cos_variant variant, const ref_state *state,
                           const ref_cell *cells, int index) {
  double rate = 0;
  for (int face = 0; face < 2 * state->dimension; ++face) {
    const int d = face / 2;
    int shift[3] = {0, 0, 0};
    shift[d] = face % 2 ? 1 : -1;
    const ref_cell cell = as_compared(variant, state, d, cells[index]);
    const ref_cell neighbour =
        as_compared(variant, state, d, cells[ref_neighbour(state, index, shift)]);
    const ref_vector here = ref_average(state, &cell);
    const ref_vector there = ref_average(state, &neighbour);
    const double speed =
        fmax(ref_signal_speed(state->gamma, &here, d), ref_signal_speed(state->gamma, &there, d));
    rate += speed * roughness(variant, state, &cell, &neighbour, shift) / state->spacing[d];
  }
  return rate;
}

static ref_cell damped_as_published(const ref_state *state, double exponent, ref_cell cell) {
  for (int v = 0; v < REF_VARIABLES; ++v)
    for (int m = 1; m < state->modes && !ref_is_constrained(state, v); ++m)
      cell.c[v][m] *= exp(-exponent);
  return cell;
}

/* Splits a mode into the constrained field with its energy, which stays; the density moving with
 * the average's flow, which is damped four times as fast; and the rest. */
static void damp_mode(const ref_state *state, double exponent, int m, ref_cell *cell) {
  const ref_vector mean = ref_average(state, cell);
  ref_vector staying = {{0}};
  ref_vector carried = {{cell->c[REF_RHO][m]}};
  for (int d = 0; d < 3; ++d) {
    const double velocity = mean.u[REF_M + d] / mean.u[REF_RHO];
    carried.u[REF_M + d] = carried.u[REF_RHO] * velocity;
    carried.u[REF_E] += carried.u[REF_RHO] * velocity * velocity / 2;
    staying.u[REF_B + d] = d < state->dimension ? cell->c[REF_B + d][m] : 0;
  }
  staying.u[REF_E] = ref_dot(mean.u + REF_B, staying.u + REF_B);
  for (int v = 0; v < REF_VARIABLES; ++v)
    cell->c[v][m] = staying.u[v] + carried.u[v] / (1 + 4 * exponent) +
                    (cell->c[v][m] - staying.u[v] - carried.u[v]) / (1 + exponent);
}

static ref_cell damped_by_degree(const ref_state *state, double exponent, ref_cell cell) {
  for (int m = 1; m < state->modes; ++m)
    if (ref_mode_degree(state, m) <= state->degree)
      damp_mode(state, exponent / gsl_pow_2(ref_mode_degree(state, m)), m, &cell);
  return cell;
}

void ref_cos(posdiv_cos_variant variant, const ref_state *input, double length, ref_state *output) {
  const double constant = constants[variant][input->degree - 1];
  for (int mesh = 0; mesh < 2; ++mesh)
    for (int i = 0; i < input->count; ++i) {
      const double rate = constant * damping_rate(variant, input, input->cell[mesh], i);
      output->cell[mesh][i] =
          (variant == POSDIV_COS_TUNED ? damped_by_degree : damped_as_published)(
              input, length * rate, input->cell[mesh][i]);
    }
}
