! The functions with arguments that may be NULL, which a Fortran 2003 binding cannot make optional.

! `communicator` is an integer handle; with mpi_f08, pass comm%MPI_VAL.
integer(c_int) function posdiv_mesh_create_distributed(communicator, ranks, dimension, cells, &
    lower, upper, mesh) result(status)
  integer(c_int), intent(in) :: communicator, dimension, cells(*)
  integer(c_int), intent(in), optional, target :: ranks(*)
  real(c_double), intent(in) :: lower(*), upper(*)
  type(posdiv_mesh), intent(inout) :: mesh
  interface
    integer(c_int) function create(communicator, ranks, dimension, cells, lower, upper, mesh) &
        bind(c, name='posdiv_mesh_create_distributed')
      import
      integer(c_int), value :: communicator, dimension
      type(c_ptr), value :: ranks
      integer(c_int), intent(in) :: cells(*)
      real(c_double), intent(in) :: lower(*), upper(*)
      type(c_ptr), intent(inout) :: mesh
    end function
  end interface
  status = create(communicator, integers(ranks), dimension, cells, lower, upper, mesh%handle)
end function

integer(c_int) function posdiv_mesh_get_extent(mesh, dimension, cells, lower, upper) result(status)
  type(posdiv_mesh), intent(in) :: mesh
  integer(c_int), intent(out), optional, target :: dimension, cells(*)
  real(c_double), intent(out), optional, target :: lower(*), upper(*)
  interface
    integer(c_int) function get(mesh, dimension, cells, lower, upper) &
        bind(c, name='posdiv_mesh_get_extent')
      import
      type(c_ptr), value :: mesh, dimension, cells, lower, upper
    end function
  end interface
  status = get(mesh%handle, one_integer(dimension), integers(cells), reals(lower), reals(upper))
end function

integer(c_int) function posdiv_mesh_get_block(mesh, first, cells) result(status)
  type(posdiv_mesh), intent(in) :: mesh
  integer(c_int), intent(out), optional, target :: first(*), cells(*)
  interface
    integer(c_int) function get(mesh, first, cells) bind(c, name='posdiv_mesh_get_block')
      import
      type(c_ptr), value :: mesh, first, cells
    end function
  end interface
  status = get(mesh%handle, integers(first), integers(cells))
end function

integer(c_int) function posdiv_mesh_get_parallelism(mesh, rank, ranks, threads) result(status)
  type(posdiv_mesh), intent(in) :: mesh
  integer(c_int), intent(out), optional, target :: rank, ranks, threads
  interface
    integer(c_int) function get(mesh, rank, ranks, threads) &
        bind(c, name='posdiv_mesh_get_parallelism')
      import
      type(c_ptr), value :: mesh, rank, ranks, threads
    end function
  end interface
  status = get(mesh%handle, one_integer(rank), one_integer(ranks), one_integer(threads))
end function

integer(c_int) function posdiv_stepper_get_settings(stepper, integrator, cfl, theta) result(status)
  type(posdiv_stepper), intent(in) :: stepper
  integer(c_int), intent(out), optional, target :: integrator
  real(c_double), intent(out), optional, target :: cfl, theta
  interface
    integer(c_int) function get(stepper, integrator, cfl, theta) &
        bind(c, name='posdiv_stepper_get_settings')
      import
      type(c_ptr), value :: stepper, integrator, cfl, theta
    end function
  end interface
  status = get(stepper%handle, one_integer(integrator), one_real(cfl), one_real(theta))
end function

! degrees(d, m) is the degree of mode m along direction d.
integer(c_int) function posdiv_state_get_modes(state, variable, count, degrees) result(status)
  type(posdiv_state), intent(in) :: state
  integer(c_int), intent(in) :: variable
  integer(c_int), intent(out) :: count
  integer(c_int), intent(out), optional, target :: degrees(3, *)
  interface
    integer(c_int) function get(state, variable, count, degrees) &
        bind(c, name='posdiv_state_get_modes')
      import
      type(c_ptr), value :: state, degrees
      integer(c_int), value :: variable
      integer(c_int), intent(out) :: count
    end function
  end interface
  status = get(state%handle, variable, count, integers(degrees))
end function

integer(c_int) function posdiv_checkpoint_describe(path, dimension, cells, lower, upper, &
    boundaries, degree) result(status)
  character(*), intent(in) :: path
  integer(c_int), intent(out), optional, target :: dimension, cells(3), boundaries(0:5), degree
  real(c_double), intent(out), optional, target :: lower(3), upper(3)
  interface
    integer(c_int) function get(path, dimension, cells, lower, upper, boundaries, degree) &
        bind(c, name='posdiv_checkpoint_describe')
      import
      character(kind=c_char), intent(in) :: path(*)
      type(c_ptr), value :: dimension, cells, lower, upper, boundaries, degree
    end function
  end interface
  status = get(to_c(path), one_integer(dimension), integers(cells), reals(lower), reals(upper), &
               integers(boundaries), one_integer(degree))
end function

! `cells` and `faces` hold the c_loc of each array's first interior entry, or c_null_ptr.
! face_strides(o, d) is the stride along direction o of the faces normal to d.
integer(c_int) function posdiv_state_import(state, form, cells, cell_strides, faces, face_strides) &
    result(status)
  type(posdiv_state), intent(in) :: state
  integer(c_int), intent(in) :: form
  type(c_ptr), intent(in), target :: cells(0:*)
  type(c_ptr), intent(in), optional, target :: faces(*)
  integer(c_intptr_t), intent(in), optional, target :: cell_strides(*), face_strides(3, *)
  interface
    integer(c_int) function put(state, form, cells, cell_strides, faces, face_strides) &
        bind(c, name='posdiv_state_import')
      import
      type(c_ptr), value :: state, cells, cell_strides, faces, face_strides
      integer(c_int), value :: form
    end function
  end interface
  status = put(state%handle, form, pointers(cells), strides(cell_strides), pointers(faces), &
               strides(face_strides))
end function

integer(c_int) function posdiv_state_export(state, form, cells, cell_strides, faces, face_strides) &
    result(status)
  type(posdiv_state), intent(in) :: state
  integer(c_int), intent(in) :: form
  type(c_ptr), intent(in), optional, target :: cells(0:*), faces(*)
  integer(c_intptr_t), intent(in), optional, target :: cell_strides(*), face_strides(3, *)
  interface
    integer(c_int) function get(state, form, cells, cell_strides, faces, face_strides) &
        bind(c, name='posdiv_state_export')
      import
      type(c_ptr), value :: state, cells, cell_strides, faces, face_strides
      integer(c_int), value :: form
    end function
  end interface
  status = get(state%handle, form, pointers(cells), strides(cell_strides), pointers(faces), &
               strides(face_strides))
end function

integer(c_int) function posdiv_state_export_mean_pressure(state, cells, cell_strides) result(status)
  type(posdiv_state), intent(in) :: state
  type(c_ptr), intent(in) :: cells
  integer(c_intptr_t), intent(in), optional, target :: cell_strides(*)
  interface
    integer(c_int) function get(state, cells, cell_strides) &
        bind(c, name='posdiv_state_export_mean_pressure')
      import
      type(c_ptr), value :: state, cells, cell_strides
    end function
  end interface
  status = get(state%handle, cells, strides(cell_strides))
end function
