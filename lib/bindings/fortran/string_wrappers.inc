! The functions that take or give strings.

function to_c(text)
  character(*), intent(in) :: text
  character(len_trim(text) + 1, c_char) :: to_c
  to_c = trim(text) // c_null_char
end function

function from_c(address) result(text)
  type(c_ptr), intent(in) :: address
  character(:), allocatable :: text
  interface
    integer(c_size_t) function strlen(address) bind(c)
      import
      type(c_ptr), value :: address
    end function
  end interface
  character(kind=c_char), pointer :: letters(:)
  call c_f_pointer(address, letters, [strlen(address)])
  allocate (character(size(letters)) :: text)
  if (size(letters) > 0) text = transfer(letters, text)
end function

function posdiv_version() result(text)
  character(:), allocatable :: text
  interface
    type(c_ptr) function version() bind(c, name='posdiv_version')
      import
    end function
  end interface
  text = from_c(version())
end function

! Empty past the last timer.
function posdiv_timer_name(timer) result(text)
  integer(c_int), intent(in) :: timer
  character(:), allocatable :: text
  interface
    type(c_ptr) function name_of(timer) bind(c, name='posdiv_timer_name')
      import
      integer(c_int), value :: timer
    end function
  end interface
  text = ''
  if (c_associated(name_of(timer))) text = from_c(name_of(timer))
end function

function posdiv_status_string(status) result(text)
  integer(c_int), intent(in) :: status
  character(:), allocatable :: text
  interface
    type(c_ptr) function describe(status) bind(c, name='posdiv_status_string')
      import
      integer(c_int), value :: status
    end function
  end interface
  text = from_c(describe(status))
end function

function posdiv_error_message() result(text)
  character(:), allocatable :: text
  interface
    type(c_ptr) function message() bind(c, name='posdiv_error_message')
      import
    end function
  end interface
  text = from_c(message())
end function

integer(c_int) function posdiv_mesh_get_isa(mesh, isa) result(status)
  type(posdiv_mesh), intent(in) :: mesh
  character(:), allocatable, intent(out) :: isa
  interface
    integer(c_int) function get(mesh, isa) bind(c, name='posdiv_mesh_get_isa')
      import
      type(c_ptr), value :: mesh
      type(c_ptr), intent(out) :: isa
    end function
  end interface
  type(c_ptr) :: address
  isa = ''
  status = get(mesh%handle, address)
  if (status == POSDIV_OK) isa = from_c(address)
end function

integer(c_int) function posdiv_checkpoint_write(state, path, note) result(status)
  type(posdiv_state), intent(in) :: state
  character(*), intent(in) :: path
  character(*), intent(in), optional :: note
  interface
    integer(c_int) function put(state, path, note) bind(c, name='posdiv_checkpoint_write')
      import
      type(c_ptr), value :: state
      character(kind=c_char), intent(in) :: path(*), note(*)
    end function
  end interface
  if (present(note)) then
    status = put(state%handle, to_c(path), to_c(note))
  else
    status = put(state%handle, to_c(path), to_c(''))
  end if
end function

integer(c_int) function posdiv_checkpoint_read(state, path) result(status)
  type(posdiv_state), intent(in) :: state
  character(*), intent(in) :: path
  interface
    integer(c_int) function get(state, path) bind(c, name='posdiv_checkpoint_read')
      import
      type(c_ptr), value :: state
      character(kind=c_char), intent(in) :: path(*)
    end function
  end interface
  status = get(state%handle, to_c(path))
end function

! Allocates `note` to the length of the file's.
integer(c_int) function posdiv_checkpoint_read_note(path, note) result(status)
  character(*), intent(in) :: path
  character(:), allocatable, intent(out) :: note
  interface
    integer(c_int) function get(path, buffer, capacity, length) &
        bind(c, name='posdiv_checkpoint_read_note')
      import
      character(kind=c_char), intent(in) :: path(*)
      type(c_ptr), value :: buffer
      integer(c_size_t), value :: capacity
      integer(c_size_t), intent(out) :: length
    end function
  end interface
  character(kind=c_char), allocatable, target :: buffer(:)
  integer(c_size_t) :: length
  note = ''
  status = get(to_c(path), c_null_ptr, 0_c_size_t, length)
  if (status /= POSDIV_OK) return
  allocate (buffer(length + 1))
  status = get(to_c(path), c_loc(buffer), size(buffer, kind=c_size_t), length)
  if (status == POSDIV_OK) note = from_c(c_loc(buffer))
end function

integer(c_int) function posdiv_snapshot_write(state, path) result(status)
  type(posdiv_state), intent(in) :: state
  character(*), intent(in) :: path
  interface
    integer(c_int) function put(state, path) bind(c, name='posdiv_snapshot_write')
      import
      type(c_ptr), value :: state
      character(kind=c_char), intent(in) :: path(*)
    end function
  end interface
  status = put(state%handle, to_c(path))
end function

! The count is the size of `snapshots`.
integer(c_int) function posdiv_snapshot_write_series(mesh, path, snapshots, times) result(status)
  type(posdiv_mesh), intent(in) :: mesh
  character(*), intent(in) :: path, snapshots(:)
  real(c_double), intent(in) :: times(size(snapshots))
  interface
    integer(c_int) function put(mesh, path, count, snapshots, times) &
        bind(c, name='posdiv_snapshot_write_series')
      import
      type(c_ptr), value :: mesh
      character(kind=c_char), intent(in) :: path(*)
      integer(c_size_t), value :: count
      type(c_ptr), intent(in) :: snapshots(*)
      real(c_double), intent(in) :: times(*)
    end function
  end interface
  character(kind=c_char), target :: names(len(snapshots) + 1, size(snapshots))
  type(c_ptr) :: addresses(size(snapshots))
  integer :: i
  do i = 1, size(snapshots)
    names(:len_trim(snapshots(i)) + 1, i) = transfer(to_c(snapshots(i)), names)
    addresses(i) = c_loc(names(1, i))
  end do
  status = put(mesh%handle, to_c(path), size(snapshots, kind=c_size_t), addresses, times)
end function
