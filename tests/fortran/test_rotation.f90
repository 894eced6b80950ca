! The calls of posdiv/rotation.h through the module: gas turns at the epicyclic frequency.
module radial_push
  use posdiv
  implicit none
contains
  integer(c_int) function pushed(context, time, count, points, values) bind(c)
    type(c_ptr), value :: context
    real(c_double), value :: time
    integer(c_size_t), value :: count
    real(c_double), intent(in) :: points(count, 3)
    real(c_double), intent(inout) :: values(count, 0:*)
    real(c_double), pointer :: slope
    call c_f_pointer(context, slope)
    values(:, POSDIV_DENSITY) = 1
    values(:, POSDIV_PRESSURE) = 1
    values(:, POSDIV_VELOCITY_X) = 0.1d0
    values(:, POSDIV_VELOCITY_Y) = slope * points(:, 1)
    pushed = 0
  end function

  subroutine ok(status)
    integer(c_int), intent(in) :: status
    if (status == POSDIV_OK) return
    print '(a)', posdiv_error_message()
    stop 1
  end subroutine
end module

program test_rotation
  use radial_push
  implicit none
  type(posdiv_mesh) :: mesh
  type(posdiv_state) :: state
  type(posdiv_operator) :: cdg
  type(posdiv_stepper) :: stepper
  real(c_double), target :: slope
  real(c_double) :: momentum, frequency
  integer :: box

  do box = 0, 1
    call ok(posdiv_mesh_create(1, [4], [0d0], [1d0], mesh))
    if (box == 0) then
      call ok(posdiv_mesh_set_rotation(mesh, 2d0, POSDIV_AZIMUTH_Y))
    else
      call ok(posdiv_mesh_set_shearing_box(mesh, 2d0, 1.5d0, POSDIV_AZIMUTH_Y))
      call ok(posdiv_mesh_set_boundary(mesh, POSDIV_X_LOWER, POSDIV_SHEARING))
      call ok(posdiv_mesh_set_boundary(mesh, POSDIV_X_UPPER, POSDIV_SHEARING))
    end if
    slope = -3 * box
    frequency = 4 - 2 * box
    call ok(posdiv_state_create(mesh, 2, state))
    call ok(posdiv_state_project(state, pushed, context=c_loc(slope)))
    call ok(posdiv_operator_create(mesh, 2, cdg))
    call ok(posdiv_stepper_create(cdg, POSDIV_SSPRK3, stepper))
    call ok(posdiv_stepper_advance(stepper, state, 0.5d0))
    call ok(posdiv_state_measure(state, POSDIV_TOTAL_MOMENTUM_X, momentum))
    if (abs(momentum - 0.1d0 * cos(0.5d0 * frequency)) > 1d-5) stop 2
    call posdiv_stepper_destroy(stepper)
    call posdiv_operator_destroy(cdg)
    call posdiv_state_destroy(state)
    call posdiv_mesh_destroy(mesh)
  end do
  print '(a)', '2 passed, 0 failed'
end program
