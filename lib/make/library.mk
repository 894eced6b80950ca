# The shared and static libraries.
SONAME = libposdiv.so.$(firstword $(subst ., ,$(VERSION)))
SHARED = $(BUILD)/lib/libposdiv.so.$(VERSION)
STATIC = $(BUILD)/lib/libposdiv.a

LIB_FLAGS = $(BASE_FLAGS) -D_DEFAULT_SOURCE -fPIC -fno-semantic-interposition -Ilib \
  $(call system_headers,$(GSL_CFLAGS) $(HDF5_CFLAGS))
LIB_LIBS = $(strip $(FFTW_LIBS) $(GSL_LIBS) $(HDF5_LIBS) $(MPI_LIBS) $(LIBS) -lm)
FOURIER_FLAGS = $(call system_headers,$(FFTW_CFLAGS))
LIB_SOURCES = $(filter-out lib/kernels/instance.c,$(wildcard lib/*/*.c))

ifeq ($(ISAS),native)
RUNNABLE_ISAS := $(subst avx512f,avx512,$(shell grep -m1 -ow -e avx2 -e avx512f /proc/cpuinfo))
override ISAS := $(or $(filter $(RUNNABLE_ISAS),$(COMPILABLE_ISAS)),baseline)
endif

# The kernels are compiled once for each name of the form ISA-DIMENSION-DEGREE-VARIANT.
SHAPES = $(addprefix 3-,4 3 2 1) $(foreach dim,2 1,$(addprefix $(dim)-,7 6 5 4 3 2 1))
variants = 0 1 $(if $(filter %-1 %-2 %-3,$(1)),2) $(if $(filter 1-1 1-2,$(1)),3)
KERNELS = $(foreach shape,$(SHAPES),$(foreach isa,$(ISAS),$(addprefix $(isa)-$(shape)-,$(call variants,$(shape)))))
KERNEL_FLAGS = $(filter-out -ffp-contract=off,$(LIB_FLAGS)) -ffp-contract=$(KERNEL_CONTRACTION) \
  -fno-math-errno -Wno-psabi
kernel_flags = $(KERNEL_FLAGS) $(ISA_FLAGS_$(firstword $(subst -, ,$(1)))) \
  $(join -DPD_ISA= -DPD_DIM= -DPD_DEGREE= -DPD_VARIANT=,$(subst -, ,$(1)))
REGISTRY_FLAGS = $(ISAS:%=-DPD_HAVE_ISA_%)

ifneq ($(filter-out baseline avx2 avx512,$(ISAS)),)
$(error ISAS may be native, or hold baseline, avx2 and avx512, not '$(ISAS)')
endif

KERNEL_OBJECTS = $(KERNELS:%=$(BUILD)/obj/kernels/%.o)
DIFFUSION_OBJECTS = $(patsubst %,$(BUILD)/obj/diffusion/%.o,$(filter %-0 %-2,$(KERNELS)))
LIB_OBJECTS = $(call objects,$(LIB_SOURCES)) $(KERNEL_OBJECTS) $(DIFFUSION_OBJECTS) $(BORROWED_OBJECTS)

.PHONY: library
all: library
library: $(SHARED) $(STATIC)

$(KERNEL_OBJECTS): $(BUILD)/obj/kernels/%.o: lib/kernels/instance.c $(call flags,KERNEL_FLAGS STACK_FLAGS USER_FLAGS)
	$(call compile,$(call kernel_flags,$*) $(STACK_FLAGS))

$(DIFFUSION_OBJECTS): $(BUILD)/obj/diffusion/%.o: lib/kernels/diffusion/instance.c $(call flags,KERNEL_FLAGS STACK_FLAGS USER_FLAGS)
	$(call compile,$(call kernel_flags,$*) $(STACK_FLAGS))

$(BUILD)/obj/lib/kernels/registry.o $(BUILD)/obj/lib/kernels/diffusion_registry.o $(BUILD)/obj/lib/mesh/isa.o: $(BUILD)/obj/lib/%.o: lib/%.c $(call flags,LIB_FLAGS USER_FLAGS REGISTRY_FLAGS)
	$(call compile,$(LIB_FLAGS) $(REGISTRY_FLAGS))

# It passes vectors only to inline functions.
$(BUILD)/obj/lib/terms/push_quadratic.o: private LIB_FLAGS += -Wno-psabi

$(BUILD)/obj/lib/numerics/fourier.o: lib/numerics/fourier.c $(call flags,LIB_FLAGS USER_FLAGS FOURIER_FLAGS)
	$(call compile,$(LIB_FLAGS) $(FOURIER_FLAGS))

$(BUILD)/obj/lib/%.o: lib/%.c $(call flags,LIB_FLAGS USER_FLAGS)
	$(call compile,$(LIB_FLAGS))

$(STATIC): $(LIB_OBJECTS) $(call flags,LIB_OBJECTS)
	$(archive)

SHARED_SETTINGS = lib/posdiv.map $(call flags,LIB_OBJECTS LIB_LIBS LINK)
link_shared = $(call show,LD) $(LINK) -shared -Wl,-soname,$(SONAME) -Wl,--as-needed \
  -Wl,--version-script=lib/posdiv.map -o $@ $(inputs) $(LIB_LIBS)

$(SHARED): $(LIB_OBJECTS) $(SHARED_SETTINGS)
	$(link_shared)
	@ln -sf $(@F) $(@D)/$(SONAME) && ln -sf $(SONAME) $(@D)/libposdiv.so
