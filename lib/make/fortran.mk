# The Fortran module. Its code is a library of its own, so libposdiv needs no Fortran runtime.
FORTRAN_SOURCES = $(wildcard lib/bindings/fortran/*)
FORTRAN_STATIC = $(BUILD)/lib/libposdiv_fortran.a
fortrandir = $(includedir)/posdiv/fortran

# Callbacks must take every argument, whether they use it or not.
GFORTRAN_FLAGS = -std=f2003 -Wall -Wextra -Wno-unused-dummy-argument $(filter -Werror,$(WARNINGS))
FORTRAN = $(FC) $(if $(findstring gfortran,$(FC)),$(GFORTRAN_FLAGS)) -fPIC $(FCFLAGS)

# Compilers agree only on writing modules to the current folder.
compile_fortran = $(call show,FC) cd $(@D) && $(FORTRAN) $(1) -c $(call quote,$(abspath $<)) -o $(@F)

$(BUILD)/fortran/posdiv.o: lib/bindings/fortran/posdiv.f90 $(FORTRAN_SOURCES) $(call flags,FORTRAN)
	$(compile_fortran)

$(FORTRAN_STATIC): $(BUILD)/fortran/posdiv.o
	$(archive)

.PHONY: install-fortran uninstall-fortran
ifneq ($(FC),)
all: $(FORTRAN_STATIC)
install: install-fortran
endif
uninstall: uninstall-fortran

install-fortran: $(FORTRAN_STATIC)
	$(call install_data,$(FORTRAN_STATIC),$(libdir))
	$(call install_data,$(BUILD)/fortran/posdiv.mod $(FORTRAN_SOURCES),$(fortrandir))
	@$(call install_pkgconfig,lib/make/posdiv-fortran.pc)

uninstall-fortran:
	$(call remove,$(FORTRAN_STATIC),$(libdir))
	$(call remove,posdiv.mod $(FORTRAN_SOURCES),$(fortrandir))
	$(call remove,posdiv-fortran.pc,$(pkgconfigdir))
	@rmdir $(call destination,$(fortrandir)) 2>/dev/null || :
