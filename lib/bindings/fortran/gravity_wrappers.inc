! The functions of posdiv/gravity.h with strings or optional arguments.

integer(c_int) function posdiv_operator_export_potential(cdg, state, subcells, potential, &
                                                         array_strides) result(status)
  type(posdiv_operator), intent(in) :: cdg
  type(posdiv_state), intent(in) :: state
  integer(c_int), intent(in) :: subcells
  type(c_ptr), intent(in) :: potential
  integer(c_intptr_t), intent(in), optional, target :: array_strides(*)
  interface
    integer(c_int) function get(cdg, state, subcells, potential, array_strides) &
        bind(c, name='posdiv_operator_export_potential')
      import
      type(c_ptr), value :: cdg, state, potential, array_strides
      integer(c_int), value :: subcells
    end function
  end interface
  status = get(cdg%handle, state%handle, subcells, potential, strides(array_strides))
end function

integer(c_int) function posdiv_operator_write_snapshot(cdg, state, path, subcells, extras) &
    result(status)
  type(posdiv_operator), intent(in) :: cdg
  type(posdiv_state), intent(in) :: state
  character(*), intent(in) :: path
  integer(c_int), intent(in) :: subcells, extras
  interface
    integer(c_int) function put(cdg, state, path, subcells, extras) &
        bind(c, name='posdiv_operator_write_snapshot')
      import
      type(c_ptr), value :: cdg, state
      character(kind=c_char), intent(in) :: path(*)
      integer(c_int), value :: subcells, extras
    end function
  end interface
  status = put(cdg%handle, state%handle, to_c(path), subcells, extras)
end function
