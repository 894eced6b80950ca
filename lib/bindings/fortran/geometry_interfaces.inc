! What Fortran takes from posdiv/geometry.h as it is.
enum, bind(c) ! posdiv_coordinates
  enumerator :: POSDIV_CARTESIAN = 0
  enumerator :: POSDIV_CYLINDRICAL = 1
  enumerator :: POSDIV_AXISYMMETRIC = 2
  enumerator :: POSDIV_SPHERICAL = 3
end enum

interface
  integer(c_int) function posdiv_mesh_set_coordinates(mesh, coordinates) bind(c)
    import
    type(posdiv_mesh), value :: mesh
    integer(c_int), value :: coordinates
  end function

  integer(c_int) function posdiv_mesh_get_coordinates(mesh, coordinates) bind(c)
    import
    type(posdiv_mesh), value :: mesh
    integer(c_int), intent(out) :: coordinates
  end function

  integer(c_int) function posdiv_mesh_get_faces(mesh, axis, subcells, faces) bind(c)
    import
    type(posdiv_mesh), value :: mesh
    integer(c_int), value :: axis, subcells
    real(c_double), intent(out) :: faces(*)
  end function
end interface
