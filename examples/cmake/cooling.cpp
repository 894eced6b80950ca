// A C++ host with physics of its own: a strongly magnetised gas that cools as dp/dt = -p / tau.
#include <posdiv/posdiv.h>

#include <algorithm>
#include <cstdio>
#include <stdexcept>

namespace {

void check(posdiv_status status) {
  if (status != POSDIV_OK)
    throw std::runtime_error(posdiv_error_message());
}

// Destroys its handle at the end of its scope.
template <typename Type, void (*destroy)(Type **)> class Handle {
public:
  Handle() = default;
  Handle(const Handle &) = delete;
  Handle &operator=(const Handle &) = delete;
  ~Handle() {
    destroy(&handle);
  }
  Type **receive() {
    return &handle;
  }
  operator Type *() const {
    return handle;
  }

private:
  Type *handle = nullptr;
};

struct Gas {
  double gamma;
  double cooling_time;
};

// No exception may leave a callback: catch it there, and return something other than 0.
int uniform(void *, double, size_t count, const double *, double *values) noexcept {
  std::fill_n(values + POSDIV_DENSITY * count, count, 1.0);
  std::fill_n(values + POSDIV_PRESSURE * count, count, 1.0);
  std::fill_n(values + POSDIV_FIELD_X * count, count, 10.0);
  return 0;
}

// Several threads call this at once, so it only reads its context.
int cool(void *context, double, size_t count, const double *, const double *primitives,
         double *rates) noexcept {
  const Gas &gas = *static_cast<const Gas *>(context);
  for (size_t i = 0; i < count; ++i)
    rates[POSDIV_ENERGY * count + i] =
        -primitives[POSDIV_PRESSURE * count + i] / ((gas.gamma - 1) * gas.cooling_time);
  return 0;
}

double pressure_after(double time, Gas gas) {
  const int cells[] = {8, 8};
  const double lower[] = {0, 0};
  const double upper[] = {1, 1};
  Handle<posdiv_mesh, posdiv_mesh_destroy> mesh;
  Handle<posdiv_state, posdiv_state_destroy> state;
  Handle<posdiv_operator, posdiv_operator_destroy> cdg;
  Handle<posdiv_stepper, posdiv_stepper_destroy> stepper;

  check(posdiv_mesh_create(2, cells, lower, upper, mesh.receive()));
  check(posdiv_state_create(mesh, 1, state.receive()));
  check(posdiv_state_set_ideal_gas(state, gas.gamma));
  check(posdiv_state_project(state, uniform, nullptr, nullptr));
  check(posdiv_operator_create(mesh, 1, cdg.receive()));
  check(posdiv_operator_set_source(cdg, cool, &gas));
  check(posdiv_stepper_create(cdg, POSDIV_SSPRK3, stepper.receive()));
  check(posdiv_stepper_advance(stepper, state, time));

  const double point[3] = {0.3, 0.6, 0};
  double values[POSDIV_MHD_VARIABLES] = {};
  check(posdiv_state_evaluate(state, POSDIV_PRIMITIVE, 1, point, values));
  return values[POSDIV_PRESSURE];
}

} // namespace

int main() {
  try {
    std::printf("pressure = %.8f\n", pressure_after(1, Gas{1.4, 1}));
    return 0;
  } catch (const std::exception &error) {
    (void)std::fprintf(stderr, "cooling: %s\n", error.what());
    return 1;
  }
}
