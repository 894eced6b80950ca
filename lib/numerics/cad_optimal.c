/* The optimal decomposition, as derived in doc/decompositions.md. X, Y, Z are the squares of the
 * coordinates, in descending order of share. */
#include "core/error.h"
#include "numerics/cad_orbits.h"

#include <gsl/gsl_errno.h>
#include <gsl/gsl_poly.h>
#include <gsl/gsl_roots.h>
#include <math.h>

/* Rows of the moment matrix: X, 1, then Y and Z. */
enum { ROW_X = 0, ROW_ONE = 1, ROW_Y = 2, MAX_ROWS = 4 };
static const int row_power[MAX_ROWS][3] = {{1, 0, 0}, {0, 0, 0}, {0, 1, 0}, {0, 0, 1}};

typedef struct {
  int rows;
  int lift;      /* the power of X that multiplies every entry: 0 for degrees 4, 5 and 1 for 6, 7 */
  double origin; /* row Y stands for Y - origin, which puts the last node at Y = origin */
  const double *share;
  double matrix[MAX_ROWS][MAX_ROWS];
} moment_problem;

double pd_cad_inner_moment(double omega, const double *share, const int *power) {
  double mean = 1;
  double faces = 0;
  for (int d = 0; d < 3; ++d) {
    mean /= 2 * power[d] + 1;
    faces += 2 * omega * share[d] * (2 * power[d] + 1);
  }
  return mean * (1 - faces);
}

double pd_cad_orbit_moment(const pd_cad_orbit *orbit, const int *power) {
  double product = orbit->weight;
  for (int d = 0; d < 3; ++d)
    for (int n = 0; n < power[d]; ++n)
      product *= orbit->square[d];
  return product;
}

/* Eliminates the moment matrix from its last row up, which leaves a node in each row but the
 * first. The result is finite, and positive exactly where the matrix is positive definite. */
static double last_pivot(double omega, void *context) {
  moment_problem *const problem = context;
  double(*const matrix)[MAX_ROWS] = problem->matrix;
  for (int i = 0; i < problem->rows; ++i)
    for (int j = 0; j <= i; ++j) {
      const int power[3] = {row_power[i][0] + row_power[j][0] + problem->lift,
                            row_power[i][1] + row_power[j][1], row_power[i][2] + row_power[j][2]};
      matrix[i][j] = pd_cad_inner_moment(omega, problem->share, power);
    }
  matrix[ROW_Y][ROW_X] -= problem->origin * matrix[ROW_ONE][ROW_X];
  matrix[ROW_Y][ROW_Y] -= problem->origin * matrix[ROW_Y][ROW_ONE];
  matrix[ROW_Y][ROW_ONE] -= problem->origin * matrix[ROW_ONE][ROW_ONE];
  matrix[ROW_Y][ROW_Y] -= problem->origin * matrix[ROW_Y][ROW_ONE];
  for (int row = problem->rows - 1; row > ROW_X; --row) {
    if (!(matrix[row][row] > 1e-12))
      return -1;
    for (int i = 0; i < row; ++i)
      for (int j = 0; j <= i; ++j)
        matrix[i][j] -= matrix[row][i] * matrix[row][j] / matrix[row][row];
  }
  return matrix[ROW_X][ROW_X];
}

/* GSL calls the host's error handler when it cannot allocate, when a value is not finite and when
 * the bracket has no sign change. So the solver lives on the stack, and the pivot is finite,
 * positive at omega = 0 and negative at 1/2, where the faces alone outweigh the cell. */
