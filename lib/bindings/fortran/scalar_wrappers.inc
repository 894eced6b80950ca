! The functions of posdiv/scalars.h. Scalars are numbered from 0, and a name past the last is empty.

! The count is the size of `names`.
integer(c_int) function posdiv_mesh_set_scalars(mesh, names) result(status)
  type(posdiv_mesh), intent(in) :: mesh
  character(*), intent(in) :: names(:)
  interface
    integer(c_int) function set(mesh, count, names) bind(c, name='posdiv_mesh_set_scalars')
      import
      type(c_ptr), value :: mesh
      integer(c_int), value :: count
      type(c_ptr), intent(in) :: names(*)
    end function
  end interface
  character(kind=c_char), target :: texts(len(names) + 1, size(names))
  type(c_ptr) :: addresses(size(names))
  integer :: i
  do i = 1, size(names)
    texts(:len_trim(names(i)) + 1, i) = transfer(to_c(names(i)), texts)
    addresses(i) = c_loc(texts(1, i))
  end do
  status = set(mesh%handle, size(names, kind=c_int), addresses)
end function

function posdiv_mesh_scalar_name(mesh, scalar) result(text)
  type(posdiv_mesh), intent(in) :: mesh
  integer(c_int), intent(in) :: scalar
  character(:), allocatable :: text
  interface
    type(c_ptr) function name_of(mesh, scalar) bind(c, name='posdiv_mesh_scalar_name')
      import
      type(c_ptr), value :: mesh
      integer(c_int), value :: scalar
    end function
  end interface
  text = ''
  if (c_associated(name_of(mesh%handle, scalar))) text = from_c(name_of(mesh%handle, scalar))
end function

integer(c_int) function posdiv_checkpoint_describe_scalar(path, scalar, name) result(status)
  character(*), intent(in) :: path
  integer(c_int), intent(in) :: scalar
  character(:), allocatable, intent(inout) :: name
  interface
    integer(c_int) function get(path, scalar, name) &
        bind(c, name='posdiv_checkpoint_describe_scalar')
      import
      character(kind=c_char), intent(in) :: path(*)
      integer(c_int), value :: scalar
      type(c_ptr), value :: name
    end function
  end interface
  character(kind=c_char), target :: text(32)
  status = get(to_c(path), scalar, c_loc(text))
  if (status == POSDIV_OK) name = from_c(c_loc(text))
end function

! These are posdiv_mesh_set_inflow and posdiv_operator_set_source, for callbacks that use scalars.
! C needs neither, as its arrays have no bounds.
integer(c_int) function posdiv_mesh_set_scalar_inflow(mesh, side, inflow, context) result(status)
  type(posdiv_mesh), intent(in) :: mesh
  integer(c_int), intent(in) :: side
  procedure(posdiv_scalar_inflow_fn) :: inflow
  type(c_ptr), intent(in), optional :: context
  procedure(posdiv_inflow_fn), pointer :: same
  call c_f_procpointer(c_funloc(inflow), same)
  status = posdiv_mesh_set_inflow(mesh, side, same, context)
end function

integer(c_int) function posdiv_operator_set_scalar_source(cdg, source, context) result(status)
  type(posdiv_operator), intent(in) :: cdg
  procedure(posdiv_scalar_source_fn) :: source
  type(c_ptr), intent(in), optional :: context
  procedure(posdiv_source_fn), pointer :: same
  call c_f_procpointer(c_funloc(source), same)
  status = posdiv_operator_set_source(cdg, same, context)
end function
