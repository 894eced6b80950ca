#include "block/metric_nodes.h"

#include "numerics/quadrature.h"

#include <gsl/gsl_linalg.h>
#include <math.h>
#include <stdlib.h>

enum { POINTS = PD_METRIC_POINTS, MODES = PD_MAPPED_MODES, LINE = PD_MAPPED_LINE, ANGULAR = MODES };

typedef pd_metric_builder builder;

void pd_start_metric_builder(const posdiv_mesh *mesh, int degree, builder *job) {
  *job = (builder){.mesh = mesh, .degree = degree};
  pd_node_rule_build_radau(pd_half_nodes(mesh, degree), degree, &job->rule);
  pd_gauss(POINTS, job->point, job->weight);
  for (int i = 0; i < POINTS; ++i) {
    double here[MODES];
    double beyond[MODES];
    pd_legendre(degree, job->point[i], here, NULL);
    pd_legendre(degree, job->point[i] + 1, beyond, NULL);
    for (int l = 0; l <= degree; ++l)
      for (int n = 0; n <= l; ++n)
        job->half_shift[n][l] += (2 * n + 1) * job->weight[i] * here[n] * beyond[l];
    job->point[i] = 0.5 * (1 + job->point[i]);
  }
}

double pd_centre_of(const builder *job, pd_grid grid, int slot) {
  const int cells = job->mesh->cells[job->axis];
  const double centre = slot - (grid == PD_DUAL ? 1 : 0.5);
  return pd_mesh_periodic(job->mesh, job->axis) ? fmod(centre + cells, cells) : centre;
}

/* GSL's factors would swap rows, which a basis of bounded total degree does not allow. */
void pd_factorise_masses(int count, double (*matrix)[MODES]) {
  for (int p = 0; p < count; ++p) {
    matrix[p][p] = 1 / matrix[p][p];
    for (int l = p + 1; l < count; ++l) {
      matrix[p][l] *= matrix[p][p];
      for (int m = p + 1; m < count; ++m)
        matrix[m][l] -= matrix[m][p] * matrix[p][l];
    }
  }
  for (int l = count - 1; l > 0; --l)
    for (int m = l - 1; m >= 0; --m) {
      matrix[m][l] = -matrix[m][l];
      for (int p = m + 1; p < l; ++p)
        matrix[m][l] -= matrix[m][p] * matrix[p][l];
    }
}

double pd_mode_at_node(const builder *job, const pd_cell_metric *cell, int m, int j) {
  if (abs(j) == pd_centre_node(job))
    return cell->outermost[j > 0][m];
  return job->rule.basis[m][abs(j)] * (j < 0 && m % 2 == 1 ? -1 : 1);
}

static double folded_sum(const builder *job, const double *weights, const double *line) {
  const int middle = pd_centre_node(job);
  double sum = weights[0] * line[middle];
  for (int j = 1; j <= middle; ++j)
    sum += weights[j] * (line[middle + j] + line[middle - j]) +
           weights[middle + j] * (line[middle + j] - line[middle - j]);
  return sum;
}

double pd_give_to_target(const builder *job, const pd_cell_metric *donor, int side, int m,
                         const double *line) {
  return folded_sum(job, donor->to_target[side][m], line);
}

static void describe_factors(const builder *job, double centre, pd_cell_metric *cell) {
  const int middle = pd_centre_node(job);
  for (int i = 0; i <= 2 * middle; ++i) {
    const double node = job->rule.node[abs(i - middle)] * (i < middle ? -1 : 1);
    const pd_factors image = pd_factors_in(job, centre, node);
    const pd_factors smooth =
        cell->inwards == 0 ? image : pd_factors_at(job->mesh, job->axis, centre + 0.5 * node);
    cell->volume[i] = smooth.volume;
    /* Beyond a wall the gas is an image, and turns as its original does. */
    const bool is_image = cell->inwards * node < 0 && image.radius > 0;
    cell->bend[i] = is_image ? -image.bend * smooth.volume / image.volume : smooth.bend;
    cell->radius[i] = image.radius;
    for (int c = 0; c < 3; ++c) {
      cell->length[c][i] = smooth.length[c];
      cell->area[c][i] = smooth.area[c];
      cell->per_area[c][i] = image.area[c] == 0 ? 0 : 1 / image.area[c];
    }
  }
}

