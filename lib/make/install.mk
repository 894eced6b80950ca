# Installation, the Python wheel and the source tarball.
INSTALL = install
INSTALL_PROGRAM = $(INSTALL)
INSTALL_DATA = $(INSTALL) -m 644
pkgconfigdir = $(libdir)/pkgconfig
problemdir = $(datadir)/posdiv/problems
HEADERS = $(wildcard include/posdiv/*.h)

# Outside the system's own folders, programs record where the library is.
comma = ,
LIBDIR_RPATH = $(if $(filter /lib% /usr/lib%,$(libdir)),,-Wl$(comma)-rpath$(comma)$(call quote,$(libdir)))

destination = $(call quote,$(DESTDIR)$(1))
install_data = $(INSTALL) -d $(call destination,$(2)) && $(INSTALL_DATA) $(1) $(call destination,$(2))
remove = rm -f $(foreach file,$(notdir $(1)),$(call destination,$(2)/$(file)))
install_pkgconfig = $(INSTALL) -d $(call destination,$(pkgconfigdir)) && \
  sed -e 's|@prefix@|$(prefix)|; s|@libdir@|$(libdir:$(prefix)/%=$${prefix}/%)|' \
      -e 's|@includedir@|$(includedir:$(prefix)/%=$${prefix}/%)|; s|@version@|$(VERSION)|' \
      -e 's|@rpath@|$(if $(LIBDIR_RPATH), -Wl$(comma)-rpath$(comma)$${libdir})|' \
      -e 's|@private@|$(LIB_LIBS) $(OPENMP_CFLAGS)|; s|@mpi@|$(HAVE_MPI)|; s|@fftw@|$(HAVE_FFTW)|' \
      $(1).in >$(call destination,$(pkgconfigdir)/$(notdir $(1))) && \
  chmod 644 $(call destination,$(pkgconfigdir)/$(notdir $(1)))

.PHONY: install install-library install-driver uninstall wheel dist
install: install-library $(if $(filter yes,$(HAVE_DRIVER)),install-driver)

install-library: library
	$(call install_data,$(HEADERS),$(includedir)/posdiv)
	$(call install_data,$(STATIC) $(SHARED),$(libdir))
	ln -sf $(notdir $(SHARED)) $(call destination,$(libdir)/$(SONAME))
	ln -sf $(SONAME) $(call destination,$(libdir)/libposdiv.so)
	@$(call install_pkgconfig,posdiv.pc)

install-driver: driver
	$(INSTALL) -d $(call destination,$(bindir))
	$(INSTALL_PROGRAM) $(DRIVER) $(call destination,$(bindir))
	$(call install_data,$(PROBLEMS),$(problemdir))

uninstall:
	$(call remove,$(HEADERS),$(includedir)/posdiv)
	$(call remove,$(STATIC) $(SHARED) $(SONAME) libposdiv.so,$(libdir))
	$(call remove,posdiv.pc,$(pkgconfigdir))
	$(call remove,$(DRIVER),$(bindir))
	$(call remove,$(PROBLEMS),$(problemdir))
	@rmdir $(call destination,$(includedir)/posdiv) $(call destination,$(problemdir)) \
	  $(call destination,$(datadir)/posdiv) 2>/dev/null || :

# From a copy, as setuptools writes beside its source.
PYTHON_PACKAGE = lib/bindings/python
wheel:
	rm -rf $(BUILD)/wheel && mkdir $(BUILD)/wheel && cp -RL $(PYTHON_PACKAGE) $(BUILD)/wheel/source
	cd $(BUILD)/wheel && $(PYTHON) -m pip wheel --quiet --no-index --no-deps --no-build-isolation ./source
	rm -rf $(BUILD)/wheel/source

DIST = posdiv-$(VERSION)
DIST_FILES = Makefile configure.ac posdiv.pc.in COPYING quickstart include lib examples tests \
  $(wildcard README.md CITATION.cff doc .ci .clang-format .clang-tidy .flake8 .mypy.ini .gitignore)

dist: $(CONFIGURE)
	rm -rf $(BUILD)/$(DIST) && mkdir $(BUILD)/$(DIST)
	cp -R $(DIST_FILES) $(CONFIGURE) $(BUILD)/$(DIST)
	tar -C $(BUILD) --sort=name --owner=0 --group=0 --exclude=__pycache__ -czf $(BUILD)/$(DIST).tar.gz $(DIST)
	rm -rf $(BUILD)/$(DIST)
