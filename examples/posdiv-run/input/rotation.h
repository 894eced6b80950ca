/* The [rotation] section. */
#ifndef RUN_ROTATION_H
#define RUN_ROTATION_H

#include "input/values.h"

typedef struct rotation_options {
  double omega; /* 0 without rotation */
  double shear;
  bool box;
  int azimuth;
} rotation_options;

bool rotation_read(const document *doc, const constants *known, rotation_options *rotation);

#endif
