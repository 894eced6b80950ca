! What Fortran takes directly from posdiv/host.h and posdiv/patches.h. Patches and messages are
! numbered from 0, as in C.
enum, bind(c) ! posdiv_reduction
  enumerator :: POSDIV_REDUCE_MAX = 0
  enumerator :: POSDIV_REDUCE_SUM = 1
end enum

abstract interface
  integer(c_int) function posdiv_reduce_fn(context, reduction, count, values) bind(c)
    import
    type(c_ptr), value :: context
    integer(c_int), value :: reduction
    integer(c_size_t), value :: count
    real(c_double), intent(inout) :: values(count)
  end function

  integer(c_int) function posdiv_halos_fn(context, halos) bind(c)
    import
    type(c_ptr), value :: context
    type(posdiv_halos), value :: halos
  end function
end interface

interface
  integer(c_int) function posdiv_mesh_count_patches(mesh, count) bind(c)
    import
    type(posdiv_mesh), value :: mesh
    integer(c_int), intent(out) :: count
  end function

  integer(c_int) function posdiv_mesh_get_halo_size(mesh, degree, doubles) bind(c)
    import
    type(posdiv_mesh), value :: mesh
    integer(c_int), value :: degree
    integer(c_size_t), intent(out) :: doubles
  end function

  integer(c_int) function posdiv_halos_count(halos, count) bind(c)
    import
    type(posdiv_halos), value :: halos
    integer(c_int), intent(out) :: count
  end function

  integer(c_int) function posdiv_state_get_parcel_size(state, patch, doubles) bind(c)
    import
    type(posdiv_state), value :: state
    integer(c_int), value :: patch
    integer(c_size_t), intent(out) :: doubles
  end function

  integer(c_int) function posdiv_state_export_parcel(state, patch, parcel, capacity) bind(c)
    import
    type(posdiv_state), value :: state
    integer(c_int), value :: patch
    real(c_double), intent(inout) :: parcel(*)
    integer(c_size_t), value :: capacity
  end function

  integer(c_int) function posdiv_state_import_parcels(state, count, parcels, lengths) bind(c)
    import
    type(posdiv_state), value :: state
    integer(c_int), value :: count
    type(c_ptr), intent(in) :: parcels(*)
    integer(c_size_t), intent(in) :: lengths(*)
  end function
end interface
