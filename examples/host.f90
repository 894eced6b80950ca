! A Fortran host that hands over its arrays, follows an Alfven wave for one period with a hook that
! counts the steps, and takes the arrays back. Build it with
!     gfortran host.f90 $(pkg-config --cflags --libs posdiv-fortran)
module progress
  use posdiv
  implicit none
contains
  ! A callback is a bind(c) module procedure. Its context is the c_loc of anything.
  integer(c_int) function count_step(context, state) bind(c)
    type(c_ptr), value :: context
    type(posdiv_state), value :: state
    integer(c_int), pointer :: steps
    call c_f_pointer(context, steps)
    steps = steps + 1
    count_step = 0
  end function
end module

program host
  use posdiv
  use progress
  implicit none
  integer(c_int), parameter :: n = 64, degree = 2
  real(c_double), parameter :: pi = acos(-1d0)
  real(c_double), target :: w(n, 0:POSDIV_MHD_VARIABLES - 1), bx(n + 1)
  real(c_double) :: x(n), initial_by(n)
  type(c_ptr) :: cells(0:POSDIV_MHD_VARIABLES - 1)
  integer(c_int), target :: steps = 0
  type(posdiv_mesh) :: mesh
  type(posdiv_state) :: state
  type(posdiv_operator) :: cdg
  type(posdiv_limiter) :: positivity
  type(posdiv_stepper) :: stepper
  integer :: i

  x = [((i - 0.5d0) / n, i = 1, n)]
  bx = 1
  w = 0
  w(:, POSDIV_DENSITY) = 1
  w(:, POSDIV_PRESSURE) = 0.1d0
  w(:, POSDIV_FIELD_Y) = 0.1d0 * sin(2 * pi * x)
  w(:, POSDIV_FIELD_Z) = 0.1d0 * cos(2 * pi * x)
  w(:, POSDIV_VELOCITY_Y:POSDIV_VELOCITY_Z) = w(:, POSDIV_FIELD_Y:POSDIV_FIELD_Z)
  initial_by = w(:, POSDIV_FIELD_Y)

  ! Fortran's order, with x fastest, is the library's, so packed arrays need no strides.
  do i = 0, POSDIV_MHD_VARIABLES - 1
    cells(i) = c_loc(w(1, i))
  end do
  call check(posdiv_mesh_create(1, [n], [0d0], [1d0], mesh))
  call check(posdiv_state_create(mesh, degree, state))
  call check(posdiv_state_import(state, POSDIV_PRIMITIVE, cells, faces=[c_loc(bx)]))

  call check(posdiv_operator_create(mesh, degree, cdg))
  call check(posdiv_limiter_create_positivity(cdg, positivity))
  call check(posdiv_stepper_create(cdg, POSDIV_INTEGRATOR_DEFAULT, stepper))
  call check(posdiv_stepper_add_limiter(stepper, positivity))
  call check(posdiv_stepper_set_step_hook(stepper, count_step, c_loc(steps)))
  call check(posdiv_stepper_advance(stepper, state, 1d0))
  call check(posdiv_state_export(state, POSDIV_PRIMITIVE, cells))

  print '(2a)', 'libposdiv ', posdiv_version()
  print '(a, i0)', 'steps = ', steps
  print '(a, es9.3)', 'error = ', sum(abs(w(:, POSDIV_FIELD_Y) - initial_by)) / n

  call posdiv_stepper_destroy(stepper)
  call posdiv_limiter_destroy(positivity)
  call posdiv_operator_destroy(cdg)
  call posdiv_state_destroy(state)
  call posdiv_mesh_destroy(mesh)

contains

  subroutine check(status)
    integer(c_int), intent(in) :: status
    if (status == POSDIV_OK) return
    print '(2a)', 'host: ', posdiv_error_message()
    stop 1
  end subroutine
end program
