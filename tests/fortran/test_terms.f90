! The terms of posdiv/terms.h through the module, on uniform gas.
module uniform
  use posdiv
  implicit none
  integer :: passed = 0, failed = 0
contains
  include 'expect.inc'

  integer(c_int) function at_rest(context, time, count, points, values) bind(c)
    type(c_ptr), value :: context
    real(c_double), value :: time
    integer(c_size_t), value :: count
    real(c_double), intent(in) :: points(count, 3)
    real(c_double), intent(inout) :: values(count, 0:*)
    values(:, [POSDIV_DENSITY, POSDIV_PRESSURE]) = 1
    at_rest = 0
  end function
end module

program test_terms
  use uniform
  implicit none
  type(posdiv_mesh) :: mesh
  type(posdiv_state) :: state
  type(posdiv_operator) :: cdg
  type(posdiv_stepper) :: stepper
  real(c_double), parameter :: table(2) = [1d0, 100d0]
  real(c_double) :: kinetic

  call expect(posdiv_mesh_create(1, [8], [0d0], [1d0], mesh) == POSDIV_OK, 'mesh')
  call expect(posdiv_state_create(mesh, 2, state) == POSDIV_OK, 'state')
  call expect(posdiv_state_project(state, at_rest) == POSDIV_OK, 'projection')
  call expect(posdiv_operator_create(mesh, 2, cdg) == POSDIV_OK, 'operator')
  call expect(posdiv_stepper_create(cdg, POSDIV_SSPRK3, stepper) == POSDIV_OK, 'stepper')

  call expect(posdiv_operator_set_cooling(cdg, 2_c_size_t, table, 3 * table, 10d0, 20d0, 2d0) &
              == POSDIV_OK, 'cooling')
  call expect(abs(energy_at(1d0) - 1.5d0 * exp(-1d0)) < 1d-12, 'the curve')
  call expect(abs(energy_at(2d0) - 0.3d0) < 1d-12, 'the floor')

  call expect(posdiv_operator_set_cooling(cdg, 0_c_size_t, table, table, 1d0, 1d0, 0d0) &
              == POSDIV_OK, 'no cooling')
  call expect(posdiv_operator_set_driving(cdg, 0.25d0, 2d0, 3d0, 4d0, 0.5d0, 7) == POSDIV_OK, &
              'driving')
  call expect(abs(energy_at(3d0) - 0.55d0) < 1d-12, 'the power')

  call expect(posdiv_operator_set_driving(cdg, 0d0, 2d0, 3d0, 4d0, 0.5d0, 7) == POSDIV_OK, &
              'no driving')
  call expect(posdiv_operator_set_diffusivity(cdg, POSDIV_DIFFUSIVITY_VISCOSITY, 0.1d0) &
              == POSDIV_OK, 'viscosity')
  call expect(abs(energy_at(5d0) - 0.55d0) < 1d-12, 'the heat')
  call expect(posdiv_state_measure(state, POSDIV_KINETIC_ENERGY, kinetic) == POSDIV_OK, 'measure')
  call expect(kinetic < 1d-5, 'the decay')

  call posdiv_stepper_destroy(stepper)
  call posdiv_operator_destroy(cdg)
  call posdiv_state_destroy(state)
  call posdiv_mesh_destroy(mesh)
  call report_counts()
contains
  real(c_double) function energy_at(time)
    real(c_double), intent(in) :: time
    energy_at = -1
    if (posdiv_stepper_advance(stepper, state, time) /= POSDIV_OK) return
    if (posdiv_state_measure(state, POSDIV_TOTAL_ENERGY, energy_at) /= POSDIV_OK) energy_at = -1
  end function
end program
