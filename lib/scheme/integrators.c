#include "scheme/integrators.h"

#include "scheme/stability_table.h"

#include <math.h>

const pd_integrator *pd_integrator_of(posdiv_integrator integrator) {
  static const pd_integrator integrators[] = {
      [POSDIV_EULER] = {1, 1, {1}, 0, 0, 0},
      [POSDIV_SSPRK2] = {2, 1, {1, 0.5}, 0, 0, 0},
      [POSDIV_SSPRK3] = {3, 1, {1, 0.25, 2.0 / 3}, 0, 0, 0},
      [POSDIV_SSPRK43] = {4, 2, {1, 1, 1.0 / 3, 1}, 0, 0, 0},
      [POSDIV_SSPRK104] = {10, 6, {1, 1, 1, 1, 1, 1, 1, 1, 1, 0.6}, 5, 0.9, 0.4},
  };
  return &integrators[integrator];
}

/* SSP-RK3 goes furthest per stage, but from degree 3 on its time error would dominate. */
posdiv_integrator pd_default_integrator(int degree) {
  return degree < 3 ? POSDIV_SSPRK3 : POSDIV_SSPRK104;
}

/* 0.25 has little dissipation, and a stable step within 15 % of the longest. At degree 2 it leaves
 * a slow instability in 2D and 3D, which doc/stability.md describes, and ripples behind shocks. */
double pd_default_theta(int degree) {
  return degree == 2 ? 0.5 : 0.25;
}

double pd_default_cfl(posdiv_integrator integrator, int dimension, int degree, double theta) {
  const double *const limit = pd_stable_cfl[integrator - POSDIV_EULER][dimension - 1][degree - 1];
  int above = 0;
  while (pd_stability_theta[above] < theta)
    ++above;
  /* Shrinking the stage and theta together keeps tau, and so stays stable. */
  if (above == 0)
    return PD_STABILITY_MARGIN * limit[0] * theta / pd_stability_theta[0];
  return PD_STABILITY_MARGIN *
         (pd_stability_theta[above] == theta ? limit[above] : fmin(limit[above - 1], limit[above]));
}

double pd_longest_stable(posdiv_integrator integrator, int dimension, int degree, double tau) {
  double longest = 0;
  for (int i = 0; i < PD_STABILITY_THETAS; ++i) {
    const double theta = pd_stability_theta[i];
    longest =
        fmax(longest, fmin(theta * tau, pd_default_cfl(integrator, dimension, degree, theta)));
  }
  return longest;
}
