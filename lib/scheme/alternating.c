#include "scheme/alternating.h"

#include "core/error.h"
#include "kernels/launch.h"
#include "scheme/alternating_table.h"
#include "scheme/splitting.h"

#include <math.h>

/* A step crosses two cells, so the signal speeds may rise within it. It is redone past this. */
static const double MOST_EXCESS = 1.3;

/* The gas outside answers whenever this share of the step has passed. */
static const double OUTSIDE_INTERVAL = 0.15;

/* COS acts for this many times the length of the turns since it last did; in SSP-RK3 that comes to
 * 1.8. With fewer of these turns, slow shocks shed ripples. */
static const double COS_LENGTH = 2.75;
static const bool DAMPED[PD_TURNS] = {1, 0, 0, 0, 1, 1, 0, 1, 1, 0, 1, 1};

/* What a turn does to a quantity that is 0 at the step's start. */
static double after_turn(int turn, double own, double other) {
  const double *const weight = pd_turn_weights[turn];
  return (1 - weight[0] - weight[1]) * own + weight[0] * other;
}

static pd_grid grid_of(int turn) {
  return turn % 2 == 0 ? PD_DUAL : PD_PRIMAL;
}

double pd_alternating_span(void) {
  double time[2] = {0, 0};
  for (int turn = 0; turn < PD_TURNS; ++turn)
    time[turn % 2] = after_turn(turn, time[turn % 2], time[1 - turn % 2] + 1);
  return time[0];
}

double pd_alternating_tau(int degree) {
  return PD_STABILITY_MARGIN * pd_alternating_limit[degree - 1];
}

typedef struct {
  pd_attempt *step;
  posdiv_state *latest; /* a view of each grid's last values, and of the outside */
  double outside_time;
  double elapsed[2]; /* by grid */
  double unpaid[2];
  double limited;
  double undamped[2];
} turns;

/* Turns work in place, in the first register. COS writes to the second, and the two then swap. */
static posdiv_status suppress(turns *so_far, pd_grid grid, double length) {
  posdiv_stepper *const stepper = so_far->step->stepper;
  pd_report report = pd_empty_report();
  pd_suppress_on_grid(stepper->limiter[PD_COS], so_far->latest, grid, length, stepper->registers[1],
                      &report);
  pd_state_swap_grid(stepper->registers[0], stepper->registers[1], grid);
  pd_view_grid(so_far->latest, stepper->registers[0], grid);
  return pd_report_status(stepper->cdg->mesh, &report);
}

static posdiv_status update_grid(turns *so_far, int turn, pd_grid grid) {
  pd_attempt *const step = so_far->step;
  posdiv_state *const latest = so_far->latest;
  const double *const weight = pd_turn_weights[turn];
  pd_stage stage = step->stage;
  latest->time = step->start->time + so_far->elapsed[1 - grid];
  stage.input = latest;
  stage.last = turn >= PD_TURNS - 2;
  stage.base = weight[1] > 0 ? step->start : NULL;
  stage.weight = 1 - weight[1];
  stage.theta = fmin(weight[0] / stage.weight, 1);
  stage.source_time = latest->time;
  stage.first =
      turn == 0 ||
      (grid == PD_DUAL && latest->time > so_far->outside_time + OUTSIDE_INTERVAL * step->length);
  pd_report report;
  const posdiv_status status =
      pd_operator_turn(step->stepper->cdg, &stage, grid, step->result, &report);
  PD_TRY(pd_check_pace(step, status, report.pace));
  pd_view_grid(latest, step->result, grid);
  if (stage.first) {
    pd_state_adopt_outside(step->result, latest, latest->time);
    pd_view_outside(latest, step->result);
    so_far->outside_time = latest->time;
  }
  so_far->elapsed[grid] =
      after_turn(turn, so_far->elapsed[grid], so_far->elapsed[1 - grid] + stage.tau);
  so_far->unpaid[grid] =
      after_turn(turn, so_far->unpaid[grid], so_far->unpaid[1 - grid]) + report.unpaid_energy;
  so_far->limited += report.limited;
  return POSDIV_OK;
}

static posdiv_status take_turn(turns *so_far, int turn) {
  pd_attempt *const step = so_far->step;
  const posdiv_limiter *const cos = step->stepper->limiter[PD_COS];
  const pd_grid grid = grid_of(turn);
  step->stages += grid == PD_DUAL;
  PD_TRY(update_grid(so_far, turn, grid));
  so_far->undamped[grid] =
      after_turn(turn, so_far->undamped[grid], 0) + pd_turn_weights[turn][0] * step->stage.tau;
  if (cos != NULL && DAMPED[turn]) {
    PD_TRY(suppress(so_far, grid, COS_LENGTH * so_far->undamped[grid]));
    so_far->undamped[grid] = 0;
  }
  if (grid == PD_DUAL)
    return POSDIV_OK;
  so_far->latest->time = step->start->time + so_far->elapsed[grid];
  so_far->latest->record.stages += 1;
  return pd_call_hook(&step->stepper->stage_hook, so_far->latest, "stage");
}

static void record_turns(const turns *so_far, posdiv_state *result) {
  const posdiv_mesh *const mesh = result->mesh;
  double sums[2] = {so_far->limited, so_far->unpaid[0] + so_far->unpaid[1]};
  pd_comm_sum(&mesh->comm, 2, sums);
  pd_state_inherit_run(result, so_far->latest);
  result->record.cell_stages += PD_TURNS * pd_mesh_cell_count(mesh);
  result->record.limited_cells += sums[0];
  result->record.limiter_energy += 0.5 * sums[1] * pd_mesh_cell_volume(mesh);
}

posdiv_status pd_try_alternating(pd_attempt *step) {
  turns so_far = {.step = step, .latest = step->stepper->latest};
  pd_state_inherit_run(so_far.latest, step->start);
  pd_view_grid(so_far.latest, step->start, PD_PRIMAL);
  pd_view_grid(so_far.latest, step->start, PD_DUAL);
  pd_view_outside(so_far.latest, step->start);
  step->result = step->stepper->registers[0];
  step->setback = PD_BAD_AVERAGE;
  for (int turn = 0; turn < PD_TURNS; ++turn)
    PD_TRY(take_turn(&so_far, turn));
  record_turns(&so_far, step->result);
  return pd_check_speeds(step, step->result, MOST_EXCESS);
}
