! The calls of posdiv/gravity.h through the module, on one wave of density.
module one_wave
  use posdiv
  implicit none
  real(c_double), parameter :: pi = 3.141592653589793d0
  integer :: passed = 0, failed = 0
contains
  include 'expect.inc'

  integer(c_int) function wave(context, time, count, points, values) bind(c)
    type(c_ptr), value :: context
    real(c_double), value :: time
    integer(c_size_t), value :: count
    real(c_double), intent(in) :: points(count, 3)
    real(c_double), intent(inout) :: values(count, 0:*)
    values(:, POSDIV_DENSITY) = 2 + cos(points(:, 1))
    values(:, POSDIV_PRESSURE) = 1
    wave = 0
  end function
end module

program test_self_gravity
  use one_wave
  implicit none
  type(posdiv_mesh) :: mesh
  type(posdiv_state) :: state
  type(posdiv_operator) :: cdg
  real(c_double), target :: potential(2, 32) = 0
  real(c_double) :: energy = 0
  character(4096) :: folder

  call get_command_argument(1, folder)
  call expect(posdiv_mesh_create(1, [16], [0d0], [2 * pi], mesh) == POSDIV_OK, 'mesh')
  call expect(posdiv_state_create(mesh, 3, state) == POSDIV_OK, 'state')
  call expect(posdiv_state_project(state, wave) == POSDIV_OK, 'projection')
  call expect(posdiv_operator_create(mesh, 3, cdg) == POSDIV_OK, 'operator')

  if (posdiv_operator_set_self_gravity(cdg, 3d0) == POSDIV_ERROR_UNSUPPORTED) then
    call expect(index(posdiv_error_message(), 'FFTW') > 0, 'the refusal')
    print '(a)', 'SKIPPED: configured without FFTW'
  else
    call expect(posdiv_operator_gravitational_energy(cdg, state, energy) == POSDIV_OK, 'energy')
    call expect(abs(energy + 1.5d0 * pi) < 1d-6, 'its value')
    call expect(posdiv_operator_export_potential(cdg, state, 2, c_loc(potential), &
                                                 [2_c_intptr_t]) == POSDIV_OK, 'potential')
    call expect(abs(potential(1, 17) - 3 * sin(pi / 16) / (pi / 16)) < 1d-5, 'its value')
    call expect(posdiv_operator_write_snapshot(cdg, state, trim(folder) // '/potential.h5', 2, &
                                               POSDIV_SNAPSHOT_CURRENT) == POSDIV_OK, 'snapshot')
  end if

  call posdiv_operator_destroy(cdg)
  call posdiv_state_destroy(state)
  call posdiv_mesh_destroy(mesh)
  call report_counts()
end program
