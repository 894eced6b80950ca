/* 1 / k^2 is the integral of exp(-k^2 s) over s, which is a product over the axes. So is its
 * counterpart in space, a Gaussian, which an open axis cuts off at half its padded length. One
 * quadrature in s thus serves every dimension and every mix of sides, without communication.
 *
 * Each axis divides twice by the splines' gain: once for the mass, and once for the potential.
 * Lengths are in units of the least spacing. */
#include "terms/gravity_green.h"

#include <math.h>

/* The trapezoidal rule in u, where ln s = u - exp(FINEST - u) + exp(u - ln(size^2)). */
static const double STEP = 0.3;
static const double FINEST = -4;
static const double TAIL = 4.5;

/* From this s, in spacings squared, the lattice resolves a Gaussian to round-off. Below it, the
 * padding holds the Gaussian, which so needs no cut. */
static const double RESOLVED = 3.5;

/* Dividing by the gain spreads the cut over fewer points than this. */
enum { SPREAD = 96 };

typedef struct {
  const pd_gravity_level *level;
  double spacing;
  int wide; /* the length of a line that goes on beyond the cut */
  pd_fourier wide_fourier;
  double *factors;       /* for the current s; the other arrays follow it */
  double *sharpening[2]; /* on the level's line and on the wide one */
  double *line;
  double *spectrum;
  double flat;      /* of an open axis: wave 0, if the Gaussian kept its central value */
  double shortfall; /* the logarithm of wave 0 over that */
} axis_factors;

static posdiv_status begin_axis(const pd_gravity_level *level, double unit, axis_factors *axis) {
  *axis = (axis_factors){.level = level, .spacing = level->spacing / unit, .flat = 1};
  axis->wide = level->open ? pd_fourier_length(level->length + 2 * SPREAD) : level->length;
  const size_t pitch = pd_fourier_pitch(axis->wide);
  axis->factors = pd_allocate(5 * pitch, sizeof(double), "the Green's function");
  if (axis->factors == NULL)
    return POSDIV_ERROR_MEMORY;
  axis->line = axis->factors + pitch;
  axis->spectrum = axis->factors + 2 * pitch;
  axis->factors[0] = 1;
  for (size_t i = 0; i < 2 && level->axis >= 0; ++i) {
    const int length = i == 0 ? level->length : axis->wide;
    axis->sharpening[i] = axis->factors + (3 + i) * pitch;
    for (int wave = 0; wave <= length / 2; ++wave)
      axis->sharpening[i][wave] =
          pow(pd_splines_gain(level->splines.order, 2 * M_PI * wave / length), -2);
  }
  return level->open ? pd_fourier_plan(axis->wide, &axis->wide_fourier) : POSDIV_OK;
}

/* The transforms get the Gaussian less 1, so that a wide one keeps its digits. */
static void cut_gaussian(axis_factors *axis, double s) {
  const int length = axis->level->length;
  const int wide = axis->wide;
  double *const line = axis->line;
  for (int j = 0; j <= wide / 2; ++j)
    line[j] = line[(wide - j) % wide] = expm1(-0.25 * j * j / s);
  pd_fourier_forward(&axis->wide_fourier, line, axis->spectrum);
  for (int i = 0; i < wide + 2; ++i)
    axis->spectrum[i] *= axis->sharpening[1][i / 2] / wide;
  pd_fourier_backward(&axis->wide_fourier, axis->spectrum, line);
  for (int j = 1; j < length / 2; ++j)
    line[length - j] = line[j];
  pd_fourier_forward(&axis->level->fourier, line, axis->spectrum);
  for (size_t wave = 0; wave <= (size_t)length / 2; ++wave)
    axis->factors[wave] = axis->spectrum[2 * wave] * axis->flat / length;
  axis->factors[0] += axis->flat;
  axis->shortfall = log1p(axis->spectrum[0] / length);
}

