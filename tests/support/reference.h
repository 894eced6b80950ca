/* A plain, slow version of the scheme on a periodic mesh, which the kernels are tested against. It
 * works point by point, as the paper is written, and shares no code with them. */
#ifndef TEST_REFERENCE_H
#define TEST_REFERENCE_H

#include <posdiv/posdiv.h>
#include <stdbool.h>

enum { REF_MAX_MODES = 56, REF_MAX_DEGREE = 8 };
enum { REF_RHO = 0, REF_M = 1, REF_B = 4, REF_E = 7, REF_VARIABLES = 8 };

typedef struct {
  double u[REF_VARIABLES];
} ref_vector;

typedef struct {
  double c[REF_VARIABLES][REF_MAX_MODES]; /* Legendre coefficients */
  double auxiliary[3];                    /* Q*, for the directions of the mesh */
} ref_cell;

/* cell[0] is the primal mesh. Cell i of the dual mesh, cell[1], is centred on the lower corner of
 * primal cell i. */
typedef struct {
  int dimension;
  int degree;
  int cells[3]; /* 1 past the dimension */
  int count;
  double spacing[3];
  double gamma;
  int modes; /* all those up to degree + 1, the mean first */
  int mode[REF_MAX_MODES][3];
  ref_cell *cell[2];
} ref_state;

/* Moments of the field on the lower and upper faces, at the modes of degree 0 along the normal. */
typedef struct {
  double moment[3][2][REF_MAX_MODES];
} ref_faces;

/* reference_state.c */
ref_state ref_create(int dimension, int degree, const int *cells, const double *spacing,
                     double gamma);
ref_state ref_clone(const ref_state *state);
void ref_destroy(ref_state *state);
int ref_neighbour(const ref_state *state, int index, const int *shift);
int ref_mode_degree(const ref_state *state, int mode);
int ref_mode_with(const ref_state *state, int mode, int axis, int degree);
int ref_find_mode(const ref_state *state, const int *degrees);
bool ref_is_constrained(const ref_state *state, int variable);
void ref_gauss(int count, double *nodes, double *weights);
void ref_legendre(int degree, double x, double *values, double *slopes);
ref_vector ref_value(const ref_state *state, const ref_cell *cell, const double *x);
ref_vector ref_average(const ref_state *state, const ref_cell *cell);

/* reference_physics.c */
double ref_dot(const double *a, const double *b);
double ref_internal_energy(const ref_vector *state);
bool ref_is_admissible(const ref_vector *state);
ref_vector ref_flux(double gamma, const ref_vector *state, int axis);
double ref_signal_speed(double gamma, const ref_vector *state, int axis);
double ref_theorem_speed(double gamma, const ref_vector *a, const ref_vector *b, int axis);

/* reference_field.c */
ref_faces ref_faces_of(const ref_state *state, const ref_cell *cell);
/* One mode of the divergence. */
double ref_divergence(const ref_state *state, const ref_cell *cell, int mode);
/* Completes the constrained field from its faces and its modes up to degree - 2. */
void ref_reconstruct(const ref_state *state, const ref_faces *faces, ref_cell *cell);

/* reference_stage.c */
typedef struct {
  posdiv_cad cad;
  bool limiting;
  bool repaying;
  double length;
  double theta;
} ref_stage;

/* Returns the number of cells in which the limiter acted. */
int ref_euler_stage(const ref_stage *stage, const ref_state *input, ref_state *output);
double ref_theorem_step(const ref_stage *stage, const ref_state *state);

/* reference_cos.c */
void ref_cos(posdiv_cos_variant variant, const ref_state *input, double length, ref_state *output);

#endif
