#include "scheme/integrators.h"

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

posdiv_integrator pd_default_integrator(int dimension, int degree) {
  (void)dimension;
  (void)degree;
  return POSDIV_SSPRK3;
}

double pd_default_theta(posdiv_integrator integrator, int dimension, int degree) {
  (void)integrator;
  (void)dimension;
  (void)degree;
  return 1;
}

double pd_default_cfl(posdiv_integrator integrator, int dimension, int degree, double theta) {
  (void)dimension;
  (void)theta;
  return (integrator == POSDIV_SSPRK3 ? 1.2 : 0.5) / (degree + 1);
}