/* The tables of equal Cartesian cells. */
static void copy_rule(const builder *job, pd_cell_metric *cell) {
  const int middle = pd_centre_node(job);
  for (int m = 0; m <= job->degree; ++m) {
    const double mirrored = m % 2 == 0 ? 1 : -1;
    cell->outermost[0][m] = mirrored * job->rule.basis[m][middle];
    cell->outermost[1][m] = job->rule.basis[m][middle];
    for (int j = 0; j <= middle; ++j) {
      cell->to_target[0][m][j] = mirrored * job->rule.value[m].even[j];
      cell->to_target[1][m][j] = job->rule.value[m].even[j];
      if (j > 0) {
        cell->to_target[0][m][middle + j] = -mirrored * job->rule.value[m].odd[j];
        cell->to_target[1][m][middle + j] = job->rule.value[m].odd[j];
      }
    }
  }
}

/* What the cell's mode l, times the volume, truly gives to mode m of the target on a side.
 * In place of m = ANGULAR it is the mean times the radius. */
static void integrate_half(const builder *job, double centre, int side, double (*given)[MODES]) {
  const int direction = 2 * side - 1;
  for (int i = 0; i < POINTS; ++i) {
    const double x = direction * job->point[i];
    const pd_factors factors = pd_factors_in(job, centre, x);
    const double weight = job->weight[i] * factors.volume;
    double own[MODES];
    double target[MODES];
    pd_legendre(job->degree, x, own, NULL);
    pd_legendre(job->degree, x - direction, target, NULL);
    for (int l = 0; l <= job->degree; ++l) {
      for (int m = 0; m <= job->degree; ++m)
        given[m][l] += (m + 0.5) * weight * target[m] * own[l];
      given[ANGULAR][l] += 0.5 * weight * factors.radius * own[l];
    }
  }
}

/* Changes a half's outer nodes so that the rule gives these integrals of the modes, over 2. */
static void fit_half(const builder *job, int side, const double *integrals, pd_cell_metric *cell) {
  const int middle = pd_centre_node(job);
  const ptrdiff_t direction = 2 * side - 1;
  const double *const weight = job->rule.weight;
  double *const volume = cell->volume + middle;
  double outer = 0;
  for (int j = 1; j <= middle; ++j)
    outer += weight[j] * volume[direction * j];
  for (int j = 1; j <= middle; ++j)
    volume[direction * j] *= (2 * integrals[0] - weight[0] * volume[0]) / outer;
  for (int m = 1; m <= job->degree; ++m) {
    double rest = 2 * integrals[m];
    for (int j = 0; j < middle; ++j)
      rest -= weight[j] * volume[direction * j] * pd_mode_at_node(job, cell, m, (int)direction * j);
    cell->outermost[side][m] = rest / (weight[middle] * volume[direction * middle]);
    if (cell->inwards != 0)
      cell->outermost[1 - side][m] = cell->outermost[side][m] * (m % 2 == 0 ? 1 : -1);
  }
}

/* Changes even and odd weights as little as makes them give `exact` for the cell's
 * modes. A node on the axis has no volume, so there the highest mode may have to go without. */
