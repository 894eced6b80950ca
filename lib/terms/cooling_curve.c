/* The exposure is spent piece by piece. A running integral over the whole table would lose the
 * fast pieces in the round-off of the slow ones. */
#include "terms/cooling_curve.h"

#include "core/error.h"
#include "core/memory.h"

#include <math.h>
#include <stdbool.h>

static bool falls(const pd_cooling_table *table) {
  return table->temperatures[table->count - 1] < table->temperatures[0];
}

/* Of the i-th lowest temperature. */
static size_t row_of(const pd_cooling_table *table, size_t i) {
  return falls(table) ? table->count - 1 - i : i;
}

static posdiv_status check_row(const pd_cooling_table *table, size_t row) {
  const double temperature = table->temperatures[row];
  const double rate = table->rates[row];
  PD_REQUIRE(temperature > 0 && isfinite(temperature),
             "row %zu of the cooling table has the temperature %g; it must be positive and finite",
             row + 1, temperature);
  PD_REQUIRE(rate >= 0 && isfinite(rate),
             "row %zu of the cooling table has the rate %g; it must be finite and not negative",
             row + 1, rate);
  const double before = table->temperatures[row - (row > 0)];
  PD_REQUIRE(row == 0 || (falls(table) ? temperature < before : temperature > before),
             "the cooling table is not sorted: row %zu has the temperature %g, after %g; they must "
             "strictly rise or strictly fall",
             row + 1, temperature, before);
  return POSDIV_OK;
}

static posdiv_status check_table(const pd_cooling_table *table) {
  PD_REQUIRE(table->count >= 2, "the cooling table has 1 row; it needs at least 2");
  PD_REQUIRE(table->temperature_unit > 0 && isfinite(table->temperature_unit),
             "temperature_unit is %g; it must be positive and finite", table->temperature_unit);
  PD_REQUIRE(table->rate_unit > 0 && isfinite(table->rate_unit),
             "rate_unit is %g; it must be positive and finite", table->rate_unit);
  for (size_t row = 0; row < table->count; ++row)
    PD_TRY(check_row(table, row));
  const double least = table->temperatures[row_of(table, 0)];
  const double most = table->temperatures[row_of(table, table->count - 1)];
  PD_REQUIRE(table->lowest == 0 || (table->lowest >= least && table->lowest < most),
             "the cooling floor is %g; it must lie within the table, from %g to below %g",
             table->lowest, least, most);
  return POSDIV_OK;
}

/* The exposure that takes gas to the piece's start from exp(height) times that temperature. */
static double exposure_from(const pd_cooling_piece *piece, double height) {
  if (piece->pace == 0)
    return INFINITY;
  return (piece->exponent == 0 ? height : -expm1(-piece->exponent * height) / piece->exponent) /
         piece->pace;
}

/* Between the i-th lowest temperature, or the floor, and the next. */
static posdiv_status make_piece(const pd_cooling_table *table, size_t i, pd_cooling_piece *piece) {
  const size_t lower = row_of(table, i);
  const size_t upper = row_of(table, i + 1);
  const double *const temperature = table->temperatures;
  const double *const rate = table->rates;
  const double start = fmax(temperature[lower], table->lowest);
  const bool cools = rate[lower] > 0 && rate[upper] > 0;
  *piece = (pd_cooling_piece){.temperature = start / table->temperature_unit};
  if (cools) {
    const double slope =
        log(rate[upper] / rate[lower]) / log(temperature[upper] / temperature[lower]);
    piece->exponent = slope - 1;
    piece->pace = rate[lower] / table->rate_unit * pow(start / temperature[lower], slope) /
                  piece->temperature;
  }
  piece->crossing = exposure_from(piece, log(temperature[upper] / start));
  PD_REQUIRE(isnormal(piece->temperature) && isfinite(piece->exponent) && isfinite(piece->pace),
             "row %zu of the cooling table is out of range in the state's units; check "
             "temperature_unit and rate_unit",
             lower + 1);
  return POSDIV_OK;
}

posdiv_status pd_cooling_curve_create(const pd_cooling_table *table, pd_cooling_curve **curve) {
  PD_TRY(check_table(table));
  pd_cooling_curve *const made =
      pd_allocate(1, sizeof *made + table->count * sizeof *made->piece, "a cooling table");
  if (made == NULL)
    return POSDIV_ERROR_MEMORY;
  posdiv_status status = POSDIV_OK;
  for (size_t i = 0; i + 1 < table->count && status == POSDIV_OK; ++i)
    if (table->temperatures[row_of(table, i + 1)] > table->lowest)
      status = make_piece(table, i, &made->piece[made->count++]);
  if (status == POSDIV_OK)
    *curve = made;
  else
    pd_free(made);
  return status;
}

static size_t find_piece(const pd_cooling_curve *curve, double temperature, size_t hint) {
  const bool above = temperature >= curve->piece[hint].temperature;
  size_t low = above ? hint : 0;
  size_t high = above ? curve->count : hint;
  if (above && hint + 1 < high && temperature < curve->piece[hint + 1].temperature)
    return hint;
  while (high - low > 1) {
    const size_t middle = (low + high) / 2;
    *(temperature >= curve->piece[middle].temperature ? &low : &high) = middle;
  }
  return low;
}

double pd_cooling_pace(const pd_cooling_curve *curve, double temperature) {
  const pd_cooling_piece *const piece = &curve->piece[find_piece(curve, temperature, 0)];
  return piece->pace * pow(fmax(temperature / piece->temperature, 1), piece->exponent);
}

/* The logarithm of the factor by which gas cools from a height in a piece, if that went on down. */
static inline double descent(const pd_cooling_piece *piece, double height, double exposure) {
  if (piece->pace == 0)
    return 0;
  const double linear = exposure * piece->pace * exp(piece->exponent * height);
  const double bend = piece->exponent * linear;
  if (fabs(bend) < 1e-3)
    return linear * (1 - bend * (1.0 / 2 - bend * (1.0 / 3 - bend * (1.0 / 4 - bend * 0.2))));
  return bend > -1 && isfinite(bend) ? log1p(bend) / piece->exponent : INFINITY;
}

/* 1 - exp(-fall). In most steps the series is exact to round-off, and several times quicker. */
static double share_lost(double fall) {
  const double square = fall * fall;
  if (fall > 5e-3)
    return -expm1(-fall);
  return fall - square * ((1.0 / 2 - fall * (1.0 / 6)) +
                          square * (1.0 / 24 - fall * (1.0 / 120) + square * (1.0 / 720)));
}

double pd_cooling_loss(const pd_cooling_curve *curve, double temperature, double exposure,
                       size_t *hint) {
  if (!(temperature > curve->piece->temperature && exposure > 0))
    return 0;
  *hint = find_piece(curve, temperature, *hint);
  const pd_cooling_piece *piece = &curve->piece[*hint];
  const double height = log(temperature / piece->temperature);
  const double within = descent(piece, height, exposure);
  if (within <= height)
    return share_lost(within);
  double left = fmax(exposure - exposure_from(piece, height), 0);
  while (piece > curve->piece && left >= piece[-1].crossing)
    left -= (--piece)->crossing;
  double reached = piece->temperature;
  if (piece > curve->piece) {
    const double width = log(reached / piece[-1].temperature);
    reached *= exp(-fmin(descent(piece - 1, width, left), width));
  }
  return 1 - reached / temperature;
}