static posdiv_status find_omega(moment_problem *problem, double *omega) {
  enum { MAX_ITERATIONS = 200 };
  double storage[32];
  gsl_function pivot = {last_pivot, problem};
  gsl_root_fsolver solver = {.type = gsl_root_fsolver_brent, .state = storage};
  if (solver.type->size > sizeof storage)
    return PD_FAIL(POSDIV_ERROR_UNSUPPORTED, "this GSL's root finder needs %zu bytes, not %zu",
                   solver.type->size, sizeof storage);
  int status = gsl_root_fsolver_set(&solver, &pivot, 0, 0.5);
  for (int i = 0; i < MAX_ITERATIONS && status == GSL_SUCCESS && solver.x_lower < solver.x_upper;
       ++i) {
    const double width = solver.x_upper - solver.x_lower;
    status = gsl_root_fsolver_iterate(&solver);
    if (width < 1e-16)
      break;
  }
  *omega = gsl_root_fsolver_root(&solver);
  return POSDIV_OK;
}

static void add_eliminated_rows(moment_problem *problem, pd_cad_orbits *orbits) {
  (void)last_pivot(orbits->omega, problem);
  for (int row = ROW_ONE; row < problem->rows; ++row) {
    const double *const entry = problem->matrix[row];
    pd_cad_orbit orbit = {{entry[ROW_X] / entry[ROW_ONE], problem->origin, 0},
                          entry[ROW_ONE] * entry[ROW_ONE] / entry[row]};
    for (int d = 1; d < row; ++d)
      orbit.square[d] += entry[d + 1] / entry[ROW_ONE];
    if (problem->lift)
      orbit.weight /= orbit.square[0];
    orbits->orbit[orbits->count++] = orbit;
  }
}

/* For degrees 6 and 7, what is left lies on X = 0: the centre in 1D, and in 2D the two-point Gauss
 * rule of the remaining moments of Y. */
static void add_axis_nodes(int dimension, const double *share, pd_cad_orbits *orbits) {
  double m[4];
  for (int n = 0; n < 4; ++n) {
    const int power[3] = {0, n, 0};
    m[n] = pd_cad_inner_moment(orbits->omega, share, power);
    for (int s = 0; s < orbits->count; ++s)
      m[n] -= pd_cad_orbit_moment(&orbits->orbit[s], power);
  }
  if (dimension == 1) {
    orbits->orbit[orbits->count++] = (pd_cad_orbit){{0, 0, 0}, m[0]};
    return;
  }
  double low = NAN;
  double high = NAN;
  (void)gsl_poly_solve_quadratic(m[0] * m[2] - m[1] * m[1], m[1] * m[2] - m[0] * m[3],
                                 m[1] * m[3] - m[2] * m[2], &low, &high);
  const double high_weight = (m[1] - low * m[0]) / (high - low);
  orbits->orbit[orbits->count++] = (pd_cad_orbit){{0, low, 0}, m[0] - high_weight};
  orbits->orbit[orbits->count++] = (pd_cad_orbit){{0, high, 0}, high_weight};
}

static void add_cubic_node(int dimension, const double *share, pd_cad_orbits *orbits) {
  orbits->omega = 1 / (2 + 4 * share[0]);
  pd_cad_orbit orbit = {{0, 0, 0}, 1 - 2 * orbits->omega};
  for (int d = 1; d < dimension; ++d)
    orbit.square[d] = (share[0] - share[d]) / (3 * share[0]);
  orbits->orbit[orbits->count++] = orbit;
}

posdiv_status pd_cad_optimal(int dimension, int degree, const double *share,
                             pd_cad_orbits *orbits) {
  orbits->count = 0;
  if (degree == 1) {
    orbits->omega = 0.5;
  } else if (degree <= 3) {
    add_cubic_node(dimension, share, orbits);
  } else {
    moment_problem problem = {.rows = dimension + 1, .lift = degree >= 6, .share = share};
    /* Any origin gives the same omega. This one keeps the nodes on X = 0 inside the cell. */
    if (problem.lift && dimension == 2)
      problem.origin = (share[0] - share[1]) / 10;
    PD_TRY(find_omega(&problem, &orbits->omega));
    add_eliminated_rows(&problem, orbits);
    if (problem.lift)
      add_axis_nodes(dimension, share, orbits);
  }
  return POSDIV_OK;
}
