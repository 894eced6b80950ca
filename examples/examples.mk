# posdiv-run and its problems. The short examples are built by the packaging tests.
DRIVER = $(BUILD)/bin/posdiv-run
DRIVER_SOURCES = $(wildcard examples/posdiv-run/*/*.c)
DRIVER_OBJECTS = $(call objects,$(DRIVER_SOURCES))
DRIVER_FLAGS = $(BASE_FLAGS) -D_GNU_SOURCE -Iexamples/posdiv-run -DPOSDIV_PROBLEM_DIR='"$(problemdir)"' \
  $(call system_headers,$(DRIVER_CFLAGS))
DRIVER_LINK_LIBS = $(DRIVER_LIBS) $(MPI_LIBS) $(LIBS) -lm -Wl,-rpath,'$$ORIGIN/../lib' $(LIBDIR_RPATH)
PROBLEMS = $(wildcard examples/problems/*.ini)

.PHONY: driver
driver: $(DRIVER)
ifeq ($(HAVE_DRIVER),yes)
all: $(if $(DRIVER_SOURCES),driver)
endif

$(BUILD)/obj/examples/%.o: examples/%.c $(call flags,DRIVER_FLAGS USER_FLAGS)
	$(call compile,$(DRIVER_FLAGS))

$(DRIVER): $(DRIVER_OBJECTS) $(SHARED) $(call flags,DRIVER_OBJECTS DRIVER_LINK_LIBS LINK) | $(BUILD)/share/posdiv/problems
	$(call show,LD) $(LINK) -o $@ $(inputs) $(SHARED) $(DRIVER_LINK_LIBS)

# The driver looks for its problems relative to itself, here as after installation.
$(BUILD)/share/posdiv/problems:
	@mkdir -p $(@D) && ln -sfn $(call quote,$(CURDIR)/examples/problems) $@

# The p4est host, from one source for both dimensions.
FOREST_HOSTS = $(if $(filter yes,$(HAVE_P4EST)),$(BUILD)/examples/forest-2d $(BUILD)/examples/forest-3d)
FOREST_SOURCES = $(wildcard examples/p4est/*.c)
all: $(FOREST_HOSTS)

$(BUILD)/examples/forest-%d: $(FOREST_SOURCES) $(wildcard examples/p4est/*.h) $(SHARED) $(call flags,USER_FLAGS)
	$(call show,CC) $(LINK) $(BASE_FLAGS) $(CPPFLAGS) -DDIMENSION=$* -o $@ $(FOREST_SOURCES) $(SHARED) \
	  $(P4EST_LIBS) $(MPI_LIBS) -lm -Wl,-rpath,'$$ORIGIN/../lib'
