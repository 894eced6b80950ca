! Subcells, and starts from data.

! Empty past the last quantity.
function posdiv_quantity_name(quantity) result(text)
  integer(c_int), intent(in) :: quantity
  character(:), allocatable :: text
  interface
    type(c_ptr) function quantity_name(quantity) bind(c, name='posdiv_quantity_name')
      import
      integer(c_int), value :: quantity
    end function
  end interface
  text = ''
  if (c_associated(quantity_name(quantity))) text = from_c(quantity_name(quantity))
end function

! The count is the size of `quantities`, and `arrays` holds the c_loc of each array.
integer(c_int) function posdiv_state_export_subcells(state, subcells, quantities, arrays, &
    array_strides) result(status)
  type(posdiv_state), intent(in) :: state
  integer(c_int), intent(in) :: subcells, quantities(:)
  type(c_ptr), intent(in) :: arrays(size(quantities))
  integer(c_intptr_t), intent(in), optional, target :: array_strides(*)
  interface
    integer(c_int) function get(state, subcells, count, quantities, arrays, array_strides) &
        bind(c, name='posdiv_state_export_subcells')
      import
      type(c_ptr), value :: state, array_strides
      integer(c_int), value :: subcells
      integer(c_size_t), value :: count
      integer(c_int), intent(in) :: quantities(*)
      type(c_ptr), intent(in) :: arrays(*)
    end function
  end interface
  status = get(state%handle, subcells, size(quantities, kind=c_size_t), quantities, arrays, &
               strides(array_strides))
end function

integer(c_int) function posdiv_state_export_subcells_box(state, first, cells, subcells, &
    quantities, arrays, array_strides) result(status)
  type(posdiv_state), intent(in) :: state
  integer(c_int), intent(in) :: first(*), cells(*), subcells, quantities(:)
  type(c_ptr), intent(in) :: arrays(size(quantities))
  integer(c_intptr_t), intent(in), optional, target :: array_strides(*)
  interface
    integer(c_int) function get(state, first, cells, subcells, count, quantities, arrays, steps) &
        bind(c, name='posdiv_state_export_subcells_box')
      import
      integer(c_int), intent(in) :: first(*), cells(*), quantities(*)
      type(c_ptr), value :: state, steps
      type(c_ptr), intent(in) :: arrays(*)
      integer(c_int), value :: subcells
      integer(c_size_t), value :: count
    end function
  end interface
  status = get(state%handle, first, cells, subcells, size(quantities, kind=c_size_t), quantities, &
               arrays, strides(array_strides))
end function

integer(c_int) function posdiv_snapshot_write_subcells(state, path, subcells, extras) result(status)
  type(posdiv_state), intent(in) :: state
  character(*), intent(in) :: path
  integer(c_int), intent(in) :: subcells, extras
  interface
    integer(c_int) function put(state, path, subcells, extras) &
        bind(c, name='posdiv_snapshot_write_subcells')
      import
      type(c_ptr), value :: state
      character(kind=c_char), intent(in) :: path(*)
      integer(c_int), value :: subcells, extras
    end function
  end interface
  status = put(state%handle, to_c(path), subcells, extras)
end function

integer(c_int) function posdiv_snapshot_extend_series(mesh, path, snapshot, time) result(status)
  type(posdiv_mesh), intent(in) :: mesh
  character(*), intent(in) :: path, snapshot
  real(c_double), intent(in) :: time
  interface
    integer(c_int) function put(mesh, path, snapshot, time) &
        bind(c, name='posdiv_snapshot_extend_series')
      import
      type(c_ptr), value :: mesh
      character(kind=c_char), intent(in) :: path(*), snapshot(*)
      real(c_double), value :: time
    end function
  end interface
  status = put(mesh%handle, to_c(path), to_c(snapshot), time)
end function

integer(c_int) function posdiv_checkpoint_describe_gas(path, gamma, sound_speed) result(status)
  character(*), intent(in) :: path
  real(c_double), intent(out) :: gamma, sound_speed
  interface
    integer(c_int) function get(path, gamma, sound_speed) &
        bind(c, name='posdiv_checkpoint_describe_gas')
      import
      character(kind=c_char), intent(in) :: path(*)
      real(c_double), intent(out) :: gamma, sound_speed
    end function
  end interface
  status = get(to_c(path), gamma, sound_speed)
end function

integer(c_int) function posdiv_state_import_centered(state, form, cells, cell_strides, &
    field_change) result(status)
  type(posdiv_state), intent(in) :: state
  integer(c_int), intent(in) :: form
  type(c_ptr), intent(in) :: cells(0:*)
  integer(c_intptr_t), intent(in), optional, target :: cell_strides(*)
  real(c_double), intent(out), optional, target :: field_change
  interface
    integer(c_int) function put(state, form, cells, cell_strides, field_change) &
        bind(c, name='posdiv_state_import_centered')
      import
      type(c_ptr), value :: state, cell_strides, field_change
      integer(c_int), value :: form
      type(c_ptr), intent(in) :: cells(*)
    end function
  end interface
  status = put(state%handle, form, cells, strides(cell_strides), one_real(field_change))
end function

integer(c_int) function posdiv_state_load(state, path, field_change) result(status)
  type(posdiv_state), intent(in) :: state
  character(*), intent(in) :: path
  real(c_double), intent(out), optional, target :: field_change
  interface
    integer(c_int) function get(state, path, field_change) bind(c, name='posdiv_state_load')
      import
      type(c_ptr), value :: state, field_change
      character(kind=c_char), intent(in) :: path(*)
    end function
  end interface
  status = get(state%handle, to_c(path), one_real(field_change))
end function
