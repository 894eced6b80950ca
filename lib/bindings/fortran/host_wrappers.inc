! The functions of posdiv/host.h and posdiv/patches.h with callbacks or optional arguments.

integer(c_int) function posdiv_state_add(state, cells, cell_strides, edges, edge_strides) &
    result(status)
  type(posdiv_state), intent(in) :: state
  type(c_ptr), intent(in), optional, target :: cells(0:*), edges(*)
  integer(c_intptr_t), intent(in), optional, target :: cell_strides(*), edge_strides(3, *)
  interface
    integer(c_int) function add(state, cells, cell_strides, edges, edge_strides) &
        bind(c, name='posdiv_state_add')
      import
      type(c_ptr), value :: state, cells, cell_strides, edges, edge_strides
    end function
  end interface
  status = add(state%handle, pointers(cells), strides(cell_strides), pointers(edges), &
               strides(edge_strides))
end function

integer(c_int) function posdiv_mesh_set_transport(mesh, rank, ranks, reduce, start, finish, &
                                                  context) result(status)
  type(posdiv_mesh), intent(in) :: mesh
  integer(c_int), intent(in) :: rank, ranks
  procedure(posdiv_reduce_fn) :: reduce
  procedure(posdiv_halos_fn) :: start
  procedure(posdiv_halos_fn), optional :: finish
  type(c_ptr), intent(in), optional :: context
  interface
    integer(c_int) function set(mesh, rank, ranks, reduce, start, finish, context) &
        bind(c, name='posdiv_mesh_set_transport')
      import
      type(c_ptr), value :: mesh, context
      integer(c_int), value :: rank, ranks
      type(c_funptr), value :: reduce, start, finish
    end function
  end interface
  type(c_funptr) :: address
  address = c_null_funptr
  if (present(finish)) address = c_funloc(finish)
  status = set(mesh%handle, rank, ranks, c_funloc(reduce), c_funloc(start), address, &
               or_null(context))
end function

integer(c_int) function posdiv_mesh_set_patches(mesh, count, first, cells, levels) result(status)
  type(posdiv_mesh), intent(in) :: mesh
  integer(c_int), intent(in) :: count, first(3, *), cells(3, *)
  integer(c_int), intent(in), optional, target :: levels(*)
  interface
    integer(c_int) function set(mesh, count, first, cells, levels) &
        bind(c, name='posdiv_mesh_set_patches')
      import
      type(c_ptr), value :: mesh, levels
      integer(c_int), value :: count
      integer(c_int), intent(in) :: first(*), cells(*)
    end function
  end interface
  status = set(mesh%handle, count, first, cells, integers(levels))
end function

integer(c_int) function posdiv_mesh_get_patch(mesh, patch, first, cells, level) result(status)
  type(posdiv_mesh), intent(in) :: mesh
  integer(c_int), intent(in) :: patch
  integer(c_int), intent(inout), optional, target :: first(*), cells(*), level
  interface
    integer(c_int) function get(mesh, patch, first, cells, level) &
        bind(c, name='posdiv_mesh_get_patch')
      import
      type(c_ptr), value :: mesh, first, cells, level
      integer(c_int), value :: patch
    end function
  end interface
  status = get(mesh%handle, patch, integers(first), integers(cells), one_integer(level))
end function

integer(c_int) function posdiv_halos_get_route(halos, message, patch, side, level, cell) &
    result(status)
  type(posdiv_halos), intent(in) :: halos
  integer(c_int), intent(in) :: message
  integer(c_int), intent(inout), optional, target :: patch, side, level, cell(3)
  interface
    integer(c_int) function get(halos, message, patch, side, level, cell) &
        bind(c, name='posdiv_halos_get_route')
      import
      type(c_ptr), value :: halos, patch, side, level, cell
      integer(c_int), value :: message
    end function
  end interface
  status = get(halos%handle, message, one_integer(patch), one_integer(side), one_integer(level), &
               integers(cell))
end function

! The buffers come as pointers to arrays, which know their lengths.
integer(c_int) function posdiv_halos_get_buffers(halos, message, outgoing, incoming) result(status)
  type(posdiv_halos), intent(in) :: halos
  integer(c_int), intent(in) :: message
  real(c_double), pointer, optional :: outgoing(:), incoming(:)
  interface
    integer(c_int) function get(halos, message, outgoing, sent, incoming, received) &
        bind(c, name='posdiv_halos_get_buffers')
      import
      type(c_ptr), value :: halos
      integer(c_int), value :: message
      type(c_ptr), intent(out) :: outgoing, incoming
      integer(c_size_t), intent(out) :: sent, received
    end function
  end interface
  type(c_ptr) :: to_send, to_receive
  integer(c_size_t) :: sent, received
  status = get(halos%handle, message, to_send, sent, to_receive, received)
  if (status /= POSDIV_OK) return
  if (present(outgoing)) call c_f_pointer(to_send, outgoing, [sent])
  if (present(incoming)) call c_f_pointer(to_receive, incoming, [received])
end function
