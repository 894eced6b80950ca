! Arrays of variables start at 0, so that POSDIV_DENSITY and its kin index them.
abstract interface
  ! `values` has 8 columns for primitives, and 3 for a potential or an acceleration.
  integer(c_int) function posdiv_field_fn(context, time, count, points, values) bind(c)
    import
    type(c_ptr), value :: context
    real(c_double), value :: time
    integer(c_size_t), value :: count
    real(c_double), intent(in) :: points(count, 3)
    real(c_double), intent(inout) :: values(count, 0:*)
  end function

  integer(c_int) function posdiv_inflow_fn(context, time, count, points, primitives, active) bind(c)
    import
    type(c_ptr), value :: context
    real(c_double), value :: time
    integer(c_size_t), value :: count
    real(c_double), intent(in) :: points(count, 3)
    real(c_double), intent(inout) :: primitives(count, 0:7)
    integer(c_int), intent(inout) :: active(count)
  end function

  integer(c_int) function posdiv_source_fn(context, time, count, points, primitives, rates) bind(c)
    import
    type(c_ptr), value :: context
    real(c_double), value :: time
    integer(c_size_t), value :: count
    real(c_double), intent(in) :: points(count, 3), primitives(count, 0:7)
    real(c_double), intent(inout) :: rates(count, 0:7)
  end function

  ! The same two, with the scalars' columns after the first 8.
  integer(c_int) function posdiv_scalar_inflow_fn(context, time, count, points, primitives, &
                                                  active) bind(c)
    import
    type(c_ptr), value :: context
    real(c_double), value :: time
    integer(c_size_t), value :: count
    real(c_double), intent(in) :: points(count, 3)
    real(c_double), intent(inout) :: primitives(count, 0:*)
    integer(c_int), intent(inout) :: active(count)
  end function

  integer(c_int) function posdiv_scalar_source_fn(context, time, count, points, primitives, &
                                                  rates) bind(c)
    import
    type(c_ptr), value :: context
    real(c_double), value :: time
    integer(c_size_t), value :: count
    real(c_double), intent(in) :: points(count, 3), primitives(count, 0:*)
    real(c_double), intent(inout) :: rates(count, 0:7)
  end function

  integer(c_int) function posdiv_eos_fn(context, count, density, specific_energy, pressure, &
      dp_ddensity, dp_denergy) bind(c)
    import
    type(c_ptr), value :: context
    integer(c_size_t), value :: count
    real(c_double), intent(in) :: density(count), specific_energy(count)
    real(c_double), intent(out) :: pressure(count), dp_ddensity(count), dp_denergy(count)
  end function

  integer(c_int) function posdiv_hook_fn(context, state) bind(c)
    import
    type(c_ptr), value :: context
    type(posdiv_state), value :: state
  end function
end interface
