# libposdiv. doc/building.md lists the targets and the variables.
BUILD = build
MAKEFLAGS += --no-builtin-rules --no-print-directory
.DELETE_ON_ERROR:
.PHONY: all clean distclean reconfigure FORCE
all:

# A tarball brings its configure script; a clone makes one in the build folder.
CONFIGURE := $(or $(wildcard configure),$(BUILD)/configure)
UNCONFIGURED_GOALS = clean distclean reconfigure

quote = '$(subst ','\'',$(1))'
# Recipes show one short line each, unless V=1.
show = $(if $(V),,@printf '  %-4s %s\n' $(1) $@;) mkdir -p $(@D);

$(BUILD)/configure: configure.ac include/posdiv/core.h
	$(call show,GEN) autom4te --language=autoconf --no-cache -o $@ configure.ac && chmod +x $@

# Without CONFIGURE_FLAGS, the options of the folder's last configuration are kept.
define run_configure
@cd $(BUILD) && unset CFLAGS && \
  flags=$(if $(CONFIGURE_FLAGS),$(call quote,$(CONFIGURE_FLAGS)),$$(./config.status --config 2>/dev/null || :)) && \
  eval $(call quote,$(abspath $(CONFIGURE))) "$$flags" --quiet --srcdir=$(call quote,$(CURDIR))
endef

$(BUILD)/config.mk: $(CONFIGURE) lib/make/config.mk.in $(if $(CONFIGURE_FLAGS),$(BUILD)/flags/CONFIGURE_FLAGS)
	$(call show,GEN)
	$(run_configure)

reconfigure: $(CONFIGURE)
	@mkdir -p $(BUILD)
	$(run_configure)

# $(BUILD)/flags/NAME holds the variable NAME, and is touched only when that changes.
.PRECIOUS: $(BUILD)/flags/%
$(BUILD)/flags/%: FORCE
	@mkdir -p $(@D); value=$(call quote,$($*)); \
	  printf '%s\n' "$$value" | cmp -s - $@ || printf '%s\n' "$$value" >$@

clean:
	rm -rf $(addprefix $(BUILD)/,bench bin examples fortran lib mypy obj results share tests variants wheel *.tar.gz)

distclean:
	if test -f $(BUILD)/config.log || test -f $(BUILD)/configure; then rm -rf $(BUILD); fi

ifneq ($(filter-out $(UNCONFIGURED_GOALS),$(or $(MAKECMDGOALS),all)),)
include $(BUILD)/config.mk

# A wrapper that configure has not seen would add its MPI to the one that configure found.
ifneq ($(and $(MPI_LIBS),$(filter-out $(CONFIGURED_CC),$(CC)),$(if $(CONFIGURE_FLAGS),,unchanged)),)
ifneq ($(filter -lmpi%,$(shell $(CC) -show 2>/dev/null)),)
$(error $(CC) brings its own MPI, so configure must see it: give CONFIGURE_FLAGS='--with-mpi CC=$(CC)')
endif
endif

WARNINGS = $(strip -Wall -Wextra -Wshadow -Wstrict-prototypes -Wmissing-prototypes $(CLANG_WARNINGS) \
  $(if $(filter 1,$(WERROR)),-Werror))
# Warnings in the headers of dependencies are not ours to fix.
system_headers = $(patsubst -I%,-isystem %,$(1))
BASE_FLAGS = -std=c11 $(WARNINGS) $(OPENMP_CFLAGS) -ffp-contract=off -Iinclude \
  $(if $(filter yes,$(HAVE_MPI)),-DPD_HAVE_MPI) $(call system_headers,$(MPI_CFLAGS))
LINK = $(CC) $(CFLAGS) $(OPENMP_CFLAGS) $(LDFLAGS)
USER_FLAGS = $(CC) $(CPPFLAGS) $(CFLAGS)
compile = $(call show,CC) $(CC) $(1) $(CPPFLAGS) $(CFLAGS) -MMD -MP -c $< -o $@
objects = $(patsubst %.c,$(BUILD)/obj/%.o,$(1))
flags = $(addprefix $(BUILD)/flags/,$(1))
inputs = $(filter %.o %.a,$^)
archive = $(call show,AR) rm -f $@ && $(AR) qcs $@ $(inputs)

include lib/make/library.mk examples/examples.mk lib/make/install.mk lib/make/fortran.mk
include tests/tests.mk tests/quality.mk tests/ports.mk
-include $(shell find $(BUILD)/obj -name '*.d' 2>/dev/null)
endif
