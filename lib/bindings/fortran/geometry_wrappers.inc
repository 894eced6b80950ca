! The rest of posdiv/geometry.h. Axes count from 0, as in C.
integer(c_int) function posdiv_mesh_set_faces(mesh, axis, faces) result(status)
  type(posdiv_mesh), intent(in) :: mesh
  integer(c_int), intent(in) :: axis
  real(c_double), intent(in), optional, target :: faces(*)
  interface
    integer(c_int) function set(mesh, axis, faces) bind(c, name='posdiv_mesh_set_faces')
      import
      type(posdiv_mesh), value :: mesh
      integer(c_int), value :: axis
      type(c_ptr), value :: faces
    end function
  end interface
  status = set(mesh, axis, reals(faces))
end function

integer(c_int) function posdiv_checkpoint_describe_coordinates(path, coordinates) result(status)
  character(*), intent(in) :: path
  integer(c_int), intent(out) :: coordinates
  interface
    integer(c_int) function get(path, coordinates) &
        bind(c, name='posdiv_checkpoint_describe_coordinates')
      import
      character(kind=c_char), intent(in) :: path(*)
      integer(c_int), intent(out) :: coordinates
    end function
  end interface
  status = get(to_c(path), coordinates)
end function

integer(c_int) function posdiv_checkpoint_describe_faces(path, axis, faces) result(status)
  character(*), intent(in) :: path
  integer(c_int), intent(in) :: axis
  real(c_double), intent(out) :: faces(*)
  interface
    integer(c_int) function get(path, axis, faces) bind(c, name='posdiv_checkpoint_describe_faces')
      import
      character(kind=c_char), intent(in) :: path(*)
      integer(c_int), value :: axis
      real(c_double), intent(out) :: faces(*)
    end function
  end interface
  status = get(to_c(path), axis, faces)
end function
