/* Two meshes over one domain cut each other into pieces, each within one cell of either. */
#ifndef PD_EXCHANGE_PIECES_H
#define PD_EXCHANGE_PIECES_H

#include "state/cell.h"

/* A piece's extent along one axis. The target cell counts from 0 in its whole mesh. The matrices
 * are [mode to][mode from], with degree + 1 columns, and NULL stands for the identity. */
typedef struct {
  int target;
  bool at_end[2]; /* whether it touches the target's lower and upper face */
  double share;   /* of the source */
  const double *from_source;
  const double *to_target;
} pd_stretch;

/* The pieces of the source cells that meet a block of the target. */
typedef struct {
  int dimension;
  int degree; /* of all polynomials here */
  int modes;
  unsigned char mode_degree[PD_MAX_MODES][3];
  unsigned char mode_with[PD_MAX_MODES][3][PD_MAX_DEGREE + 2]; /* another degree along an axis */
  pd_box sources;
  pd_stretch *stretch[3];
  int *first[3]; /* the first stretch of each source cell, and the end of the last */
  double *matrices[3];
} pd_pieces;

/* Call pd_pieces_release also after a failure. */
posdiv_status pd_pieces_build(const posdiv_mesh *source, const posdiv_mesh *target, int degree,
                              pd_pieces *pieces);
void pd_pieces_release(pd_pieces *pieces);

/* The pieces of a source cell. A piece is the number of its stretch along each axis. */
pd_box pd_pieces_of(const pd_pieces *pieces, const int *cell);

/* The piece's share of its source cell, and the mean over it of each mode of that cell. */
double pd_piece_means(const pd_pieces *pieces, const int *piece, double *means);

/* In place: from a polynomial on the source cell to the same on the piece; and from that to what it
 * adds to the target cell's moments. */
void pd_piece_restrict(const pd_pieces *pieces, const int *piece, double *modes);
void pd_piece_project(const pd_pieces *pieces, const int *piece, double *modes);

/* The same for the target's lower (0) or upper (1) face, whose modes have degree 0 along `normal`.
 */
void pd_piece_project_face(const pd_pieces *pieces, const int *piece, int normal, int end,
                           const double *modes, double *moments);

#endif
