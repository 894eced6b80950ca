/* Ideal MHD with an ideal gas, for the reference. */
#include "support/reference.h"

#include <math.h>

double ref_dot(const double *a, const double *b) {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

double ref_internal_energy(const ref_vector *state) {
  const double *const m = state->u + REF_M;
  const double *const b = state->u + REF_B;
  return state->u[REF_E] - (ref_dot(m, m) / state->u[REF_RHO] + ref_dot(b, b)) / 2;
}

bool ref_is_admissible(const ref_vector *state) {
  return state->u[REF_RHO] > 0 && ref_internal_energy(state) > 0 && isfinite(state->u[REF_E]);
}

ref_vector ref_flux(double gamma, const ref_vector *state, int axis) {
  const double *const m = state->u + REF_M;
  const double *const b = state->u + REF_B;
  const double rho = state->u[REF_RHO];
  const double u[3] = {m[0] / rho, m[1] / rho, m[2] / rho};
  const double total_pressure = (gamma - 1) * ref_internal_energy(state) + ref_dot(b, b) / 2;
  ref_vector flux = {{m[axis]}};
  for (int d = 0; d < 3; ++d) {
    flux.u[REF_M + d] = m[axis] * u[d] - b[axis] * b[d] + (d == axis ? total_pressure : 0);
    flux.u[REF_B + d] = u[axis] * b[d] - b[axis] * u[d];
  }
  flux.u[REF_E] = u[axis] * (state->u[REF_E] + total_pressure) - b[axis] * ref_dot(u, b);
  return flux;
}

static double velocity(const ref_vector *state, int axis) {
  return state->u[REF_M + axis] / state->u[REF_RHO];
}

/* The fast speed when the square of the sound speed is `factor` times e. */
static double fast_speed(double factor, const ref_vector *state, int axis) {
  const double rho = state->u[REF_RHO];
  const double *const b = state->u + REF_B;
  const double sound = factor * fmax(ref_internal_energy(state), 0) / rho;
  const double sum = sound + ref_dot(b, b) / rho;
  return sqrt((sum + sqrt(fmax(sum * sum - 4 * sound * b[axis] * b[axis] / rho, 0))) / 2);
}

double ref_signal_speed(double gamma, const ref_vector *state, int axis) {
  return fabs(velocity(state, axis)) + fast_speed(gamma * (gamma - 1), state, axis);
}

/* The alpha of the paper's flux lemma, whose sound speed is p / (rho sqrt(2 e)). */
double ref_theorem_speed(double gamma, const ref_vector *a, const ref_vector *b, int axis) {
  const double fast_a = fast_speed((gamma - 1) * (gamma - 1) / 2, a, axis);
  const double fast_b = fast_speed((gamma - 1) * (gamma - 1) / 2, b, axis);
  const double root_a = sqrt(a->u[REF_RHO]);
  const double root_b = sqrt(b->u[REF_RHO]);
  const double between =
      (root_a * velocity(a, axis) + root_b * velocity(b, axis)) / (root_a + root_b);
  double jump[3];
  for (int d = 0; d < 3; ++d)
    jump[d] = a->u[REF_B + d] - b->u[REF_B + d];
  return fmax(fmax(fabs(velocity(a, axis)) + fast_a, fabs(velocity(b, axis)) + fast_b),
              fabs(between) + fmax(fast_a, fast_b)) +
         sqrt(ref_dot(jump, jump)) / (root_a + root_b);
}
