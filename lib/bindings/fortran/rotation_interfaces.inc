! What Fortran takes from posdiv/rotation.h.
interface
  integer(c_int) function posdiv_mesh_set_rotation(mesh, omega, azimuth) bind(c)
    import
    type(posdiv_mesh), value :: mesh
    real(c_double), value :: omega
    integer(c_int), value :: azimuth
  end function

  integer(c_int) function posdiv_mesh_set_shearing_box(mesh, omega, shear, azimuth) bind(c)
    import
    type(posdiv_mesh), value :: mesh
    real(c_double), value :: omega, shear
    integer(c_int), value :: azimuth
  end function
end interface
