! The whole API of libposdiv for Fortran 2003. Names and arguments are those of the C headers, but:
! - strings are Fortran strings, and lose their trailing blanks;
! - what may be NULL in C is optional, and so is every context;
! - callbacks are bind(c) procedures that match one of the abstract interfaces.
module posdiv
  use, intrinsic :: iso_c_binding
  implicit none
  private :: to_c, from_c, or_null, one_integer, one_real, integers, reals, strides, pointers

  ! Each handle is one C pointer, and is passed as such. The types keep them apart.
  type, bind(c) :: posdiv_mesh
    type(c_ptr) :: handle = c_null_ptr
  end type
  type, bind(c) :: posdiv_state
    type(c_ptr) :: handle = c_null_ptr
  end type
  type, bind(c) :: posdiv_operator
    type(c_ptr) :: handle = c_null_ptr
  end type
  type, bind(c) :: posdiv_limiter
    type(c_ptr) :: handle = c_null_ptr
  end type
  type, bind(c) :: posdiv_halos
    type(c_ptr) :: handle = c_null_ptr
  end type
  type, bind(c) :: posdiv_stepper
    type(c_ptr) :: handle = c_null_ptr
  end type

  include 'constants.inc'
  include 'geometry_interfaces.inc'
  include 'host_interfaces.inc'
  include 'callback_interfaces.inc'
  include 'state_interfaces.inc'
  include 'gravity_interfaces.inc'
  include 'rotation_interfaces.inc'
  include 'scheme_interfaces.inc'
  include 'term_interfaces.inc'

contains

  include 'addresses.inc'
  include 'string_wrappers.inc'
  include 'callback_wrappers.inc'
  include 'optional_wrappers.inc'
  include 'data_wrappers.inc'
  include 'geometry_wrappers.inc'
  include 'gravity_wrappers.inc'
  include 'host_wrappers.inc'
  include 'scalar_wrappers.inc'

end module posdiv
