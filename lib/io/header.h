/* All that a checkpoint says about a state, apart from its coefficients. */
#ifndef PD_IO_HEADER_H
#define PD_IO_HEADER_H

#include "io/h5.h"
#include "state/state.h"

/* The coefficients of a mapped mesh mean something else, so an older release must refuse them. */
enum { PD_CHECKPOINT_FORMAT = 1, PD_MAPPED_CHECKPOINT_FORMAT = 2 };

typedef struct {
  int format;
  int coordinates;
  int dimension;
  int cells[3];
  double lower[3];
  double upper[3];
  int boundaries[6];
  pd_rotation box; /* all 0 without shearing sides */
  int degree;
  int ideal_gas;
  double gamma;
  double sound_squared; /* of an isothermal gas, or 0 */
  double time;
  pd_record record;
  int scalars;
  char scalar_names[POSDIV_MAX_SCALARS][PD_SCALAR_NAME_SIZE];
  pd_ranges ranges;
} pd_header;

pd_header pd_header_of(const posdiv_state *state);
void pd_header_write(pd_h5 *file, const pd_header *header);

/* Refuses a newer format, and values that no state can have. */
posdiv_status pd_header_read(pd_h5 *file, pd_header *header);

/* Gives the state the file's gas, time and run record, or fails, naming what does not match. */
posdiv_status pd_header_apply(const pd_header *header, const char *path, posdiv_state *state);

#endif
