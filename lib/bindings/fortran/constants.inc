! The macros and enumerations of the C headers. Values count from 0, as they do there.
integer(c_int), parameter :: POSDIV_VERSION_MAJOR = 1
integer(c_int), parameter :: POSDIV_VERSION_MINOR = 1
integer(c_int), parameter :: POSDIV_VERSION_PATCH = 0
integer(c_int), parameter :: POSDIV_MHD_VARIABLES = 8
integer(c_int), parameter :: POSDIV_MAX_SUBCELLS = 16
integer(c_int), parameter :: POSDIV_MAX_SCALARS = 32
integer(c_int), parameter :: POSDIV_QUANTITY_SCALARS = 1024
integer(c_int), parameter :: POSDIV_TOTAL_SCALARS = 1024

enum, bind(c) ! posdiv_status
  enumerator :: POSDIV_OK = 0
  enumerator :: POSDIV_ERROR_ARGUMENT = 1
  enumerator :: POSDIV_ERROR_MEMORY = 2
  enumerator :: POSDIV_ERROR_UNSUPPORTED = 3
  enumerator :: POSDIV_ERROR_INADMISSIBLE = 4
  enumerator :: POSDIV_ERROR_DIVERGENCE = 5
  enumerator :: POSDIV_ERROR_CALLBACK = 6
  enumerator :: POSDIV_ERROR_TIME_STEP = 7
  enumerator :: POSDIV_ERROR_IO = 8
  enumerator :: POSDIV_ERROR_FORMAT = 9
  enumerator :: POSDIV_STOPPED = 10
end enum

enum, bind(c) ! posdiv_variable
  enumerator :: POSDIV_DENSITY = 0
  enumerator :: POSDIV_MOMENTUM_X = 1
  enumerator :: POSDIV_MOMENTUM_Y = 2
  enumerator :: POSDIV_MOMENTUM_Z = 3
  enumerator :: POSDIV_FIELD_X = 4
  enumerator :: POSDIV_FIELD_Y = 5
  enumerator :: POSDIV_FIELD_Z = 6
  enumerator :: POSDIV_ENERGY = 7
  enumerator :: POSDIV_VELOCITY_X = 1
  enumerator :: POSDIV_VELOCITY_Y = 2
  enumerator :: POSDIV_VELOCITY_Z = 3
  enumerator :: POSDIV_PRESSURE = 7
end enum

enum, bind(c) ! posdiv_form
  enumerator :: POSDIV_CONSERVED = 0
  enumerator :: POSDIV_PRIMITIVE = 1
  enumerator :: POSDIV_MEAN_PRIMITIVE = 2
end enum

enum, bind(c) ! posdiv_side
  enumerator :: POSDIV_X_LOWER = 0
  enumerator :: POSDIV_X_UPPER = 1
  enumerator :: POSDIV_Y_LOWER = 2
  enumerator :: POSDIV_Y_UPPER = 3
  enumerator :: POSDIV_Z_LOWER = 4
  enumerator :: POSDIV_Z_UPPER = 5
end enum

enum, bind(c) ! posdiv_boundary
  enumerator :: POSDIV_PERIODIC = 0
  enumerator :: POSDIV_OUTFLOW = 1
  enumerator :: POSDIV_WALL = 2
  enumerator :: POSDIV_MIRROR = 3
  enumerator :: POSDIV_SHEARING = 4
  enumerator :: POSDIV_AXIS = 5
end enum

enum, bind(c) ! posdiv_azimuth
  enumerator :: POSDIV_AZIMUTH_Y = 1
  enumerator :: POSDIV_AZIMUTH_Z = 2
end enum

enum, bind(c) ! posdiv_timer
  enumerator :: POSDIV_TIMER_STAGES = 0
  enumerator :: POSDIV_TIMER_COS = 1
  enumerator :: POSDIV_TIMER_SOURCES = 2
  enumerator :: POSDIV_TIMER_SURVEYS = 3
  enumerator :: POSDIV_TIMER_HALOS = 4
  enumerator :: POSDIV_TIMER_OPEN_SIDES = 5
  enumerator :: POSDIV_TIMER_PROJECTION = 6
  enumerator :: POSDIV_TIMER_FILES = 7
end enum

enum, bind(c) ! posdiv_cad
  enumerator :: POSDIV_CAD_RADAU = 0
  enumerator :: POSDIV_CAD_OPTIMAL = 1
  enumerator :: POSDIV_CAD_ZHANG_SHU = 2
end enum

