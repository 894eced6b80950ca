/* Convex oscillation suppression, for the reference. */
#include "support/reference.h"

#include <gsl/gsl_pow_int.h>
#include <math.h>

static const double constants[2][7] = {
    [POSDIV_COS_TUNED] = {0.06, 0.00125, 2e-4, 1.2e-5, 6e-7, 3e-8, 1.4e-9},
    [POSDIV_COS_PAPER] = {0.31, 0.005, 0.00036, 2e-5, 1e-6, 5e-8, 2e-9}};

typedef struct {
  double whole;
  double kinetic;
} distance;

/* |a - b|^2 in the entropy Hessian at `mean`, over its density. */
static distance entropy_distance(double gamma, const ref_vector *mean, const ref_vector *a,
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
  const double kinetic = ref_dot(relative, relative) / (rho * internal);
  return (distance){(gamma - 1) * gsl_pow_2(step[REF_RHO] / rho) +
                        gsl_pow_2(heat / internal - step[REF_RHO] / rho) + kinetic +
                        ref_dot(step + REF_B, step + REF_B) / internal,
                    kinetic};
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
static double roughness(const ref_state *state, const ref_cell *cell, const ref_cell *neighbour,
                        const int *shift, distance *variation) {
  const int count = state->degree + 1;
  double nodes[REF_MAX_DEGREE + 1];
  double weights[REF_MAX_DEGREE + 1];
  ref_gauss(count, nodes, weights);
  const ref_vector mean = ref_average(state, cell);
  double misfit = 0;
  *variation = (distance){0, 0};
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
    const distance apart = entropy_distance(state->gamma, &mean, &there, &mean);
    misfit += weight * entropy_distance(state->gamma, &mean, &there, &foretold).whole;
    variation->whole += weight * apart.whole;
    variation->kinetic += weight * apart.kinetic;
  }
  return variation->whole < 1e-8 ? 0 : misfit / variation->whole;
}

static double within_unit(double value) {
  return fmin(fmax(value, 0), 1);
}

/* Sums over the faces, before the Mach number weighs them. */
typedef struct {
  double plain;
  double weak;
  double widening;
  double mach_squared;
  double speed;
  double outflow; /* of mass, by central differences */
  double gradient[3];
} rates;

static void add_face(const ref_state *state, const ref_cell *cell, const ref_cell *neighbour, int d,
                     const int *shift, double constant, rates *sum) {
  distance variation;
  const double rough = constant * roughness(state, cell, neighbour, shift, &variation);
  const ref_vector gas[2] = {ref_average(state, cell), ref_average(state, neighbour)};
  double flow[2];
  double wave[2];
  for (int i = 0; i < 2; ++i) {
    flow[i] = gas[i].u[REF_M + d] / gas[i].u[REF_RHO];
    wave[i] = ref_signal_speed(state->gamma, &gas[i], d) - fabs(flow[i]);
  }
  const double speed = fmax(fabs(flow[0]) + wave[0], fabs(flow[1]) + wave[1]);
  const double share = variation.kinetic / variation.whole;
  const double wavelike = within_unit(fmax(8 * share * (1 - share), variation.whole) - 0.5);
  const double approach = (flow[0] - flow[1]) * shift[d];
  sum->speed = fmax(sum->speed, speed);
  sum->outflow += shift[d] * gas[1].u[REF_M + d] / state->spacing[d];
  sum->gradient[d] += shift[d] * gas[1].u[REF_RHO] / state->spacing[d];
  sum->plain += rough * speed / state->spacing[d];
  sum->weak += rough * (wavelike * speed + (1 - wavelike) * fmax(fabs(flow[0]), fabs(flow[1]))) /
               state->spacing[d];
  if (approach > 0)
    sum->widening += 128 * speed / state->spacing[d] * rough / (rough + 0.002) /
                     (1 + gsl_pow_2(fmax(wave[0], wave[1]) / approach));
  sum->mach_squared = fmax(sum->mach_squared, gsl_pow_2(approach / fmin(wave[0], wave[1])));
}

static rates damping_rates(posdiv_cos_variant variant, const ref_state *state,
                           const ref_cell *cells, int index) {
  rates sum = {.plain = 0};
  for (int face = 0; face < 2 * state->dimension; ++face) {
    const int d = face / 2;
    int shift[3] = {0, 0, 0};
    shift[d] = face % 2 ? 1 : -1;
    const ref_cell cell = as_compared(variant, state, d, cells[index]);
    const ref_cell neighbour =
        as_compared(variant, state, d, cells[ref_neighbour(state, index, shift)]);
    add_face(state, &cell, &neighbour, d, shift, constants[variant][state->degree - 1], &sum);
  }
  return sum;
}

static ref_cell damped_as_published(const ref_state *state, double length, rates by,
                                    ref_cell cell) {
  for (int v = 0; v < REF_VARIABLES; ++v)
    for (int m = 1; m < state->modes && !ref_is_constrained(state, v); ++m)
      cell.c[v][m] *= exp(-length * by.plain);
  return cell;
}

/* Splits a mode into the field with its energy, which stays; the density moving with the average's
 * flow, which a weak jump damps three times as fast; and the rest. */
static void damp_mode(const ref_state *state, double weak, double strong, int m, ref_cell *cell) {
  const ref_vector mean = ref_average(state, cell);
  ref_vector staying = {{0}};
  ref_vector carried = {{cell->c[REF_RHO][m]}};
  for (int d = 0; d < 3; ++d) {
    const double velocity = mean.u[REF_M + d] / mean.u[REF_RHO];
    staying.u[REF_B + d] = cell->c[REF_B + d][m];
    staying.u[REF_E] += mean.u[REF_B + d] * cell->c[REF_B + d][m];
    carried.u[REF_M + d] = carried.u[REF_RHO] * velocity;
    carried.u[REF_E] += carried.u[REF_RHO] * velocity * velocity / 2;
  }
  for (int v = 0; v < REF_VARIABLES; ++v)
    cell->c[v][m] = staying.u[v] + carried.u[v] / (1 + strong + 3 * weak) +
                    (cell->c[v][m] - staying.u[v] - carried.u[v]) / (1 + strong + weak);
}

static ref_cell damped_as_tuned(const ref_state *state, double length, rates by, ref_cell cell) {
  const double share = by.mach_squared / (by.mach_squared + 0.25);
  const double shock = fabs(by.outflow) / sqrt(ref_dot(by.gradient, by.gradient));
  const double strong = 6 * share * by.plain + within_unit((by.mach_squared - 1) / 7) *
                                                   by.widening *
                                                   within_unit(2 - 8 * shock / by.speed);
  for (int m = 1; m < state->modes; ++m)
    if (ref_mode_degree(state, m) <= state->degree)
      damp_mode(state, length * (1 - share) * by.weak / gsl_pow_2(ref_mode_degree(state, m)),
                length * strong, m, &cell);
  return cell;
}

void ref_cos(posdiv_cos_variant variant, const ref_state *input, double length, ref_state *output) {
  for (int mesh = 0; mesh < 2; ++mesh)
    for (int i = 0; i < input->count; ++i)
      output->cell[mesh][i] = (variant == POSDIV_COS_TUNED ? damped_as_tuned : damped_as_published)(
          input, length, damping_rates(variant, input, input->cell[mesh], i), input->cell[mesh][i]);
}
