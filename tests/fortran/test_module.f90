! Calls every function through the module, and checks that arguments and results arrive intact.
! The one argument is a folder for scratch files.
module fixtures
  use posdiv
  implicit none
  integer :: passed = 0, failed = 0
contains
  include 'expect.inc'

  subroutine ok(status)
    integer(c_int), intent(in) :: status
    if (status == POSDIV_OK) return
    print '(2a)', 'a call failed: ', posdiv_error_message()
    stop 1
  end subroutine

  logical function near(a, b)
    real(c_double), intent(in) :: a, b
    near = abs(a - b) < 1d-11
  end function

  ! A uniform pressure, and a density that is linear in x and y.
  integer(c_int) function ramp(context, time, count, points, values) bind(c)
    type(c_ptr), value :: context
    real(c_double), value :: time
    integer(c_size_t), value :: count
    real(c_double), intent(in) :: points(count, 3)
    real(c_double), intent(inout) :: values(count, 0:*)
    real(c_double), pointer :: pressure
    call c_f_pointer(context, pressure)
    values(:, POSDIV_DENSITY) = 1 + points(:, 1) + 2 * points(:, 2)
    values(:, POSDIV_PRESSURE) = pressure
    ramp = 0
  end function

  ! As a potential it gives Bx = 1/2, and as an acceleration it points along z.
  integer(c_int) function along_z(context, time, count, points, values) bind(c)
    type(c_ptr), value :: context
    real(c_double), value :: time
    integer(c_size_t), value :: count
    real(c_double), intent(in) :: points(count, 3)
    real(c_double), intent(inout) :: values(count, 0:*)
    values(:, 2) = points(:, 2) / 2
    along_z = 0
  end function

  integer(c_int) function inflow(context, time, count, points, primitives, active) bind(c)
    type(c_ptr), value :: context
    real(c_double), value :: time
    integer(c_size_t), value :: count
    real(c_double), intent(in) :: points(count, 3)
    real(c_double), intent(inout) :: primitives(count, 0:7)
    integer(c_int), intent(inout) :: active(count)
    inflow = ramp(context, time, count, points, primitives)
    primitives(:, POSDIV_VELOCITY_X) = 100
    where (points(:, 2) > 1) active = 0
  end function

  integer(c_int) function heat(context, time, count, points, primitives, rates) bind(c)
    type(c_ptr), value :: context
    real(c_double), value :: time
    integer(c_size_t), value :: count
    real(c_double), intent(in) :: points(count, 3), primitives(count, 0:7)
    real(c_double), intent(inout) :: rates(count, 0:7)
    rates(:, POSDIV_ENERGY) = 10 * primitives(:, POSDIV_PRESSURE)
    heat = 0
  end function

  ! An ideal gas with gamma = 3.
  integer(c_int) function stiff_gas(context, count, density, specific_energy, pressure, &
      dp_ddensity, dp_denergy) bind(c)
    type(c_ptr), value :: context
    integer(c_size_t), value :: count
    real(c_double), intent(in) :: density(count), specific_energy(count)
    real(c_double), intent(out) :: pressure(count), dp_ddensity(count), dp_denergy(count)
    pressure = 2 * density * specific_energy
    dp_ddensity = 2 * specific_energy
    dp_denergy = 2 * density
    stiff_gas = 0
  end function

  ! Records the time, and asks to stop.
  integer(c_int) function stop_hook(context, state) bind(c)
    type(c_ptr), value :: context
    type(posdiv_state), value :: state
    real(c_double), pointer :: time
    call c_f_pointer(context, time)
    call ok(posdiv_state_get_time(state, time))
    stop_hook = 1
  end function
end module

