! Increments, parcels and patches through the module. The process is the first of two ranks, and
! plays the second too: that has the same gas, so its halos and sums follow from ours.
module twin
  use posdiv
  implicit none
  integer :: passed = 0, failed = 0, messages = 0, finishes = 0
  integer(c_size_t) :: longest = 0
contains
  include 'expect.inc'

  subroutine must(status)
    integer(c_int), intent(in) :: status
    if (status /= POSDIV_OK) call expect(.false., 'a call')
  end subroutine

  integer(c_int) function wave(context, time, count, points, values) bind(c)
    type(c_ptr), value :: context
    real(c_double), value :: time
    integer(c_size_t), value :: count
    real(c_double), intent(in) :: points(count, 3)
    real(c_double), intent(inout) :: values(count, 0:*)
    values(:, POSDIV_DENSITY) = 2 + sin(8 * atan(1d0) * points(:, 2))
    values(:, POSDIV_PRESSURE) = 1
    wave = 0
  end function

  integer(c_int) function doubled(context, reduction, count, values) bind(c)
    type(c_ptr), value :: context
    integer(c_int), value :: reduction
    integer(c_size_t), value :: count
    real(c_double), intent(inout) :: values(count)
    if (reduction == POSDIV_REDUCE_SUM) values = 2 * values
    doubled = 0
  end function

  ! The other rank sends what we do, but from 4 cells further along x: the third entry.
  integer(c_int) function echo(context, halos) bind(c)
    type(c_ptr), value :: context
    type(posdiv_halos), value :: halos
    real(c_double), pointer :: outgoing(:), incoming(:)
    integer(c_int) :: count, i, patch, side, level, cell(3)
    call must(posdiv_halos_count(halos, count))
    do i = 0, count - 1
      call must(posdiv_halos_get_route(halos, i, patch, side, level, cell))
      if (messages < 4) call expect(patch == i / 2 .and. side == mod(i, 2) .and. level == 0 .and. &
                                    all(cell == [7 - 3 * side, 3 * patch, 0]), 'route')
      call must(posdiv_halos_get_buffers(halos, ieor(i, 1), outgoing=outgoing))
      call must(posdiv_halos_get_buffers(halos, i, incoming=incoming))
      incoming = outgoing
      incoming(3) = 4 - outgoing(3)
      longest = max(longest, int(size(incoming), c_size_t))
      messages = messages + 1
    end do
    echo = 0
  end function

  integer(c_int) function finish(context, halos) bind(c)
    type(c_ptr), value :: context
    type(posdiv_halos), value :: halos
    finishes = finishes + 1
    finish = 0
  end function
end module

program test_host
  use twin
  implicit none
  type(posdiv_mesh) :: mesh
  type(posdiv_state) :: state
  integer(c_int) :: count, first(2), cells(2), level
  integer(c_size_t) :: doubles, lengths(2)
  real(c_double) :: mass
  real(c_double), target :: added(4, 3), potential(5, 4), density(4, 3, 2), face(5, 3)
  real(c_double), allocatable, target :: parcels(:, :)
  type(c_ptr) :: arrays(0:7, 2), edges(3, 2), faces(3, 2)

  call must(posdiv_mesh_create(2, [8, 6], [0d0, 0d0], [1d0, 1d0], mesh))
  call must(posdiv_mesh_set_transport(mesh, 0, 2, doubled, echo, finish))
  call must(posdiv_mesh_set_patches(mesh, 2, reshape([0, 0, 0, 0, 3, 0], [3, 2]), &
                                    reshape([4, 3, 1, 4, 3, 1], [3, 2]), [0, 0]))
  call must(posdiv_mesh_count_patches(mesh, count))
  call must(posdiv_mesh_get_patch(mesh, 1, first, cells, level))
  call expect(count == 2 .and. all(first == [0, 3]) .and. all(cells == [4, 3]) .and. level == 0, &
              'patches')
  call must(posdiv_state_create(mesh, 2, state))
  call must(posdiv_state_project(state, wave))
  call must(posdiv_mesh_get_halo_size(mesh, 2, doubles))
  call expect(messages > 0 .and. finishes > 0 .and. longest <= doubles, 'halos')

  added = 0.5d0
  potential = spread([0, 1, 2, 3] * 1d-3, 1, 5)
  arrays = c_null_ptr
  arrays(POSDIV_DENSITY, 2) = c_loc(added)
  edges = c_null_ptr
  edges(3, :) = c_loc(potential)
  call must(posdiv_state_add(state, arrays, edges=edges))
  call must(posdiv_state_measure(state, POSDIV_TOTAL_MASS, mass))
  call expect(abs(mass - 2.25d0) < 1d-13, 'increment of one patch')
  arrays(POSDIV_DENSITY, :) = [c_loc(density(1, 1, 1)), c_loc(density(1, 1, 2))]
  faces = c_null_ptr
  faces(1, 2) = c_loc(face)
  call must(posdiv_state_export(state, POSDIV_CONSERVED, arrays, faces=faces))
  call expect(abs(sum(density) - 54) < 1d-11 .and. all(abs(face - 6d-3) < 1d-15), 'export')

  call must(posdiv_state_get_parcel_size(state, 0, lengths(1)))
  lengths = lengths(1)
  allocate (parcels(lengths(1), 2))
  call must(posdiv_state_export_parcel(state, 0, parcels(:, 1), lengths(1)))
  call must(posdiv_state_export_parcel(state, 1, parcels(:, 2), lengths(2)))
  call expect(nint(parcels(39, 2)) == 3, 'parcel')
  call posdiv_state_destroy(state)
  call posdiv_mesh_destroy(mesh)

  call must(posdiv_mesh_create(2, [8, 6], [0d0, 0d0], [1d0, 1d0], mesh))
  call must(posdiv_state_create(mesh, 2, state))
  call must(posdiv_state_set_isothermal(state, 3d0))
  call must(posdiv_state_project(state, wave))
  call must(posdiv_state_measure(state, POSDIV_TOTAL_ENERGY, mass))
  call expect(abs(mass - 18) < 1d-12, 'isothermal')
  call expect(posdiv_state_import_parcels(state, 2, [c_loc(parcels(1, 1)), c_loc(parcels(1, 2))], &
                                          lengths) == POSDIV_ERROR_ARGUMENT, 'import')
  call expect(index(posdiv_error_message(), 'do not cover cell (4, 0)') > 0, 'half of the parcels')
  call posdiv_state_destroy(state)
  call posdiv_mesh_destroy(mesh)
  deallocate (parcels)
  call report_counts()
end program
