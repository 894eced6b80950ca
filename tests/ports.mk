# The suite with another compiler, another MPI and another processor, each in a folder of its own.
PORTS = clang mpich arm
port = $(MAKE) BUILD=$(BUILD)/variants/$(1) CC=$(2) CONFIGURE_FLAGS=$(call quote,CC=$(2) $(3))
require = @for tool in $(1); do command -v $$tool >/dev/null || \
  { echo "$@ needs $$tool: install the packages $(2)" >&2; exit 1; }; done

.PHONY: check-ports check-clang check-mpich check-arm
check-ports:
	@failed=; for name in $(PORTS); do echo "== $$name"; \
	  $(MAKE) check-$$name || failed="$$failed $$name"; done; \
	  test -z "$$failed" || { echo "failed ports:$$failed"; exit 1; }

check-clang:
	$(call require,clang clang++,clang libomp-dev)
	@+$(call port,clang,clang,--with-mpi) CXX=clang++ check

YIELD = $(BUILD)/variants/yield.so
$(YIELD): tests/mpi/yield.c
	$(call show,CC) $(CC) -D_GNU_SOURCE -shared -fPIC -o $@ $< -ldl

# The wrapper is what a cluster offers. UCX is told to keep to this machine. Debian's mpi4py
# is of Open MPI.
check-mpich: export UCX_TLS = self,sm
check-mpich: $(YIELD)
	$(call require,mpicc.mpich mpiexec.mpich,mpich libmpich-dev)
	@+$(call port,mpich,mpicc.mpich,--with-mpi) \
	  MPIRUN='mpiexec.mpich -genv LD_PRELOAD $(abspath $(YIELD))' \
	  TESTS=$(call quote,$(filter-out python/test_ranks,$(TESTS))) check

# Emulation is slow, so ARM gets the unit tests that try every kernel, and files from x86.
ARM_TESTS = $(addprefix unit/test_,reference theorem fixtures)
ARM_ROOT = $(abspath $(BUILD)/variants/arm-root)
ARM_LIBDIRS = $(ARM_ROOT)/usr/lib/aarch64-linux-gnu:$(ARM_ROOT)/lib/aarch64-linux-gnu
ARM_OPTIONS = --host=aarch64-linux-gnu --without-mpi --disable-driver --disable-fortran \
  LDFLAGS=-Wl,-rpath-link,$(ARM_LIBDIRS)
check-arm: export TEST_TIMEOUT = 6000
check-arm:
	$(call require,aarch64-linux-gnu-gcc qemu-aarch64,gcc-aarch64-linux-gnu libc6-dev-arm64-cross qemu-user)
	@test -d $(ARM_ROOT) || tests/support/unpack_debs.sh arm64 $(ARM_ROOT) libgsl-dev libhdf5-dev libfftw3-dev check libgomp1
	@+PKG_CONFIG_SYSROOT_DIR=$(ARM_ROOT) PKG_CONFIG_LIBDIR=$(ARM_ROOT)/usr/lib/aarch64-linux-gnu/pkgconfig \
	  PKG_CONFIG_ALLOW_SYSTEM_CFLAGS=1 PKG_CONFIG_ALLOW_SYSTEM_LIBS=1 \
	  $(call port,arm,aarch64-linux-gnu-gcc,$(ARM_OPTIONS)) ISAS=baseline \
	  TESTS=$(call quote,$(if $(ONLY),$(UNIT_TESTS),$(ARM_TESTS))) \
	  EMULATOR='env CK_TIMEOUT_MULTIPLIER=50 qemu-aarch64 -L $(ARM_ROOT)' check

run_test += $(EMULATOR)
