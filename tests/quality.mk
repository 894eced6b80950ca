# Checks for those who change the project: lint, sanitizers, the ABI and packaging.
CLANG_FORMAT = clang-format
CLANG_TIDY = clang-tidy
files = $(sort $(shell find include lib examples tests -name '$(1)'))
C_FILES = $(call files,*.[ch]) $(call files,*.cpp)

# The kernels are checked in each dimension, with every variant and both ends of the degrees.
LINTED_KERNELS = baseline-1-7-1 baseline-2-2-0 baseline-3-1-1 baseline-2-2-2 baseline-1-2-3
UNLINTED = %.h $(if $(FOREST_HOSTS),,$(FOREST_SOURCES))
TIDY_TARGETS = $(addprefix tidy/,$(LIB_SOURCES) $(filter examples/% tests/%,$(filter-out $(UNLINTED),$(C_FILES))))
tidy = @echo '  TIDY $*'; $(CLANG_TIDY) --quiet $< -- $(1) -fno-caret-diagnostics -Wno-ignored-optimization-argument

.PHONY: format lint lint-format lint-tidy lint-python
format:
	@$(CLANG_FORMAT) -i $(C_FILES)

lint: lint-format lint-python lint-tidy
lint-tidy: $(TIDY_TARGETS) $(LINTED_KERNELS:%=tidy/kernels/%) tidy/diffusion/baseline-2-2-2 tidy/diffusion/baseline-3-1-0

lint-format:
	@$(CLANG_FORMAT) --dry-run --Werror $(C_FILES)

# mypy takes one folder at a time, as Python does when it runs their scripts.
TYPED_FOLDERS = $(filter-out tests/driver/ tests/python/ lib/%,$(sort $(dir $(call files,*.py))))
lint-python:
	$(PYTHON) -m flake8 tests examples $(PYTHON_PACKAGE)
	$(PYTHON) -m mypy --cache-dir=$(BUILD)/mypy --no-error-summary $(PYTHON_PACKAGE)/posdiv
	@status=0; for folder in $(TYPED_FOLDERS); do echo "  MYPY $$folder"; \
	  MYPYPATH=tests/support:tests/validate:tests/bench:tests/driver:$(PYTHON_PACKAGE) \
	  $(PYTHON) -m mypy --cache-dir=$(BUILD)/mypy --no-error-summary $$folder*.py || status=1; \
	done; exit $$status

tidy/kernels/%: lib/kernels/instance.c FORCE
	$(call tidy,$(call kernel_flags,$*))
tidy/diffusion/%: lib/kernels/diffusion/instance.c FORCE
	$(call tidy,$(call kernel_flags,$*))
tidy/lib/%: lib/% FORCE
	$(call tidy,$(LIB_FLAGS) $(REGISTRY_FLAGS) $(FOURIER_FLAGS))
tidy/examples/%.cpp: examples/%.cpp FORCE
	$(call tidy,-std=c++11 -Wall -Wextra -Iinclude)
tidy/examples/%: examples/% FORCE
	$(call tidy,$(DRIVER_FLAGS))
tidy/tests/%: tests/% FORCE
	$(call tidy,$(TEST_FLAGS))

# Sanitized kernels are slow to compile, so one instruction set stands for all. The interface tests
# are left out, since they inspect symbols, to which the sanitizers add their own. So are the Python
# package's, as an interpreter cannot load a sanitized library. Open MPI leaks from plug-ins that it
# has unloaded, which no suppression can name, so ranks do not look for leaks.
SANITIZE = -fsanitize=address,undefined -fno-sanitize-recover=all
SANITIZED_ISA = $(if $(and $(filter avx2,$(ISAS)),$(shell grep -lw avx2 /proc/cpuinfo)),avx2,baseline)
# The kernels of the shapes that are left out are borrowed, as they are, from the plain build.
SANITIZED_SHAPES = $(SHAPES)
PLAIN_KERNELS = $(filter $(foreach shape,$(filter-out $(SANITIZED_SHAPES),$(SHAPES)), \
  $(foreach folder,kernels diffusion,$(BUILD)/obj/$(folder)/$(SANITIZED_ISA)-$(shape)-%)),$(LIB_OBJECTS))
.PHONY: check-sanitize
check-sanitize: export TEST_TIMEOUT = 3000
check-sanitize: $(PLAIN_KERNELS)
	@ASAN_OPTIONS=allocator_may_return_null=1:exitcode=70 UBSAN_OPTIONS=print_stacktrace=1:exitcode=70 \
	  LSAN_OPTIONS=suppressions=$(call quote,$(CURDIR)/tests/support/leaks.supp):print_suppressions=0 \
	  OMPI_MCA_mca_base_env_list=LSAN_OPTIONS=detect_leaks=0 \
	  $(MAKE) BUILD=$(BUILD)/variants/sanitize ISAS=$(SANITIZED_ISA) INTERFACE_TESTS= PYTHON_TESTS= \
	  SHAPES='$(SANITIZED_SHAPES)' BORROWED_OBJECTS='$(PLAIN_KERNELS)' PYTEST_FLAGS="-m 'not long'" \
	  CFLAGS='-O1 -g1 -fno-omit-frame-pointer $(SANITIZE)' LDFLAGS='$(LDFLAGS) $(SANITIZE)' check

# abidw reads types from debugging information, which the kernels need not have. The API has no open
# struct, so GCC is told to describe none.
ABI_BASELINE = tests/data/libposdiv.abi
ABI_OBJECTS = $(LIB_SOURCES:%.c=$(BUILD)/obj/abi/%.o)

$(ABI_OBJECTS): $(BUILD)/obj/abi/%.o: %.c $(call flags,LIB_FLAGS USER_FLAGS REGISTRY_FLAGS)
	$(call compile,$(LIB_FLAGS) $(REGISTRY_FLAGS)) -O0 -g -femit-struct-debug-detailed=none

$(BUILD)/variants/abi/libposdiv.so: $(ABI_OBJECTS) $(KERNEL_OBJECTS) $(DIFFUSION_OBJECTS) $(SHARED_SETTINGS)
	$(link_shared)

$(BUILD)/variants/abi/libposdiv.abi: $(BUILD)/variants/abi/libposdiv.so
	$(call show,GEN) abidw --headers-dir include/posdiv --drop-private-types --drop-undefined-syms \
	  --exported-interfaces-only --no-architecture --no-comp-dir-path --no-corpus-path \
	  --no-elf-needed --no-show-locs --type-id-style hash --out-file $@ $<

# The baseline is that of 1.0.0, and is never made again.
.PHONY: abi-check
abi-check: $(BUILD)/variants/abi/libposdiv.abi
	abidiff --no-added-syms $(ABI_BASELINE) $<

INSTALL_RESULTS = $(call results,$(call names,tests/install/test_*.py))
$(INSTALL_RESULTS): $(BUILD)/results/%: tests/%.py library dist FORCE
	$(run_test) env POSDIV_TARBALL=$(call quote,$(abspath $(BUILD)/$(DIST).tar.gz)) $(PYTEST) $<

.PHONY: check-install
check-install: export TEST_TIMEOUT = 3000
check-install: $(INSTALL_RESULTS)
	@tests/support/tally.sh $^