program test_module
  use posdiv
  use fixtures
  implicit none
  real(c_double), target :: pressure = 3
  type(posdiv_mesh) :: mesh
  type(posdiv_state) :: state, other
  type(posdiv_operator) :: cdg
  type(posdiv_limiter) :: damping, positivity
  type(posdiv_stepper) :: stepper

  call test_mesh()
  call test_state()
  call test_exchange()
  call test_subcells()
  call test_files()
  call test_starts()
  call test_operator()
  call test_stepper()
  call posdiv_stepper_destroy(stepper)
  call posdiv_limiter_destroy(damping)
  call posdiv_limiter_destroy(positivity)
  call posdiv_operator_destroy(cdg)
  call posdiv_state_destroy(state)
  call posdiv_state_destroy(other)
  call posdiv_mesh_destroy(mesh)
  call expect(.not. c_associated(mesh%handle), 'destroy clears the handle')
  call report_counts()

contains

  real(c_double) function value_at_point(from, variable)
    type(posdiv_state), intent(in) :: from
    integer(c_int), intent(in) :: variable
    real(c_double) :: values(0:7)
    call ok(posdiv_state_evaluate(from, POSDIV_PRIMITIVE, 1_c_size_t, [0.4d0, 0.9d0, 0d0], values))
    value_at_point = values(variable)
  end function

  logical function same_states()
    integer(c_int64_t) :: first, second
    call ok(posdiv_state_checksum(state, first))
    call ok(posdiv_state_checksum(other, second))
    same_states = first == second
  end function

  subroutine test_mesh()
    integer(c_int) :: status, side, dimension, cells(2), first(2), ranks, threads
    real(c_double) :: upper(2)
    character(:), allocatable :: text
    character(32) :: version
    write (version, '(i0, 2(".", i0))') POSDIV_VERSION_MAJOR, POSDIV_VERSION_MINOR, &
      POSDIV_VERSION_PATCH
    call expect(posdiv_version() == version, 'version')
    call expect(posdiv_status_string(POSDIV_OK) == 'success', 'status string')
    status = posdiv_mesh_create(2, [6, -7], [0d0, 0d0], [1d0, 2d0], mesh)
    call expect(status == POSDIV_ERROR_ARGUMENT, 'a bad mesh is refused')
    call expect(index(posdiv_error_message(), '-7') > 0, 'error message')
    status = posdiv_mesh_create_distributed(0, [1, 1], 2, [6, 4], [0d0, 0d0], [1d0, 2d0], mesh)
    call expect(index(posdiv_error_message(), 'MPI') > 0 .and. status /= POSDIV_OK, 'no MPI yet')

    call ok(posdiv_mesh_create(2, [6, 4], [0d0, 0d0], [1d0, 2d0], mesh))
    do side = POSDIV_X_LOWER, POSDIV_Y_UPPER
      call ok(posdiv_mesh_set_boundary(mesh, side, POSDIV_OUTFLOW))
    end do
    call ok(posdiv_mesh_get_extent(mesh, dimension, upper=upper))
    call expect(dimension == 2 .and. near(upper(2), 2d0), 'extent')
    call ok(posdiv_mesh_get_block(mesh, first, cells))
    call expect(all(first == 0) .and. all(cells == [6, 4]), 'block')
    call ok(posdiv_mesh_set_threads(mesh, 2))
    call ok(posdiv_mesh_get_parallelism(mesh, ranks=ranks, threads=threads))
    call expect(ranks == 1 .and. threads == 2, 'parallelism')
    call ok(posdiv_mesh_get_isa(mesh, text))
    call expect(text == 'baseline' .or. text == 'avx2' .or. text == 'avx512', 'instruction set')
  end subroutine

  subroutine test_state()
    integer(c_int) :: degree
    real(c_double) :: time, mass, errors(0:3, 0:7)
    call ok(posdiv_state_create(mesh, 2, state))
    call ok(posdiv_state_create(mesh, 2, other))
    call ok(posdiv_state_get_degree(state, degree))
    call expect(degree == 2, 'degree')
    call ok(posdiv_state_set_ideal_gas(state, 2d0))
    call ok(posdiv_state_project(state, ramp, along_z, c_loc(pressure)))
    call expect(near(value_at_point(state, POSDIV_DENSITY), 3.2d0), 'projection')
    call expect(near(value_at_point(state, POSDIV_FIELD_X), 0.5d0), 'potential')
    call ok(posdiv_state_measure(state, POSDIV_TOTAL_MASS, mass))
    call expect(abs(mass - 7) < 0.1d0, 'measure')
    call ok(posdiv_state_errors(state, ramp, c_loc(pressure), errors))
    call expect(near(errors(POSDIV_NORM_L1, POSDIV_FIELD_X), 1d0), 'errors')

    call ok(posdiv_state_copy(other, state))
    call expect(same_states(), 'copy')
    call ok(posdiv_state_set_time(other, 4d0))
    call ok(posdiv_state_blend(other, 0.25d0, state))
    call ok(posdiv_state_get_time(other, time))
    call expect(near(time, 3d0), 'blend')
    call expect(.not. same_states(), 'checksum')
    call ok(posdiv_state_set_eos(other, stiff_gas))
    call expect(near(value_at_point(other, POSDIV_PRESSURE), 2 * pressure), 'equation of state')
  end subroutine

  subroutine test_exchange()
    real(c_double), target :: u(0:7, 6, 4), bx(9, 4), by(6, 5)
    real(c_double) :: modes(6, 6, 4)
    type(c_ptr) :: cells(0:7), faces(2)
    integer(c_intptr_t), parameter :: cell_strides(2) = [8, 48]
    integer(c_intptr_t), parameter :: face_strides(3, 2) = reshape([1, 9, 0, 1, 6, 0], [3, 2])
    integer(c_int) :: v, count, degrees(3, 6)
    do v = 0, 7
      cells(v) = c_loc(u(v, 1, 1))
    end do
    faces = [c_loc(bx), c_loc(by)]
    bx = 0
    call ok(posdiv_state_export(state, POSDIV_PRIMITIVE, cells, cell_strides, faces, face_strides))
    call expect(near(u(POSDIV_DENSITY, 2, 3), 3.75d0), 'exported cells')
    call expect(near(sum(bx(:7, :)), 14d0) .and. near(sum(bx(8:, :)), 0d0), 'exported faces')
    u(POSDIV_PRESSURE, :, :) = 0
    call ok(posdiv_state_export_mean_pressure(state, cells(POSDIV_PRESSURE), cell_strides))
    call expect(u(POSDIV_PRESSURE, 2, 3) > 0, 'mean pressure')
    u(POSDIV_DENSITY, :, :) = 5
    call ok(posdiv_state_set_ideal_gas(other, 2d0))
    call ok(posdiv_state_import(other, POSDIV_PRIMITIVE, cells, cell_strides, faces, face_strides))
    call expect(near(value_at_point(other, POSDIV_DENSITY), 5d0), 'import')

    call ok(posdiv_state_get_modes(state, POSDIV_DENSITY, count, degrees))
    call expect(count == 6 .and. sum(degrees) == 8, 'modes')
    call ok(posdiv_state_export_modes(state, POSDIV_DENSITY, modes))
    call expect(near(modes(1, 2, 3), 3.75d0), 'exported modes')
  end subroutine

  subroutine test_subcells()
    real(c_double), target :: density(8, 12), field(8, 12)
    call ok(posdiv_state_export_subcells(state, 2, [POSDIV_QUANTITY_FIELD_X, &
      POSDIV_QUANTITY_DENSITY], [c_loc(field), c_loc(density)], [8_c_intptr_t, 1_c_intptr_t]))
    call expect(near(density(3, 2), 2.375d0) .and. near(field(8, 12), 0.5d0), 'subcells')
    call ok(posdiv_state_export_subcells_box(state, [0, 1], [4, 1], 2, [POSDIV_QUANTITY_DENSITY], &
      [c_loc(field)]))
    call expect(near(field(2, 1), 2.375d0), 'a box of subcells')
    call expect(posdiv_quantity_name(POSDIV_QUANTITY_ENERGY) // posdiv_quantity_name(99) &
                == 'energy', 'name of a quantity')
  end subroutine

  subroutine test_files()
    character(1024) :: folder, path, line
    character(:), allocatable :: note
    integer(c_int) :: cells(3), boundaries(0:5), degree
    real(c_double) :: gamma, sound_speed
    integer :: found, problem
    call get_command_argument(1, folder)
    path = trim(folder) // '/fortran.h5'
    call ok(posdiv_checkpoint_write(state, path))
    call ok(posdiv_checkpoint_read_note(path, note))
    call expect(len(note) == 0, 'no note')
    call ok(posdiv_checkpoint_write(state, path, 'a note  '))
    call ok(posdiv_checkpoint_read_note(path, note))
    call expect(note == 'a note' .and. len(note) == 6, 'note')
    call ok(posdiv_checkpoint_describe(path, cells=cells, boundaries=boundaries, degree=degree))
    call expect(cells(2) == 4 .and. boundaries(3) == POSDIV_OUTFLOW .and. degree == 2, 'describe')
    call ok(posdiv_checkpoint_describe_gas(path, gamma, sound_speed))
    call expect(near(sound_speed, 0d0), 'sound speed')
    call expect(near(gamma, 2d0), 'gas of a checkpoint')
    call ok(posdiv_checkpoint_read(other, path))
    call expect(same_states(), 'checkpoint')
    call ok(posdiv_snapshot_write(state, path))
    call expect(posdiv_checkpoint_read(other, path) == POSDIV_ERROR_FORMAT, 'snapshot')
    call ok(posdiv_snapshot_write_subcells(state, path, 3, POSDIV_SNAPSHOT_CURRENT))

    path = trim(folder) // '/fortran.xdmf'
    call ok(posdiv_snapshot_write_series(mesh, path, ['first.h5 ', 'second.h5'], [0d0, 1d0]))
    call ok(posdiv_snapshot_extend_series(mesh, path, 'fortran.h5', 2d0))
    open (10, file=path, status='old')
    found = 0
    do
      read (10, '(a)', iostat=problem) line
      if (problem /= 0) exit
      if (index(line, 'first.h5:') > 0) found = ior(found, 1)
      if (index(line, 'second.h5:') > 0) found = ior(found, 2)
      if (index(line, '"1 12 18"') > 0 .and. index(line, 'current') > 0) found = ior(found, 4)
    end do
    close (10, status='delete')
    call expect(found == 7, 'series')
  end subroutine

  subroutine test_starts()
    real(c_double), target :: u(0:7, 6, 4)
    real(c_double) :: change
    character(1024) :: folder
    type(posdiv_state) :: linear
    integer(c_int) :: v
    call ok(posdiv_state_create(mesh, 1, linear))
    call ok(posdiv_state_resample(linear, state))
    call expect(near(value_at_point(linear, POSDIV_DENSITY), 3.2d0), 'resample')
    u = 2
    call ok(posdiv_state_import_centered(linear, POSDIV_MEAN_PRIMITIVE, &
      [(c_loc(u(v, 1, 1)), v = 0, 7)], [8_c_intptr_t, 48_c_intptr_t], change))
    call expect(near(value_at_point(linear, POSDIV_FIELD_Y), 2d0) .and. near(change, 0d0), 'centered')
    call get_command_argument(1, folder)
    call ok(posdiv_state_load(linear, trim(folder) // '/fortran.h5'))
    call expect(near(value_at_point(linear, POSDIV_DENSITY), 3.2d0), 'load')
    call posdiv_state_destroy(linear)
  end subroutine

  subroutine test_operator()
    real(c_double) :: rate, faster, length
    call ok(posdiv_operator_create(mesh, 2, cdg))
    call ok(posdiv_operator_set_cad(cdg, POSDIV_CAD_OPTIMAL))
    call ok(posdiv_limiter_create_cos(cdg, damping))
    call ok(posdiv_limiter_set_cos_variant(damping, POSDIV_COS_PAPER))
    call ok(posdiv_limiter_set_cos_strength(damping, 0.5d0))
    call ok(posdiv_limiter_create_positivity(cdg, positivity))
    call ok(posdiv_limiter_set_energy_repayment(positivity, 0))
    call ok(posdiv_limiter_apply(damping, state, 1d-9))
    call ok(posdiv_operator_signal_rate(cdg, state, rate))
    call ok(posdiv_operator_theorem_step(cdg, state, 1d0, length))
    call expect(length * rate > 0.01d0 .and. length * rate < 1, 'step of the theorem')

    call ok(posdiv_mesh_set_inflow(mesh, POSDIV_X_LOWER, inflow, c_loc(pressure)))
    call ok(posdiv_operator_signal_rate(cdg, state, faster))
    call expect(faster > 600 .and. rate < 100, 'inflow')
    call ok(posdiv_mesh_set_inflow(mesh, POSDIV_X_LOWER))

    call ok(posdiv_operator_set_gravity(cdg, along_z))
    call ok(posdiv_operator_set_source(cdg, heat))
    call ok(posdiv_operator_euler_stage(cdg, positivity, state, 1d-3, 1d-6, other))
    call expect(abs(value_at_point(other, POSDIV_VELOCITY_Z) - 0.45d-3) < 1d-6, 'gravity')
    call expect(abs(value_at_point(other, POSDIV_PRESSURE) - 3.03d0) < 1d-4, 'source')
    call ok(posdiv_operator_set_gravity(cdg))
    call ok(posdiv_operator_set_source(cdg))
    call ok(posdiv_operator_euler_stage(cdg, posdiv_limiter(), state, 1d-3, 1d-6, other))
    call expect(abs(value_at_point(other, POSDIV_PRESSURE) - 3) < 1d-4, 'sources removed')
  end subroutine

  subroutine test_stepper()
    integer(c_int) :: integrator, status
    real(c_double) :: cfl, theta, length, time
    real(c_double), target :: seen
    call ok(posdiv_stepper_create(cdg, POSDIV_SSPRK2, stepper))
    call ok(posdiv_stepper_add_limiter(stepper, damping))
    call ok(posdiv_stepper_add_limiter(stepper, positivity))
    call ok(posdiv_stepper_set_cfl(stepper, 0.125d0))
    call ok(posdiv_stepper_set_theta(stepper, 0.5d0))
    call ok(posdiv_stepper_set_guaranteed(stepper, 0))
    call check_alternating_and_timers(stepper)
    call ok(posdiv_stepper_get_settings(stepper, integrator, cfl, theta))
    call expect(integrator == POSDIV_SSPRK2 .and. near(cfl, 0.125d0) .and. near(theta, 0.5d0), &
                'settings')
    call ok(posdiv_stepper_stable_step(stepper, state, length))
    call ok(posdiv_stepper_step_towards(stepper, state, 1d0))
    call ok(posdiv_stepper_step(stepper, state, 1d-3))
    call ok(posdiv_state_get_time(state, time))
    call expect(near(time, length + 1d-3), 'steps')

    seen = 0
    call ok(posdiv_stepper_set_stage_hook(stepper, stop_hook, c_loc(seen)))
    status = posdiv_stepper_advance(stepper, state, 1d0)
    call expect(status == POSDIV_STOPPED .and. seen > time, 'stage hook')
    call ok(posdiv_stepper_set_stage_hook(stepper))
    call ok(posdiv_stepper_set_step_hook(stepper, stop_hook, c_loc(seen)))
    status = posdiv_stepper_advance(stepper, state, 1d0)
    call ok(posdiv_state_get_time(state, time))
    call expect(status == POSDIV_STOPPED .and. near(seen, time) .and. time > length + 1d-3, &
                'step hook')
  end subroutine

  subroutine check_alternating_and_timers(stepper)
    type(posdiv_stepper), intent(in) :: stepper
    integer(c_int) :: enabled
    real(c_double) :: seconds
    enabled = 7
    call ok(posdiv_stepper_set_alternating(stepper, 0))
    call ok(posdiv_stepper_get_alternating(stepper, enabled))
    call expect(enabled == 0, 'alternating')
    call ok(posdiv_mesh_get_timer(mesh, POSDIV_TIMER_STAGES, seconds))
    call expect(seconds > 0, 'timer')
    call expect(posdiv_timer_name(POSDIV_TIMER_COS) // posdiv_timer_name(99) == 'cos', 'its name')
  end subroutine
end program
