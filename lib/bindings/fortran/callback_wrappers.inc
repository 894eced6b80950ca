! The functions that take callbacks. Leaving out an optional callback removes it.

integer(c_int) function posdiv_state_project(state, primitives, potential, context) result(status)
  type(posdiv_state), intent(in) :: state
  procedure(posdiv_field_fn) :: primitives
  procedure(posdiv_field_fn), optional :: potential
  type(c_ptr), intent(in), optional :: context
  interface
    integer(c_int) function project(state, primitives, potential, context) &
        bind(c, name='posdiv_state_project')
      import
      type(c_ptr), value :: state, context
      type(c_funptr), value :: primitives, potential
    end function
  end interface
  type(c_funptr) :: address
  address = c_null_funptr
  if (present(potential)) address = c_funloc(potential)
  status = project(state%handle, c_funloc(primitives), address, or_null(context))
end function

! Without `primitives` it removes the equilibrium.
integer(c_int) function posdiv_operator_set_equilibrium(cdg, model, primitives, potential, context, &
                                                        tolerance) result(status)
  type(posdiv_operator), intent(in) :: cdg
  type(posdiv_state), intent(in) :: model
  procedure(posdiv_field_fn), optional :: primitives, potential
  type(c_ptr), intent(in), optional :: context
  real(c_double), intent(in), optional :: tolerance
  interface
    integer(c_int) function set(cdg, model, primitives, potential, context, tolerance) &
        bind(c, name='posdiv_operator_set_equilibrium')
      import
      type(c_ptr), value :: cdg, model, context
      type(c_funptr), value :: primitives, potential
      real(c_double), value :: tolerance
    end function
  end interface
  type(c_funptr) :: addresses(2)
  real(c_double) :: share
  addresses = c_null_funptr
  if (present(primitives)) addresses(1) = c_funloc(primitives)
  if (present(potential)) addresses(2) = c_funloc(potential)
  share = 0
  if (present(tolerance)) share = tolerance
  status = set(cdg%handle, model%handle, addresses(1), addresses(2), or_null(context), share)
end function

! errors(n, v) is norm n of conserved variable v.
integer(c_int) function posdiv_state_errors(state, exact, context, errors) result(status)
  type(posdiv_state), intent(in) :: state
  procedure(posdiv_field_fn) :: exact
  type(c_ptr), intent(in), optional :: context
  real(c_double), intent(out) :: errors(0:3, 0:*)
  interface
    integer(c_int) function measure(state, exact, context, errors) &
        bind(c, name='posdiv_state_errors')
      import
      type(c_ptr), value :: state, context
      type(c_funptr), value :: exact
      real(c_double), intent(out) :: errors(*)
    end function
  end interface
  status = measure(state%handle, c_funloc(exact), or_null(context), errors)
end function

integer(c_int) function posdiv_mesh_set_inflow(mesh, side, inflow, context) result(status)
  type(posdiv_mesh), intent(in) :: mesh
  integer(c_int), intent(in) :: side
  procedure(posdiv_inflow_fn), optional :: inflow
  type(c_ptr), intent(in), optional :: context
  interface
    integer(c_int) function set(mesh, side, inflow, context) bind(c, name='posdiv_mesh_set_inflow')
      import
      type(c_ptr), value :: mesh, context
      integer(c_int), value :: side
      type(c_funptr), value :: inflow
    end function
  end interface
  type(c_funptr) :: address
  address = c_null_funptr
  if (present(inflow)) address = c_funloc(inflow)
  status = set(mesh%handle, side, address, or_null(context))
end function

integer(c_int) function posdiv_state_set_eos(state, eos, context) result(status)
  type(posdiv_state), intent(in) :: state
  procedure(posdiv_eos_fn) :: eos
  type(c_ptr), intent(in), optional :: context
  interface
    integer(c_int) function set(handle, callback, context) &
        bind(c, name='posdiv_state_set_eos')
      import
      type(c_ptr), value :: handle, context
      type(c_funptr), value :: callback
    end function
  end interface
  status = set(state%handle, c_funloc(eos), or_null(context))
end function

integer(c_int) function posdiv_operator_set_gravity(cdg, acceleration, context) result(status)
  type(posdiv_operator), intent(in) :: cdg
  procedure(posdiv_field_fn), optional :: acceleration
  type(c_ptr), intent(in), optional :: context
  interface
    integer(c_int) function set(handle, callback, context) &
        bind(c, name='posdiv_operator_set_gravity')
      import
      type(c_ptr), value :: handle, context
      type(c_funptr), value :: callback
    end function
  end interface
  type(c_funptr) :: address
  address = c_null_funptr
  if (present(acceleration)) address = c_funloc(acceleration)
  status = set(cdg%handle, address, or_null(context))
end function

integer(c_int) function posdiv_operator_set_source(cdg, source, context) result(status)
  type(posdiv_operator), intent(in) :: cdg
  procedure(posdiv_source_fn), optional :: source
  type(c_ptr), intent(in), optional :: context
  interface
    integer(c_int) function set(handle, callback, context) &
        bind(c, name='posdiv_operator_set_source')
      import
      type(c_ptr), value :: handle, context
      type(c_funptr), value :: callback
    end function
  end interface
  type(c_funptr) :: address
  address = c_null_funptr
  if (present(source)) address = c_funloc(source)
  status = set(cdg%handle, address, or_null(context))
end function

integer(c_int) function posdiv_stepper_set_stage_hook(stepper, hook, context) result(status)
  type(posdiv_stepper), intent(in) :: stepper
  procedure(posdiv_hook_fn), optional :: hook
  type(c_ptr), intent(in), optional :: context
  interface
    integer(c_int) function set(handle, callback, context) &
        bind(c, name='posdiv_stepper_set_stage_hook')
      import
      type(c_ptr), value :: handle, context
      type(c_funptr), value :: callback
    end function
  end interface
  type(c_funptr) :: address
  address = c_null_funptr
  if (present(hook)) address = c_funloc(hook)
  status = set(stepper%handle, address, or_null(context))
end function

integer(c_int) function posdiv_stepper_set_step_hook(stepper, hook, context) result(status)
  type(posdiv_stepper), intent(in) :: stepper
  procedure(posdiv_hook_fn), optional :: hook
  type(c_ptr), intent(in), optional :: context
  interface
    integer(c_int) function set(handle, callback, context) &
        bind(c, name='posdiv_stepper_set_step_hook')
      import
      type(c_ptr), value :: handle, context
      type(c_funptr), value :: callback
    end function
  end interface
  type(c_funptr) :: address
  address = c_null_funptr
  if (present(hook)) address = c_funloc(hook)
  status = set(stepper%handle, address, or_null(context))
end function