static void find_factors(axis_factors *axis, double s) {
  const int length = axis->level->length;
  s /= axis->spacing * axis->spacing;
  if (axis->level->open) {
    axis->flat = length / sqrt(4 * M_PI * s);
    axis->shortfall = -log(axis->flat);
  }
  if (axis->level->open && s >= RESOLVED) {
    cut_gaussian(axis, s);
    return;
  }
  for (int wave = 0; wave <= length / 2; ++wave) {
    const double angle = 2 * M_PI * wave / length;
    axis->factors[wave] = axis->sharpening[0][wave] * exp(-angle * angle * s);
  }
}

static int count_open(const axis_factors *axes) {
  return axes[0].level->open + axes[1].level->open + axes[2].level->open;
}

/* Wave 0 sets the potential's constant. With one or two open axes its integral diverges, so the
 * Gaussian's value at the distance 0, or `size`, is taken off. */
static double mean_term(const axis_factors *axes, double s, double size) {
  const double flat = axes[0].flat * axes[1].flat * axes[2].flat;
  const double own = axes[0].shortfall + axes[1].shortfall + axes[2].shortfall;
  const int open = count_open(axes);
  const double taken = open == 3 ? -INFINITY : open == 2 ? -0.25 * size * size / s : 0;
  return flat * (own > taken ? -exp(own) * expm1(taken - own) : exp(taken) * expm1(own - taken));
}

static void add_term(const axis_factors *axes, int last, const pd_box *waves, double weight,
                     double *factors) {
  const int inner = last == 0 ? 1 : 0;
  const int outer = last == 2 ? 1 : 2;
  const size_t count = (size_t)waves->end[last];
  const double *const along = axes[last].factors;
  for (int j = waves->begin[outer]; j < waves->end[outer]; ++j)
    for (int i = waves->begin[inner]; i < waves->end[inner]; ++i, factors += count) {
      const double across = weight * axes[outer].factors[j] * axes[inner].factors[i];
#pragma omp simd
      for (size_t wave = 0; wave < count; ++wave)
        factors[wave] += across * along[wave];
    }
}

static void integrate(axis_factors *axes, int dimension, double unit, double four_pi_g,
                      const pd_box *waves, double *factors) {
  double size = 0;
  double open_volume = 1;
  double scale = -four_pi_g * unit * unit;
  for (int l = 0; l < dimension; ++l) {
    const double length = axes[l].level->length * axes[l].spacing;
    size = fmax(size, length);
    open_volume *= axes[l].level->open ? length : 1;
    scale /= axes[l].level->length;
  }
  const double widest = 2 * log(size);
  double mean = count_open(axes) == 2 ? -open_volume * log(size * unit) / (2 * M_PI) : 0;
  for (int node = 0; node < (widest - FINEST + 2 * TAIL) / STEP; ++node) {
    const double u = FINEST - TAIL + node * STEP;
    const double s = exp(u - exp(FINEST - u) + exp(u - widest));
    const double weight = STEP * s * (1 + exp(FINEST - u) + exp(u - widest));
    for (int l = 0; l < dimension; ++l)
      find_factors(&axes[l], s);
    add_term(axes, dimension - 1, waves, scale * weight, factors);
    mean += weight * mean_term(axes, s, size);
  }
  if (waves->begin[0] == 0 && waves->begin[1] == 0 && waves->begin[2] == 0)
    factors[0] = scale * mean;
}

posdiv_status pd_gravity_green(const pd_gravity_lattice *lattice, double four_pi_g,
                               const pd_box *waves, double *factors) {
  const int dimension = lattice->dimension < 3 ? lattice->dimension : 3;
  axis_factors axes[3] = {{0}};
  double unit = INFINITY;
  for (int l = 0; l < dimension; ++l)
    unit = fmin(unit, lattice->level[l].spacing);
  posdiv_status status = POSDIV_OK;
  for (int l = 0; l < 3 && status == POSDIV_OK; ++l)
    status = begin_axis(&lattice->level[l], unit, &axes[l]);
  if (status == POSDIV_OK && pd_box_count(waves) > 0)
    integrate(axes, dimension, unit, four_pi_g, waves, factors);
  for (int l = 0; l < 3; ++l) {
    pd_fourier_release(&axes[l].wide_fourier);
    pd_free(axes[l].factors);
  }
  return status;
}
