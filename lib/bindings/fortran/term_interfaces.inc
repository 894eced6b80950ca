! What Fortran takes from posdiv/terms.h.
interface
  integer(c_int) function posdiv_operator_set_diffusivity(cdg, kind, value) bind(c)
    import
    type(posdiv_operator), value :: cdg
    integer(c_int), value :: kind
    real(c_double), value :: value
  end function

  integer(c_int) function posdiv_operator_set_cooling(cdg, count, temperatures, rates, &
                                                      temperature_unit, rate_unit, lowest) bind(c)
    import
    type(posdiv_operator), value :: cdg
    integer(c_size_t), value :: count
    real(c_double), intent(in) :: temperatures(*), rates(*)
    real(c_double), value :: temperature_unit, rate_unit, lowest
  end function

  integer(c_int) function posdiv_operator_set_driving(cdg, power, k_min, k_max, correlation_time, &
                                                      solenoidal, seed) bind(c)
    import
    type(posdiv_operator), value :: cdg
    real(c_double), value :: power, k_min, k_max, correlation_time, solenoidal
    integer(c_int), value :: seed
  end function
end interface