enum, bind(c) ! posdiv_cos_variant
  enumerator :: POSDIV_COS_TUNED = 0
  enumerator :: POSDIV_COS_PAPER = 1
end enum

enum, bind(c) ! posdiv_integrator
  enumerator :: POSDIV_INTEGRATOR_DEFAULT = 0
  enumerator :: POSDIV_EULER = 1
  enumerator :: POSDIV_SSPRK2 = 2
  enumerator :: POSDIV_SSPRK3 = 3
  enumerator :: POSDIV_SSPRK43 = 4
  enumerator :: POSDIV_SSPRK104 = 5
end enum

enum, bind(c) ! posdiv_diagnostic
  enumerator :: POSDIV_STEPS = 0
  enumerator :: POSDIV_STAGES = 1
  enumerator :: POSDIV_RETRIES = 2
  enumerator :: POSDIV_INADMISSIBLE_STAGES = 3
  enumerator :: POSDIV_LAST_STEP = 4
  enumerator :: POSDIV_MIN_DENSITY = 5
  enumerator :: POSDIV_MIN_PRESSURE = 6
  enumerator :: POSDIV_DIV_B = 7
  enumerator :: POSDIV_TOTAL_MASS = 8
  enumerator :: POSDIV_TOTAL_ENERGY = 9
  enumerator :: POSDIV_MAGNETIC_ENERGY = 10
  enumerator :: POSDIV_MASS_DRIFT = 11
  enumerator :: POSDIV_ENERGY_DRIFT = 12
  enumerator :: POSDIV_LIMITER_ENERGY = 13
  enumerator :: POSDIV_LIMITED_FRACTION = 14
  enumerator :: POSDIV_KINETIC_ENERGY = 15
  enumerator :: POSDIV_TOTAL_MOMENTUM_X = 16
  enumerator :: POSDIV_TOTAL_MOMENTUM_Y = 17
  enumerator :: POSDIV_TOTAL_MOMENTUM_Z = 18
  enumerator :: POSDIV_ANGULAR_MOMENTUM = 19
end enum

enum, bind(c) ! posdiv_diffusivity
  enumerator :: POSDIV_DIFFUSIVITY_VISCOSITY = 0
  enumerator :: POSDIV_DIFFUSIVITY_RESISTIVITY = 1
  enumerator :: POSDIV_DIFFUSIVITY_CONDUCTION = 2
  enumerator :: POSDIV_DIFFUSIVITY_PARALLEL_CONDUCTION = 3
  enumerator :: POSDIV_DIFFUSIVITY_SCALARS = 4
end enum

enum, bind(c) ! posdiv_norm
  enumerator :: POSDIV_NORM_L1 = 0
  enumerator :: POSDIV_NORM_L2 = 1
  enumerator :: POSDIV_NORM_LINF = 2
  enumerator :: POSDIV_NORM_MEAN = 3
end enum

enum, bind(c) ! posdiv_quantity
  enumerator :: POSDIV_QUANTITY_DENSITY = 0
  enumerator :: POSDIV_QUANTITY_VELOCITY_X = 1
  enumerator :: POSDIV_QUANTITY_VELOCITY_Y = 2
  enumerator :: POSDIV_QUANTITY_VELOCITY_Z = 3
  enumerator :: POSDIV_QUANTITY_FIELD_X = 4
  enumerator :: POSDIV_QUANTITY_FIELD_Y = 5
  enumerator :: POSDIV_QUANTITY_FIELD_Z = 6
  enumerator :: POSDIV_QUANTITY_PRESSURE = 7
  enumerator :: POSDIV_QUANTITY_ENERGY = 8
  enumerator :: POSDIV_QUANTITY_MOMENTUM_X = 9
  enumerator :: POSDIV_QUANTITY_MOMENTUM_Y = 10
  enumerator :: POSDIV_QUANTITY_MOMENTUM_Z = 11
  enumerator :: POSDIV_QUANTITY_CURRENT_X = 12
  enumerator :: POSDIV_QUANTITY_CURRENT_Y = 13
  enumerator :: POSDIV_QUANTITY_CURRENT_Z = 14
  enumerator :: POSDIV_QUANTITY_VORTICITY_X = 15
  enumerator :: POSDIV_QUANTITY_VORTICITY_Y = 16
  enumerator :: POSDIV_QUANTITY_VORTICITY_Z = 17
end enum

enum, bind(c) ! posdiv_snapshot_extra
  enumerator :: POSDIV_SNAPSHOT_CURRENT = 1
  enumerator :: POSDIV_SNAPSHOT_VORTICITY = 2
end enum
