/* A raster in a file of the driver's own, so that its picture can be drawn again on other scales.
 */
#ifndef RUN_RASTER_FILE_H
#define RUN_RASTER_FILE_H

#include "picture/raster.h"

bool raster_save(const raster *picture, const char *dir, const char *name);

/* Fills a raster from raster_of, which must be freed in any case. If the file is missing or
 * damaged, it returns false and records no failure. */
bool raster_load(raster *picture, const char *dir, const char *name);

#endif
