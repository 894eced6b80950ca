! The functions of operators, limiters and steppers that Fortran calls directly.
interface
  integer(c_int) function posdiv_operator_create(mesh, degree, cdg) bind(c)
    import
    type(posdiv_mesh), value :: mesh
    integer(c_int), value :: degree
    type(posdiv_operator), intent(inout) :: cdg
  end function

  subroutine posdiv_operator_destroy(cdg) bind(c)
    import
    type(posdiv_operator), intent(inout) :: cdg
  end subroutine

  integer(c_int) function posdiv_operator_set_cad(cdg, cad) bind(c)
    import
    type(posdiv_operator), value :: cdg
    integer(c_int), value :: cad
  end function

  integer(c_int) function posdiv_operator_signal_rate(cdg, state, rate) bind(c)
    import
    type(posdiv_operator), value :: cdg
    type(posdiv_state), value :: state
    real(c_double), intent(out) :: rate
  end function

  integer(c_int) function posdiv_operator_theorem_step(cdg, state, theta, length) bind(c)
    import
    type(posdiv_operator), value :: cdg
    type(posdiv_state), value :: state
    real(c_double), value :: theta
    real(c_double), intent(out) :: length
  end function

  integer(c_int) function posdiv_operator_euler_stage(cdg, positivity, input, &
      length, theta, output) bind(c)
    import
    type(posdiv_operator), value :: cdg
    type(posdiv_limiter), value :: positivity
    type(posdiv_state), value :: input, output
    real(c_double), value :: length, theta
  end function

  integer(c_int) function posdiv_limiter_create_cos(cdg, limiter) bind(c)
    import
    type(posdiv_operator), value :: cdg
    type(posdiv_limiter), intent(inout) :: limiter
  end function

  integer(c_int) function posdiv_limiter_create_positivity(cdg, limiter) bind(c)
    import
    type(posdiv_operator), value :: cdg
    type(posdiv_limiter), intent(inout) :: limiter
  end function

  subroutine posdiv_limiter_destroy(limiter) bind(c)
    import
    type(posdiv_limiter), intent(inout) :: limiter
  end subroutine

  integer(c_int) function posdiv_limiter_set_cos_variant(limiter, variant) bind(c)
    import
    type(posdiv_limiter), value :: limiter
    integer(c_int), value :: variant
  end function

  integer(c_int) function posdiv_limiter_set_cos_strength(limiter, strength) bind(c)
    import
    type(posdiv_limiter), value :: limiter
    real(c_double), value :: strength
  end function

  integer(c_int) function posdiv_limiter_set_energy_repayment(limiter, enabled) bind(c)
    import
    type(posdiv_limiter), value :: limiter
    integer(c_int), value :: enabled
  end function

  integer(c_int) function posdiv_limiter_apply(limiter, state, length) bind(c)
    import
    type(posdiv_limiter), value :: limiter
    type(posdiv_state), value :: state
    real(c_double), value :: length
  end function

  integer(c_int) function posdiv_stepper_create(cdg, integrator, stepper) bind(c)
    import
    type(posdiv_operator), value :: cdg
    integer(c_int), value :: integrator
    type(posdiv_stepper), intent(inout) :: stepper
  end function

  subroutine posdiv_stepper_destroy(stepper) bind(c)
    import
    type(posdiv_stepper), intent(inout) :: stepper
  end subroutine

  integer(c_int) function posdiv_stepper_add_limiter(stepper, limiter) bind(c)
    import
    type(posdiv_stepper), value :: stepper
    type(posdiv_limiter), value :: limiter
  end function

  integer(c_int) function posdiv_stepper_set_cfl(stepper, cfl) bind(c)
    import
    type(posdiv_stepper), value :: stepper
    real(c_double), value :: cfl
  end function

  integer(c_int) function posdiv_stepper_set_theta(stepper, theta) bind(c)
    import
    type(posdiv_stepper), value :: stepper
    real(c_double), value :: theta
  end function

  integer(c_int) function posdiv_stepper_set_guaranteed(stepper, enabled) bind(c)
    import
    type(posdiv_stepper), value :: stepper
    integer(c_int), value :: enabled
  end function

  integer(c_int) function posdiv_stepper_set_alternating(stepper, enabled) bind(c)
    import
    type(posdiv_stepper), value :: stepper
    integer(c_int), value :: enabled
  end function

  integer(c_int) function posdiv_stepper_get_alternating(stepper, enabled) bind(c)
    import
    type(posdiv_stepper), value :: stepper
    integer(c_int), intent(out) :: enabled
  end function

  integer(c_int) function posdiv_stepper_stable_step(stepper, state, length) bind(c)
    import
    type(posdiv_stepper), value :: stepper
    type(posdiv_state), value :: state
    real(c_double), intent(out) :: length
  end function

  integer(c_int) function posdiv_stepper_step(stepper, state, length) bind(c)
    import
    type(posdiv_stepper), value :: stepper
    type(posdiv_state), value :: state
    real(c_double), value :: length
  end function

  integer(c_int) function posdiv_stepper_step_towards(stepper, state, time) bind(c)
    import
    type(posdiv_stepper), value :: stepper
    type(posdiv_state), value :: state
    real(c_double), value :: time
  end function

  integer(c_int) function posdiv_stepper_advance(stepper, state, time) bind(c)
    import
    type(posdiv_stepper), value :: stepper
    type(posdiv_state), value :: state
    real(c_double), value :: time
  end function
end interface
