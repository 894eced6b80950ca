! The functions of posdiv/gravity.h that need no wrapper.
interface
  integer(c_int) function posdiv_operator_set_self_gravity(cdg, four_pi_g) bind(c)
    import
    type(posdiv_operator), value :: cdg
    real(c_double), value :: four_pi_g
  end function

  integer(c_int) function posdiv_operator_gravitational_energy(cdg, state, energy) bind(c)
    import
    type(posdiv_operator), value :: cdg
    type(posdiv_state), value :: state
    real(c_double), intent(inout) :: energy
  end function
end interface