static void fit_weights(const builder *job, const pd_cell_metric *cell, const double *exact,
                        double *weights) {
  const int middle = pd_centre_node(job);
  const int usable = 2 * middle + (cell->volume[middle] != 0);
  const size_t count = (size_t)(usable <= job->degree ? usable : job->degree + 1);
  double lines[MODES][LINE] = {{0}};
  double products[MODES * MODES] = {0};
  double missing[MODES];
  for (size_t l = 0; l < count; ++l) {
    for (int j = -middle; j <= middle; ++j)
      lines[l][middle + j] = pd_mode_at_node(job, cell, (int)l, j) * cell->volume[middle + j];
    missing[l] = exact[l] - folded_sum(job, weights, lines[l]);
  }
  for (size_t i = 0; i < count * count; ++i)
    for (int j = 0; j <= 2 * middle; ++j)
      products[i] += lines[i / count][j] * lines[i % count][j];
  gsl_matrix_view matrix = gsl_matrix_view_array(products, count, count);
  gsl_vector_view solution = gsl_vector_view_array(missing, count);
  size_t order[MODES];
  gsl_permutation rows = {count, order};
  int sign = 0;
  (void)gsl_linalg_LU_decomp(&matrix.matrix, &rows, &sign);
  (void)gsl_linalg_LU_svx(&matrix.matrix, &rows, &solution.vector);
  for (size_t l = 0; l < count; ++l) {
    weights[0] += missing[l] * lines[l][middle];
    for (int j = 1; j <= middle; ++j) {
      weights[j] += 0.5 * missing[l] * (lines[l][middle + j] + lines[l][middle - j]);
      weights[middle + j] += 0.5 * missing[l] * (lines[l][middle + j] - lines[l][middle - j]);
    }
  }
}

/* By the nodes alone, the error in the angular momentum would make a cold disc unstable. Without
 * `exact` the radius does not vary along the axis. */
static void describe_rotation(const builder *job, int side, const double *exact,
                              pd_cell_metric *cell) {
  const int middle = pd_centre_node(job);
  double weights[LINE] = {0};
  for (int j = 0; j <= middle; ++j) {
    const double radius = cell->radius[side == 0 ? middle - j : middle + j];
    weights[j] = radius * cell->to_target[side][0][j];
    if (j > 0)
      weights[middle + j] = radius * cell->to_target[side][0][middle + j];
  }
  if (exact != NULL)
    fit_weights(job, cell, exact, weights);
  for (int j = -middle; j <= middle; ++j)
    cell->to_angular[side][middle + j] = weights[abs(j)] + (j == 0  ? 0
                                                            : j < 0 ? -1
                                                                    : 1) *
                                                               weights[middle + abs(j)];
}

double pd_bearing_volume(const builder *job, const pd_cell_metric *cell, int node) {
  return cell->volume[node] != 0 ? cell->volume[node]
                                 : ldexp(fabs(cell->volume[pd_centre_node(job) + 1]), -100);
}

/* Fluxes along the earlier axes share the values' weights along this one. */
static void follow_volume(const builder *job, pd_cell_metric *cell) {
  const int middle = pd_centre_node(job);
  for (int j = -middle; j <= middle; ++j) {
    const double image =
        cell->volume[middle + (cell->inwards == 0 ? j : (int)cell->inwards * abs(j))];
    const double bearing = pd_bearing_volume(job, cell, middle + j);
    for (int c = 0; c < job->axis; ++c) {
      cell->area[c][middle + j] = cell->volume[middle + j];
      cell->per_area[c][middle + j] = image == 0 ? 0 : 1 / image;
    }
    cell->curvature[middle + j] = cell->bend[middle + j] / bearing;
    cell->per_radius[middle + j] = cell->area[1][middle + j] / bearing;
  }
}

void pd_describe_nodes(const builder *job, double centre, pd_cell_metric *cell) {
  describe_factors(job, centre, cell);
  copy_rule(job, cell);
  const bool plain = pd_axis_is_plain(job->mesh, job->axis);
  /* A dual cell on a reflecting side has one target. */
  const int first = cell->inwards > 0;
  const int end = cell->inwards < 0 ? 1 : 2;
  double given[2][ANGULAR + 1][MODES] = {{{0}}};
  for (int side = first; side < end && !plain; ++side) {
    integrate_half(job, centre, side, given[side]);
    fit_half(job, side, given[side][0], cell);
  }
  for (int side = first; side < end; ++side) {
    for (int m = 1; m <= job->degree && !plain; ++m)
      fit_weights(job, cell, given[side][m], cell->to_target[side][m]);
    describe_rotation(job, side, plain ? NULL : given[side][ANGULAR], cell);
  }
  follow_volume(job, cell);
}
