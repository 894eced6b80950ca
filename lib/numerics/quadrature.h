/* Legendre polynomials and quadrature rules on [-1, 1]. Weights sum to 1, so rules give means. */
#ifndef PD_NUMERICS_QUADRATURE_H
#define PD_NUMERICS_QUADRATURE_H

enum { PD_MAX_POINTS = 20 };

/* P_0 .. P_degree at x, with P(1) = 1; and their derivatives, unless `slopes` is NULL. */
void pd_legendre(int degree, double x, double *values, double *slopes);

/* Gauss rule of 1 to PD_MAX_POINTS points, ascending and exactly symmetric. */
void pd_gauss(int count, double *nodes, double *weights);

/* Gauss-Radau rule of 2 to 8 points, ascending from nodes[0] = -1. */
void pd_radau(int count, double *nodes, double *weights);

#endif
