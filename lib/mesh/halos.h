/* The messages of one halo exchange. The library's own ranks and a host's move the same ones. */
#ifndef PD_MESH_HALOS_H
#define PD_MESH_HALOS_H

#include <posdiv/patches.h>

typedef struct {
  int patch;
  posdiv_side side;
  int cell[3]; /* of the neighbour */
  int peer;    /* its rank, where the library splits the mesh */
  size_t doubles;
  double *outgoing;
  double *incoming;
} pd_message;

struct posdiv_halos {
  int count;
  pd_message *messages;
};

#endif
