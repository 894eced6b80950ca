/* libposdiv: positive, divergence-free central DG for ideal MHD. This header pulls in the whole
 * base API; posdiv/mpi.h adds meshes on a communicator.
 *
 * Rules that hold for every declaration:
 * - Units are any consistent set in which the magnetic pressure is |B|^2 / 2.
 * - A call that fails returns a status other than POSDIV_OK and leaves its objects as they were.
 * - Handles are reference counted, so they may be destroyed in any order. A handle, and the handles
 *   made from it, belong to one thread at a time.
 * - Arrays and strings stay the caller's. A callback's context must outlive its use.
 * - "Collective" calls must be made by every rank of a distributed mesh, and return the same
 *   status on all of them. Calls not marked so are local. */
#ifndef POSDIV_POSDIV_H
#define POSDIV_POSDIV_H

#include <posdiv/core.h>
#include <posdiv/diagnostics.h>
#include <posdiv/equilibrium.h>
#include <posdiv/exchange.h>
#include <posdiv/geometry.h>
#include <posdiv/gravity.h>
#include <posdiv/host.h>
#include <posdiv/io.h>
#include <posdiv/limiter.h>
#include <posdiv/mesh.h>
#include <posdiv/operator.h>
#include <posdiv/patches.h>
#include <posdiv/rotation.h>
#include <posdiv/scalars.h>
#include <posdiv/state.h>
#include <posdiv/stepper.h>
#include <posdiv/terms.h>

#endif
