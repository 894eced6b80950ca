#include "terms/shear_flow.h"

#include "block/boost.h"
#include "mesh/timers.h"
#include "state/shearing.h"

#include <math.h>

/* Of a point `offset` cells above the centre of a slot. */
static double place_of(const pd_layout *layout, pd_grid grid, int slot, double offset) {
  return pd_mesh_coordinate(layout->mesh, 0, layout->first[0] + slot - 1,
                            offset - (grid == PD_DUAL ? 0.5 : 0));
}

typedef struct {
  const posdiv_state *part;
  pd_grid grid;
  double rate;
  pd_boost boost;
} frame_change;

static void boost_slot(const void *context, const int *slot) {
  const frame_change *const job = context;
  const pd_layout *const layout = &job->part->layout;
  pd_boost_cell(&job->boost, job->rate * place_of(layout, job->grid, slot[0], 0),
                0.5 * job->rate * layout->mesh->spacing[0],
                pd_state_at(job->part, job->grid, slot, 0));
}

void pd_change_frame(const posdiv_state *input, posdiv_state *output) {
  posdiv_mesh *const mesh = input->mesh;
  const double start = pd_clock();
  (void)posdiv_state_copy(output, input);
  frame_change job = {.rate = (input->frame.comoving ? 1 : -1) * pd_shear_rate(mesh)};
  for (int i = 0; i < 2 * mesh->block_count; ++i) {
    job.part = pd_part(output, i / 2);
    job.grid = (pd_grid)(i % 2);
    const pd_box cells = pd_cell_box(&job.part->layout, job.grid);
    pd_boost_prepare(&job.part->layout, &input->gas, mesh->rotation.azimuth, &job.boost);
    pd_visit_box(mesh, &cells, boost_slot, &job);
  }
  output->frame = (pd_frame){!input->frame.comoving, input->time};
  output->surveyed = false;
  pd_charge(mesh, POSDIV_TIMER_SOURCES, start);
}

typedef struct {
  pd_block_grid from;
  pd_block_grid to;
  pd_box slots;
  double *added; /* by the limiter, summed over the cells */
} block_slide;

static double distance_at(const block_slide *job, const pd_slider *slider, int x, double offset) {
  const pd_layout *const layout = job->from.layout;
  const posdiv_mesh *const mesh = layout->mesh;
  return fmod(slider->setup.strain * place_of(layout, job->from.grid, x, offset) / mesh->spacing[1],
              mesh->cells[1]);
}

/* A dual cell counts by its part within the block. */
static double share_inside(const block_slide *job, int x, int z) {
  const pd_layout *const layout = job->from.layout;
  if (job->from.grid == PD_PRIMAL)
    return 1;
  return (x == 1 || x > layout->cells[0] ? 0.5 : 1) *
         (layout->dimension == 3 && (z == 1 || z > layout->cells[2]) ? 0.5 : 1);
}

/* The rings of slot x, from slot `begin` along z. */
static double slide_slab(const block_slide *job, pd_slider *slider, int x, int begin, int end) {
  const pd_layout *const layout = job->from.layout;
  const int x_face = pd_face_at(layout->dimension, layout->degree, 0);
  const int bare = layout->dimension == 3 ? job->slots.end[2] - 1 : 1;
  double added = 0;
  pd_slider_aim_x_faces(slider, distance_at(job, slider, x, -0.5));
  for (int z = begin; z < end && z < bare; ++z) {
    const pd_ring faces = pd_ring_from(pd_block_ring(job->from, x, z), x_face);
    const pd_ring target = pd_ring_from(pd_block_ring(job->to, x, z), x_face);
    pd_slide_x_faces(slider, &faces, &target);
  }
  if (x + 1 == job->slots.end[0])
    return 0;
  pd_slider_aim(slider, distance_at(job, slider, x, 0));
  for (int z = begin; z < end; ++z) {
    const pd_ring bundles = pd_block_ring(job->from, x, z);
    const pd_ring target = pd_block_ring(job->to, x, z);
    pd_ring upper[2] = {pd_ring_from(pd_block_ring(job->from, x + 1, z), x_face)};
    if (layout->dimension == 3 && z < bare)
      upper[1] = pd_ring_from(pd_block_ring(job->from, x, z + 1), pd_face_at(3, layout->degree, 2));
    if (z < bare)
      added += share_inside(job, x, z) * pd_slide_cells(slider, &bundles, upper, &target);
    else
      pd_slide_z_faces(slider, &bundles, &target);
  }
  return added;
}

/* Rings are numbered with z fastest. */
static void slide_rings(const void *context, pd_slider *slider, int begin, int end) {
  const block_slide *const job = context;
  const int depth = job->slots.end[2] - job->slots.begin[2];
  double added = 0;
  for (int x = begin / depth; x * depth < end; ++x)
    added += slide_slab(job, slider, job->slots.begin[0] + x,
                        job->slots.begin[2] + (begin > x * depth ? begin - x * depth : 0),
                        job->slots.begin[2] + (end < (x + 1) * depth ? end - x * depth : depth));
#pragma omp atomic
  *job->added += added;
}

posdiv_status pd_slide_state(const posdiv_state *input, const pd_mode_products *products,
                             double length, posdiv_state *output) {
  posdiv_mesh *const mesh = input->mesh;
  const double start = pd_clock();
  posdiv_status status = POSDIV_OK;
  double added = 0;
  pd_state_inherit(output, input);
  for (int i = 0; i < 2 * mesh->block_count && status == POSDIV_OK; ++i) {
    const posdiv_state *const part = pd_part(input, i / 2);
    const pd_grid grid = (pd_grid)(i % 2);
    const block_slide job = {{&part->layout, grid, part->data[grid]},
                             {&part->layout, grid, pd_part(output, i / 2)->data[grid]},
                             pd_face_box(&part->layout, grid),
                             &added};
    const pd_slide_setup setup = {
        &part->layout, grid, &input->gas, &input->ranges, pd_shear_rate(mesh) * length, products};
    status = pd_share_slides(input, &setup,
                             (job.slots.end[0] - job.slots.begin[0]) *
                                 (job.slots.end[2] - job.slots.begin[2]),
                             slide_rings, &job);
  }
  pd_charge(mesh, POSDIV_TIMER_SOURCES, start);
  PD_TRY(pd_comm_agree(&mesh->comm, status));
  PD_TRY(pd_comm_sum(&mesh->comm, 1, &added));
  output->record.limiter_energy += 0.5 * added * pd_mesh_cell_volume(mesh);
  output->frame.time += length;
  return POSDIV_OK;
}
