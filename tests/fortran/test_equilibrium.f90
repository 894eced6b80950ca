! An atmosphere between walls rests with its equilibrium, and only with it.
module column
  use posdiv
  implicit none
  integer :: passed = 0, failed = 0
contains
  include 'expect.inc'

  integer(c_int) function atmosphere(context, time, count, points, values) bind(c)
    type(c_ptr), value :: context
    real(c_double), value :: time
    integer(c_size_t), value :: count
    real(c_double), intent(in) :: points(count, 3)
    real(c_double), intent(inout) :: values(count, 0:*)
    values(:, POSDIV_DENSITY) = exp(-points(:, 1))
    values(:, POSDIV_PRESSURE) = 1.0001d0 * exp(-points(:, 1))
    atmosphere = 0
  end function

  integer(c_int) function gravity(context, time, count, points, values) bind(c)
    type(c_ptr), value :: context
    real(c_double), value :: time
    integer(c_size_t), value :: count
    real(c_double), intent(in) :: points(count, 3)
    real(c_double), intent(inout) :: values(count, 0:*)
    values(:, 0) = -1
    gravity = 0
  end function
end module

program test_equilibrium
  use column
  implicit none
  type(posdiv_mesh) :: mesh
  type(posdiv_state) :: state
  type(posdiv_operator) :: cdg
  type(posdiv_stepper) :: stepper
  real(c_double) :: motion = 1

  call expect(posdiv_mesh_create(1, [8], [0d0], [2d0], mesh) == POSDIV_OK, 'mesh')
  call expect(posdiv_mesh_set_boundary(mesh, POSDIV_X_LOWER, POSDIV_WALL) == POSDIV_OK, 'floor')
  call expect(posdiv_mesh_set_boundary(mesh, POSDIV_X_UPPER, POSDIV_WALL) == POSDIV_OK, 'lid')
  call expect(posdiv_state_create(mesh, 2, state) == POSDIV_OK, 'state')
  call expect(posdiv_state_project(state, atmosphere) == POSDIV_OK, 'projection')
  call expect(posdiv_operator_create(mesh, 2, cdg) == POSDIV_OK, 'operator')
  call expect(posdiv_operator_set_gravity(cdg, gravity) == POSDIV_OK, 'gravity')
  call expect(posdiv_stepper_create(cdg, POSDIV_SSPRK3, stepper) == POSDIV_OK, 'stepper')

  call expect(posdiv_operator_set_equilibrium(cdg, state, atmosphere) == POSDIV_ERROR_ARGUMENT, &
              'the default tolerance')
  call expect(posdiv_operator_set_equilibrium(cdg, state, atmosphere, tolerance=1d-3) == POSDIV_OK, &
              'a wider one')
  call expect(posdiv_stepper_advance(stepper, state, 1d0) == POSDIV_OK, 'balanced steps')
  call expect(posdiv_state_measure(state, POSDIV_KINETIC_ENERGY, motion) == POSDIV_OK, 'measure')
  call expect(motion < 1d-26, 'rest')
  call expect(posdiv_operator_set_equilibrium(cdg, state) == POSDIV_OK, 'removal')
  call expect(posdiv_stepper_advance(stepper, state, 2d0) == POSDIV_OK, 'plain steps')
  call expect(posdiv_state_measure(state, POSDIV_KINETIC_ENERGY, motion) == POSDIV_OK, 'measure')
  call expect(motion > 1d-12, 'motion')

  call posdiv_stepper_destroy(stepper)
  call posdiv_operator_destroy(cdg)
  call posdiv_state_destroy(state)
  call posdiv_mesh_destroy(mesh)
  call report_counts()
end program
