/* A thin layer over HDF5. A file keeps its first failure, and later calls on it do no harm, so a
 * run of calls needs one check at its end. */
#ifndef PD_IO_H5_H
#define PD_IO_H5_H

#include <posdiv/core.h>

#include <hdf5.h>
#include <stdbool.h>

typedef struct {
  hid_t id;
  const char *path; /* for messages */
  bool writing;
  posdiv_status status;
  bool unsealed;   /* of a checkpoint whose head nothing else vouches for */
  uint64_t digest; /* of the numbers in the attributes since it was last set to 0 */
} pd_h5;

typedef enum { PD_H5_DOUBLE, PD_H5_INT, PD_H5_UINT64 } pd_h5_type;

/* Extents, slowest first. Rank 0 is a scalar. */
typedef struct {
  int rank;
  hsize_t extent[4];
} pd_h5_shape;

#define PD_H5_SCALAR ((pd_h5_shape){0, {0}})
#define PD_H5_LIST(count) ((pd_h5_shape){1, {(hsize_t)(count)}})
#define PD_H5_TABLE(rows, columns) ((pd_h5_shape){2, {(hsize_t)(rows), (hsize_t)(columns)}})

/* Runs `work` with HDF5 silenced, and with no other thread of this library inside HDF5. Every use
 * of HDF5 goes through here. It may not be nested. */
posdiv_status pd_h5_exclusive(posdiv_status (*work)(void *context), void *context);

/* Passes on the result of an HDF5 call, and records a negative one as a failure at `object`. */
hid_t pd_h5_check(pd_h5 *file, hid_t result, const char *object);

/* Settings for reading any of our files. The caller closes them. */
hid_t pd_h5_access(pd_h5 *file);

size_t pd_h5_count(pd_h5_shape shape);

/* Objects are named by their paths. */
void pd_h5_make_group(pd_h5 *file, const char *name);

/* With `values` NULL, the dataset takes no room yet. */
void pd_h5_make_dataset(pd_h5 *file, const char *name, pd_h5_type type, pd_h5_shape shape,
                        const void *values);
void pd_h5_make_text(pd_h5 *file, const char *name, const char *text);

/* Writes an attribute or, from a file that is being read, reads one of that shape. */
void pd_h5_attribute(pd_h5 *file, const char *object, const char *name, pd_h5_type type,
                     pd_h5_shape shape, void *values);
void pd_h5_text_attribute(pd_h5 *file, const char *object, const char *name, const char *text);

/* Writes the digest as the attribute `checksum` of an object. In an unsealed file that has that
 * attribute, it fails unless the two agree. */
void pd_h5_vouch(pd_h5 *file, const char *object);

/* Opens a dataset that must have this shape. The caller closes it. */
hid_t pd_h5_open_dataset(pd_h5 *file, const char *name, pd_h5_shape shape);

/* Writes or reads the packed doubles of the part of a dataset that begins at `start`. */
void pd_h5_transfer(pd_h5 *file, hid_t dataset, const hsize_t *start, pd_h5_shape part,
                    double *values);

#endif
