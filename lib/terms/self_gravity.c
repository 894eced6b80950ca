#include "terms/self_gravity.h"

#include "core/arithmetic.h"
#include "mesh/timers.h"
#include "terms/gravity_kick.h"
#include "terms/gravity_sides.h"

#include <math.h>

/* A step is at most this over sqrt(4 pi G rho), which is a tenth of the time of free fall. */
static const double MOST_FALL = 0.2;

typedef struct {
  const double *from;
  double *to;
  size_t doubles;
} copying;

enum { PIECE = 1 << 15 };

static void copy_piece(const void *context, size_t item, void *room) {
  (void)room;
  const copying *const job = context;
  const size_t left = job->doubles - item * PIECE;
  memcpy(job->to + item * PIECE, job->from + item * PIECE,
         (left < PIECE ? left : PIECE) * sizeof(double));
}

/* Kicks around a step h lower the squared frequency of a wave by w - (w h)^2 / 12, where w is
 * 4 pi G rho. This factor makes up for that at the mean density of a box that has one. */
static double splitting_factor(const pd_gravity_field *field, double step) {
  const pd_gravity_level *const level = field->lattice.level;
  if (level[0].open || level[1].open || level[2].open)
    return 1;
  return 1 + fmin(field->four_pi_g * field->mean_density * step * step, MOST_FALL * MOST_FALL) / 12;
}

static posdiv_status act(void *data, const pd_split_call *call) {
  pd_self_gravity *const term = data;
  pd_gravity_field *const field = &term->field;
  PD_TRY(pd_gravity_field_update(field, call->input));
  const double start = pd_clock();
  const double length = call->length * splitting_factor(field, 2 * call->length);
  for (int grid = 0; grid < 2; ++grid) {
    const copying copy = {call->input->data[grid], call->output->data[grid],
                          call->input->layout.doubles};
    if (copy.from != copy.to)
      pd_gravity_share(&field->team, (copy.doubles + PIECE - 1) / PIECE, copy_piece, &copy);
    pd_gravity_kick_grid(&field->team, &field->grid[grid],
                         &(pd_gravity_kick){term->products, field->acceleration[grid],
                                            field->drift[grid], length, call->output});
  }
  pd_charge(call->output->mesh, POSDIV_TIMER_SOURCES, start);
  return POSDIV_OK;
}

posdiv_status pd_self_gravity_lend(pd_self_gravity *term, const posdiv_state *state, double time,
                                   pd_sources *sources) {
  const size_t bytes = state->outside->count * sizeof(pd_side_pull);
  PD_TRY(pd_comm_agree(&state->mesh->comm, pd_buffer_reserve(&term->pulls, bytes, "self-gravity")));
  pd_gravity_at_sides(&term->field, state, term->pulls.data);
  sources->pulls = term->pulls.data;
  sources->pulled_until = time;
  return POSDIV_OK;
}

/* An inflow may have been set since the term was. */
static posdiv_status check(const void *term, const posdiv_state *state) {
  (void)term;
  return pd_gravity_check_mesh(state->mesh);
}

static posdiv_status foresee(void *data, const posdiv_state *state, pd_split_outlook *outlook) {
  pd_gravity_field *const field = &((pd_self_gravity *)data)->field;
  PD_TRY(pd_gravity_field_update(field, state));
  const double pace = sqrt(field->four_pi_g) * sqrt(field->largest_density);
  outlook->longest = fmin(outlook->longest, MOST_FALL / pace);
  outlook->quickening += field->quickening;
  return POSDIV_OK;
}

static void destroy(void *data) {
  pd_self_gravity *const term = data;
  pd_gravity_field_release(&term->field);
  pd_free(term->products);
  pd_buffer_release(&term->pulls);
  pd_free(term);
}

posdiv_status pd_self_gravity_create(const posdiv_mesh *mesh, int degree, double four_pi_g,
                                     void **term) {
  PD_REQUIRE(four_pi_g > 0 && isfinite(four_pi_g),
             "four_pi_g is %g; it must be finite and not negative", four_pi_g);
  PD_TRY(pd_gravity_check_mesh(mesh));
  if (!pd_fourier_available())
    return PD_FAIL(POSDIV_ERROR_UNSUPPORTED,
                   "self-gravity needs FFTW, and this libposdiv was built without it; install "
                   "libfftw3-dev, and configure --with-fftw");
  pd_self_gravity *const made = pd_allocate(1, sizeof *made, "self-gravity");
  if (made == NULL)
    return POSDIV_ERROR_MEMORY;
  const fenv_t environment = pd_enter_default_arithmetic();
  posdiv_status status = pd_gravity_field_build(mesh, degree, four_pi_g, &made->field);
  pd_leave_default_arithmetic(&environment);
  if (status == POSDIV_OK)
    status = pd_mode_products_create(mesh->dimension, degree, &made->products);
  if (status == POSDIV_OK)
    *term = made;
  else
    destroy(made);
  return status;
}

const pd_split_term pd_self_gravity_term = {
    .halved = true, .check = check, .foresee = foresee, .act = act, .destroy = destroy};
