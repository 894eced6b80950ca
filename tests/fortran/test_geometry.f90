! The calls of posdiv/geometry.h through the module, on a logarithmic spherical shell.
module uniform_shell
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
    values(:, POSDIV_DENSITY) = 3
    values(:, POSDIV_PRESSURE) = 1
    at_rest = 0
  end function
end module

program test_geometry
  use uniform_shell
  implicit none
  type(posdiv_mesh) :: mesh
  type(posdiv_state) :: state
  real(c_double) :: faces(9), halves(17) = 0, stored(9) = 0, mass = 0
  integer(c_int) :: coordinates = -1
  integer :: i
  character(4096) :: folder

  call get_command_argument(1, folder)
  faces = [(2d0**(i / 8d0), i=0, 8)]
  call expect(posdiv_mesh_create(1, [8], [1d0], [2d0], mesh) == POSDIV_OK, 'mesh')
  call expect(posdiv_mesh_set_boundary(mesh, POSDIV_X_LOWER, POSDIV_WALL) == POSDIV_OK, 'wall')
  call expect(posdiv_mesh_set_boundary(mesh, POSDIV_X_UPPER, POSDIV_WALL) == POSDIV_OK, 'wall')
  call expect(posdiv_mesh_set_coordinates(mesh, POSDIV_SPHERICAL) == POSDIV_OK, 'coordinates')
  call expect(posdiv_mesh_get_coordinates(mesh, coordinates) == POSDIV_OK, 'getting them')
  call expect(coordinates == POSDIV_SPHERICAL, 'their value')
  call expect(posdiv_mesh_set_faces(mesh, 0) == POSDIV_OK, 'equal cells')
  call expect(posdiv_mesh_set_faces(mesh, 0, faces) == POSDIV_OK, 'faces')
  call expect(posdiv_mesh_get_faces(mesh, 0, 2, halves) == POSDIV_OK, 'getting them')
  call expect(abs(halves(2) - 2d0**(1 / 16d0)) < 1d-9, 'a half''s face')

  call expect(posdiv_state_create(mesh, 2, state) == POSDIV_OK, 'state')
  call expect(posdiv_state_project(state, at_rest) == POSDIV_OK, 'projection')
  call expect(posdiv_state_measure(state, POSDIV_TOTAL_MASS, mass) == POSDIV_OK, 'mass')
  call expect(abs(mass - 28 * acos(-1d0)) < 1d-11, 'its value')

  folder = trim(folder) // '/shell.h5'
  coordinates = -1
  call expect(posdiv_checkpoint_write(state, folder, '') == POSDIV_OK, 'checkpoint')
  call expect(posdiv_checkpoint_describe_coordinates(folder, coordinates) == POSDIV_OK, 'describe')
  call expect(posdiv_checkpoint_describe_faces(folder, 0, stored) == POSDIV_OK, 'its faces')
  call expect(coordinates == POSDIV_SPHERICAL .and. maxval(abs(stored - faces)) < 1d-15, 'values')

  call posdiv_state_destroy(state)
  call posdiv_mesh_destroy(mesh)
  call report_counts()
end program
