/* Values far apart are independent to round-off. Given two values, the one midway has a known
 * normal distribution, so halving finds the process exactly on a fine grid of times. Each point's
 * noise is a hash of its place. The path is straight between the grid's points. */
#include "numerics/random_path.h"

#include "core/hash.h"

#include <math.h>

enum { POINTS_PER_TIME = 256, WIDEST = 64 * POINTS_PER_TIME };

static double uniform(uint64_t bits) {
  return ((double)(bits >> 12U) + 0.5) * 0x1p-52;
}

/* By Box and Muller's transform. */
static void draw(uint64_t key, int64_t point, double normal[2]) {
  const double radius = sqrt(-2 * log(uniform(pd_hash(2 * (uint64_t)point, key))));
  const double angle = 2 * M_PI * uniform(pd_hash(2 * (uint64_t)point + 1, key));
  normal[0] = radius * cos(angle);
  normal[1] = radius * sin(angle);
}

void pd_random_path(uint64_t key, double time, double value[2]) {
  const double place = time * POINTS_PER_TIME;
  const int64_t point = (int64_t)floor(place);
  int64_t low = point - (point % WIDEST + WIDEST) % WIDEST;
  double ends[2][2];
  draw(key, low, ends[0]);
  draw(key, low + WIDEST, ends[1]);
  for (int half = WIDEST / 2; half > 0; half /= 2) {
    const double kept = exp(-(double)half / POINTS_PER_TIME);
    const double weight = kept / (1 + kept * kept);
    const double spread = sqrt(1 - 2 * weight * kept);
    const int above = point >= low + half;
    double noise[2];
    draw(key, low + half, noise);
    for (int i = 0; i < 2; ++i)
      ends[!above][i] = weight * (ends[0][i] + ends[1][i]) + spread * noise[i];
    low += above ? half : 0;
  }
  for (int i = 0; i < 2; ++i)
    value[i] = ends[0][i] + (place - floor(place)) * (ends[1][i] - ends[0][i]);
}
