! Scalars through the module. The one argument is a folder for scratch files.
module dyed
  use posdiv
  implicit none
contains
  integer(c_int) function dyed_gas(context, time, count, points, values) bind(c)
    type(c_ptr), value :: context
    real(c_double), value :: time
    integer(c_size_t), value :: count
    real(c_double), intent(in) :: points(count, 3)
    real(c_double), intent(inout) :: values(count, 0:*)
    values(:, POSDIV_DENSITY) = 2
    values(:, POSDIV_PRESSURE) = 1
    values(:, POSDIV_MHD_VARIABLES + 1) = points(:, 1)
    dyed_gas = 0
  end function

  integer(c_int) function dyed_inflow(context, time, count, points, primitives, active) bind(c)
    type(c_ptr), value :: context
    real(c_double), value :: time
    integer(c_size_t), value :: count
    real(c_double), intent(in) :: points(count, 3)
    real(c_double), intent(inout) :: primitives(count, 0:*)
    integer(c_int), intent(inout) :: active(count)
    dyed_inflow = dyed_gas(context, time, count, points, primitives)
  end function

  integer(c_int) function heat_metal(context, time, count, points, primitives, rates) bind(c)
    type(c_ptr), value :: context
    real(c_double), value :: time
    integer(c_size_t), value :: count
    real(c_double), intent(in) :: points(count, 3), primitives(count, 0:*)
    real(c_double), intent(inout) :: rates(count, 0:7)
    rates(:, POSDIV_ENERGY) = primitives(:, POSDIV_MHD_VARIABLES + 1)
    heat_metal = 0
  end function
end module

program test_scalars
  use dyed
  implicit none
  type(posdiv_mesh) :: mesh
  type(posdiv_state) :: state
  type(posdiv_operator) :: cdg
  character(4096) :: folder
  character(:), allocatable :: name
  real(c_double) :: total, before
  integer(c_int) :: status(7)
  call get_command_argument(1, folder)
  status(1) = posdiv_mesh_create(1, [4], [0d0], [1d0], mesh)
  status(2) = posdiv_mesh_set_scalars(mesh, ['dye  ', 'metal'])
  if (posdiv_mesh_set_boundary(mesh, POSDIV_X_LOWER, POSDIV_WALL) /= POSDIV_OK) stop 4
  if (posdiv_mesh_set_boundary(mesh, POSDIV_X_UPPER, POSDIV_WALL) /= POSDIV_OK) stop 4
  status(3) = posdiv_state_create(mesh, 2, state)
  status(4) = posdiv_state_project(state, dyed_gas)
  status(5) = posdiv_state_measure(state, POSDIV_TOTAL_SCALARS + 1, total)
  status(6) = posdiv_checkpoint_write(state, trim(folder) // '/scalars.h5')
  status(7) = posdiv_checkpoint_describe_scalar(trim(folder) // '/scalars.h5', 1, name)
  if (any(status /= POSDIV_OK) .or. abs(total - 1) > 1d-14) stop 1
  name = name // posdiv_mesh_scalar_name(mesh, 0) // posdiv_mesh_scalar_name(mesh, 2)
  if (name /= 'metaldye') stop 2
  deallocate (name)
  status(1) = posdiv_operator_create(mesh, 2, cdg)
  status(2) = posdiv_operator_set_scalar_source(cdg, heat_metal)
  status(6) = posdiv_mesh_set_scalar_inflow(mesh, POSDIV_X_LOWER, dyed_inflow)
  status(3) = posdiv_state_measure(state, POSDIV_TOTAL_ENERGY, before)
  status(4) = posdiv_operator_euler_stage(cdg, posdiv_limiter(), state, 1d-3, 1d0, state)
  status(5) = posdiv_state_measure(state, POSDIV_TOTAL_ENERGY, total)
  if (any(status /= POSDIV_OK) .or. abs(total - before - 5d-4) > 1d-5) stop 3
  call posdiv_operator_destroy(cdg)
  call posdiv_state_destroy(state)
  call posdiv_mesh_destroy(mesh)
end program
