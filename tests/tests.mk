# The test suite, the long studies and the timings.
TEST_FLAGS = $(BASE_FLAGS) -D_GNU_SOURCE -Ilib -Itests -Iexamples/posdiv-run \
  -DTEST_DATA_DIR='"tests/data"' -DTEST_SOURCE_DIR='"."' \
  $(call system_headers,$(GSL_CFLAGS) $(HDF5_CFLAGS) $(CHECK_CFLAGS) $(DRIVER_CFLAGS))
TEST_LIBS = $(or $(strip $(CHECK_LIBS)),$(error the tests need Check: install the package 'check', \
  then 'make reconfigure')) $(LIB_LIBS)
MPIRUN = $(if $(filter yes,$(HAVE_MPI)),mpirun)

names = $(basename $(patsubst tests/%,%,$(wildcard $(1))))
UNIT_TESTS = $(call names,tests/unit/test_*.c)
MPI_TESTS = $(call names,tests/mpi/test_*.c)
FUZZ_TESTS = $(call names,tests/fuzz/fuzz_*.c)
DRIVER_TESTS = $(call names,tests/driver/test_*.py)
FORTRAN_TESTS = $(call names,tests/fortran/test_*.f90)
INTERFACE_TESTS = $(call names,tests/interface/test_*.py)
PYTHON_TESTS = $(call names,tests/python/test_*.py)
TESTS = $(UNIT_TESTS) $(FORTRAN_TESTS) $(INTERFACE_TESTS) $(PYTHON_TESTS) $(FUZZ_TESTS) $(MPI_TESTS) $(DRIVER_TESTS)
BENCH_PROGRAMS = $(addprefix $(BUILD)/,$(call names,tests/bench/*.c))
VALIDATE_PROGRAMS = $(addprefix $(BUILD)/tests/,$(call names,tests/validate/*.c))

# An archive, so that a program takes only what it uses, and may bring a main of its own.
SUPPORT = $(BUILD)/tests/libsupport.a
SUPPORT_OBJECTS = $(call objects,$(wildcard tests/support/*.c))
TEST_BASE = $(SUPPORT) $(STATIC) $(call flags,LINK)
link_test = $(call show,LD) $(LINK) -o $@ $(inputs) $(1) $(TEST_LIBS)

$(BUILD)/obj/tests/%.o: tests/%.c $(call flags,TEST_FLAGS USER_FLAGS)
	$(call compile,$(TEST_FLAGS))

$(SUPPORT): $(SUPPORT_OBJECTS) $(call flags,SUPPORT_OBJECTS)
	$(archive)

WRAP_ALLOCATION = -Wl,--wrap=calloc,--wrap=malloc,--wrap=free
$(UNIT_TESTS:%=$(BUILD)/tests/%) $(VALIDATE_PROGRAMS): $(BUILD)/tests/%: $(BUILD)/obj/tests/%.o $(TEST_BASE)
	$(call link_test,$(if $(filter test_alloc%,$(@F)),$(WRAP_ALLOCATION)))

$(MPI_TESTS:%=$(BUILD)/tests/%): $(BUILD)/tests/%: $(BUILD)/obj/tests/%.o $(BUILD)/obj/tests/mpi/main.o $(TEST_BASE)
	$(call link_test,$(if $(filter test_alloc%,$(@F)),$(WRAP_ALLOCATION)))

$(FUZZ_TESTS:%=$(BUILD)/tests/%): $(BUILD)/tests/%: $(BUILD)/obj/tests/%.o $(filter-out %/main.o,$(DRIVER_OBJECTS)) $(TEST_BASE)
	$(call link_test,$(DRIVER_LIBS))

$(BUILD)/obj/tests/fortran/%.o: tests/fortran/%.f90 tests/fortran/expect.inc $(FORTRAN_STATIC)
	$(call compile_fortran,-I$(call quote,$(abspath $(BUILD)/fortran)))

$(FORTRAN_TESTS:%=$(BUILD)/tests/%): $(BUILD)/tests/%: $(BUILD)/obj/tests/%.o $(FORTRAN_STATIC) $(STATIC)
	$(call show,LD) $(FORTRAN) $(LDFLAGS) -o $@ $(inputs) $(LIB_LIBS) $(OPENMP_CFLAGS)

$(BENCH_PROGRAMS): $(BUILD)/%: $(BUILD)/obj/tests/%.o $(STATIC) $(call flags,LINK)
	$(call show,LD) $(LINK) -o $@ $(inputs) $(LIB_LIBS)

# Open MPI is told to accept root and more ranks than cores, and to keep to this machine.
TEST_ENVIRONMENT = POSDIV_BUILD=$(call quote,$(abspath $(BUILD))) POSDIV_RUN=$(call quote,$(abspath $(DRIVER))) \
  POSDIV_LIBRARY=$(call quote,$(abspath $(SHARED))) POSDIV_MPIRUN='$(MPIRUN)' POSDIV_FFTW=$(HAVE_FFTW) PYTHONDONTWRITEBYTECODE=1 \
  PYTHONPATH=$(call quote,$(CURDIR)/tests/support:$(CURDIR)/$(PYTHON_PACKAGE))$${PYTHONPATH:+:$$PYTHONPATH} \
  OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_rmaps_base_oversubscribe=1 \
  PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe OMPI_MCA_hwloc_base_binding_policy=none \
  OMPI_MCA_pml=ob1 OMPI_MCA_btl=self,vader OMPI_MCA_btl_vader_single_copy_mechanism=none
PYTEST = $(PYTHON) -m pytest -q -rs --tb=short -p no:cacheprovider --import-mode=prepend $(PYTEST_FLAGS)
run_test = @$(TEST_ENVIRONMENT) OMP_WAIT_POLICY=passive tests/support/run.sh $@ $*

# $(BUILD)/results/NAME holds the counts of one test program. It is made even if tests fail.
results = $(addprefix $(BUILD)/results/,$(1))
skip = $(run_test) echo 'SKIPPED: $(1)'

$(call results,$(UNIT_TESTS)): $(BUILD)/results/%: $(BUILD)/tests/% FORCE
	$(run_test) $<

$(call results,$(INTERFACE_TESTS)): $(BUILD)/results/%: tests/%.py library $(if $(FC),$(FORTRAN_STATIC)) FORCE
	$(run_test) env CC=$(call quote,$(CC)) CXX=$(call quote,$(CXX)) FC=$(call quote,$(FC)) $(PYTEST) $<

ifneq ($(FC),)
$(call results,$(FORTRAN_TESTS)): $(BUILD)/results/%: $(BUILD)/tests/% FORCE
	$(run_test) $< $(BUILD)/tests
else
$(call results,$(FORTRAN_TESTS)): $(BUILD)/results/%: FORCE
	$(call skip,configured without Fortran)
endif

ifeq ($(HAVE_MPI),yes)
$(call results,$(MPI_TESTS)): $(BUILD)/results/%: $(BUILD)/tests/% FORCE
	$(run_test) env OMP_NUM_THREADS=1 OMPI_MCA_mpi_yield_when_idle=1 $(MPIRUN) -n 4 $<
else
$(call results,$(MPI_TESTS)): $(BUILD)/results/%: FORCE
	$(call skip,configured without MPI)
endif

ifeq ($(HAVE_DRIVER),yes)
$(call results,$(FUZZ_TESTS)): $(BUILD)/results/%: $(BUILD)/tests/% FORCE | $(BUILD)/share/posdiv/problems
	$(run_test) $<
$(call results,$(DRIVER_TESTS)): $(BUILD)/results/%: tests/%.py $(DRIVER) $(FOREST_HOSTS) FORCE
	$(run_test) env OMPI_MCA_mpi_yield_when_idle=1 $(PYTEST) $<
$(call results,$(PYTHON_TESTS)): $(BUILD)/results/%: tests/%.py library $(DRIVER) FORCE
	$(run_test) env CC=$(call quote,$(CC)) OMP_NUM_THREADS=1 OMPI_MCA_mpi_yield_when_idle=1 $(PYTEST) $<
else
$(call results,$(FUZZ_TESTS) $(DRIVER_TESTS) $(PYTHON_TESTS)): $(BUILD)/results/%: FORCE
	$(call skip,configured without posdiv-run)
endif

# ONLY picks the test programs whose names hold one of its words.
SELECTED_TESTS = $(if $(ONLY),$(foreach name,$(TESTS),$(if $(strip $(foreach word,$(ONLY),$(findstring $(word),$(name)))),$(name))),$(TESTS))

.PHONY: check bench validate
check: $(call results,$(SELECTED_TESTS))
	@tests/support/tally.sh $^

# The two parts of that, each of which a slow machine runs in minutes. The second has these programs,
# and the tests of the others that are marked long.
LONG_PROGRAMS = unit/test_alloc_faults unit/test_increments unit/test_stability $(FUZZ_TESTS) mpi/test_split \
  interface/test_stability_table python/test_curved_terms python/test_manual driver/test_accuracy \
  driver/test_forest driver/test_invariance driver/test_viewers
PARTLY_LONG = $(filter-out $(LONG_PROGRAMS),$(call names,$(shell grep -l 'mark\.long' tests/driver/test_*.py)))
.PHONY: check-short check-long
check-short:
	@$(MAKE) PYTEST_FLAGS="-m 'not long'" TESTS='$(filter-out $(LONG_PROGRAMS),$(TESTS))' check
check-long:
	@$(MAKE) PYTEST_FLAGS='$$(if $$(filter $$*,$(PARTLY_LONG)),-m long)' TESTS='$(LONG_PROGRAMS) $(PARTLY_LONG)' check

run_scripts = @set -e; for script in $(wildcard $(1)); do echo "== $$script"; \
  $(TEST_ENVIRONMENT) ATHENA=$(call quote,$(ATHENA)) SIZE=$(call quote,$(SIZE)) $(PYTHON) $$script; done

bench: all $(BENCH_PROGRAMS)
	$(call run_scripts,tests/bench/bench_*$(ONLY)*.py)

validate: all $(VALIDATE_PROGRAMS)
	$(call run_scripts,tests/validate/validate_*$(ONLY)*.py)
