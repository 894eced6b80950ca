! The address of an optional argument, or NULL if it is absent.

type(c_ptr) function one_integer(argument) result(address)
  integer(c_int), optional, target :: argument
  address = c_null_ptr
  if (present(argument)) address = c_loc(argument)
end function

type(c_ptr) function one_real(argument) result(address)
  real(c_double), optional, target :: argument
  address = c_null_ptr
  if (present(argument)) address = c_loc(argument)
end function

type(c_ptr) function integers(argument) result(address)
  integer(c_int), optional, target :: argument(*)
  address = c_null_ptr
  if (present(argument)) address = c_loc(argument)
end function

type(c_ptr) function reals(argument) result(address)
  real(c_double), optional, target :: argument(*)
  address = c_null_ptr
  if (present(argument)) address = c_loc(argument)
end function

type(c_ptr) function strides(argument) result(address)
  integer(c_intptr_t), optional, target :: argument(*)
  address = c_null_ptr
  if (present(argument)) address = c_loc(argument)
end function

type(c_ptr) function pointers(argument) result(address)
  type(c_ptr), optional, target :: argument(*)
  address = c_null_ptr
  if (present(argument)) address = c_loc(argument)
end function

type(c_ptr) function or_null(context)
  type(c_ptr), intent(in), optional :: context
  or_null = c_null_ptr
  if (present(context)) or_null = context
end function
