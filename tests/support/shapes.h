/* Every supported pair of dimension and degree, numbered for Check's loop tests. */
#ifndef TEST_SHAPES_H
#define TEST_SHAPES_H

enum { SHAPES = 7 + 7 + 4 };

static inline int shape_dimension(int index) {
  return index % SHAPES / 7 + 1;
}

static inline int shape_degree(int index) {
  return index % SHAPES % 7 + 1;
}

#endif
