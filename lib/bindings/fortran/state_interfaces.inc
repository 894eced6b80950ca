! The functions of meshes and states that Fortran calls directly.
interface
  integer(c_int) function posdiv_mesh_create(dimension, cells, lower, upper, mesh) bind(c)
    import
    integer(c_int), value :: dimension
    integer(c_int), intent(in) :: cells(*)
    real(c_double), intent(in) :: lower(*), upper(*)
    type(posdiv_mesh), intent(inout) :: mesh
  end function

  subroutine posdiv_mesh_destroy(mesh) bind(c)
    import
    type(posdiv_mesh), intent(inout) :: mesh
  end subroutine

  integer(c_int) function posdiv_mesh_set_boundary(mesh, side, boundary) bind(c)
    import
    type(posdiv_mesh), value :: mesh
    integer(c_int), value :: side, boundary
  end function

  integer(c_int) function posdiv_mesh_set_threads(mesh, threads) bind(c)
    import
    type(posdiv_mesh), value :: mesh
    integer(c_int), value :: threads
  end function

  integer(c_int) function posdiv_state_create(mesh, degree, state) bind(c)
    import
    type(posdiv_mesh), value :: mesh
    integer(c_int), value :: degree
    type(posdiv_state), intent(inout) :: state
  end function

  subroutine posdiv_state_destroy(state) bind(c)
    import
    type(posdiv_state), intent(inout) :: state
  end subroutine

  integer(c_int) function posdiv_state_set_isothermal(state, sound_speed) bind(c)
    import
    type(posdiv_state), value :: state
    real(c_double), value :: sound_speed
  end function

  integer(c_int) function posdiv_state_set_ideal_gas(state, gamma) bind(c)
    import
    type(posdiv_state), value :: state
    real(c_double), value :: gamma
  end function

  integer(c_int) function posdiv_state_set_time(state, time) bind(c)
    import
    type(posdiv_state), value :: state
    real(c_double), value :: time
  end function

  integer(c_int) function posdiv_state_get_time(state, time) bind(c)
    import
    type(posdiv_state), value :: state
    real(c_double), intent(out) :: time
  end function

  integer(c_int) function posdiv_state_get_degree(state, degree) bind(c)
    import
    type(posdiv_state), value :: state
    integer(c_int), intent(out) :: degree
  end function

  integer(c_int) function posdiv_state_copy(target, source) bind(c)
    import
    type(posdiv_state), value :: target, source
  end function

  integer(c_int) function posdiv_state_resample(target, source) bind(c)
    import
    type(posdiv_state), value :: target, source
  end function

  integer(c_int) function posdiv_state_blend(target, weight, other) bind(c)
    import
    type(posdiv_state), value :: target, other
    real(c_double), value :: weight
  end function

  integer(c_int) function posdiv_mesh_get_timer(mesh, timer, seconds) bind(c)
    import
    type(posdiv_mesh), value :: mesh
    integer(c_int), value :: timer
    real(c_double), intent(out) :: seconds
  end function

  integer(c_int) function posdiv_state_export_modes(state, variable, coefficients) bind(c)
    import
    type(posdiv_state), value :: state
    integer(c_int), value :: variable
    real(c_double), intent(out) :: coefficients(*)
  end function

  integer(c_int) function posdiv_state_evaluate(state, form, count, points, values) bind(c)
    import
    type(posdiv_state), value :: state
    integer(c_int), value :: form
    integer(c_size_t), value :: count
    real(c_double), intent(in) :: points(*)
    real(c_double), intent(out) :: values(*)
  end function

  integer(c_int) function posdiv_state_measure(state, diagnostic, value) bind(c)
    import
    type(posdiv_state), value :: state
    integer(c_int), value :: diagnostic
    real(c_double), intent(out) :: value
  end function

  integer(c_int) function posdiv_state_checksum(state, checksum) bind(c)
    import
    type(posdiv_state), value :: state
    integer(c_int64_t), intent(out) :: checksum
  end function
end interface
