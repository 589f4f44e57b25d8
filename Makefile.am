# Each folder lists its own sources, tests and targets in a Rules.am.

AM_CPPFLAGS = -include config.h -I$(srcdir)/src -I$(srcdir)/tests \
	$(SBML_CFLAGS) $(XML_CFLAGS) $(ZLIB_CFLAGS) $(ZIP_CFLAGS) $(TIFF_CFLAGS) $(MPI_CFLAGS) $(KLU_CFLAGS) $(HDF5_CFLAGS) $(CMOCKA_CFLAGS)
# Fused multiply-adds would make results depend on the instruction set.
AM_CFLAGS = -std=c11 -ffp-contract=off $(OPENMP_CFLAGS) $(WARNINGS)

noinst_LIBRARIES = libhexcyte.a
libhexcyte_a_SOURCES =
libhexcyte_a_LIBADD =
HEXCYTE_LIBS = libhexcyte.a $(SBML_LIBS) $(XML_LIBS) $(ZLIB_LIBS) $(ZIP_LIBS) $(TIFF_LIBS) $(MPI_LIBS) $(CVODE_LIBS) $(HDF5_LIBS) -lm
LDADD = $(HEXCYTE_LIBS) $(CMOCKA_LIBS)

# UNIT_TESTS are cmocka programs; SCRIPT_TESTS drive the built program.
UNIT_TESTS =
SCRIPT_TESTS =
check_PROGRAMS = $(UNIT_TESTS)
TESTS = $(UNIT_TESTS) $(SCRIPT_TESTS)
TEST_EXTENSIONS = .py
PY_LOG_COMPILER = python3
SCRIPT_ENVIRONMENT = HEXCYTE='$(abs_builddir)/hexcyte' PYTHONPATH='$(abs_srcdir)/tests' PYTHONDONTWRITEBYTECODE=1
# A sanitizer's usual status, 1, is one that the program itself gives.
AM_TESTS_ENVIRONMENT = export $(SCRIPT_ENVIRONMENT) ASAN_OPTIONS=exitcode=70 UBSAN_OPTIONS=exitcode=70:print_stacktrace=1;
EXTRA_DIST = $(SCRIPT_TESTS) tests/support/__init__.py tests/support/program.py tests/support/sbml.py
CLEANFILES =
BUILT_SOURCES =
dist_man_MANS =
dist_doc_DATA = README.md LICENSE
PHONY =
.PHONY: $(PHONY)

EXTRA_DIST += tests/support/unit.h
EXTRA_DIST += setup environment.yml .ci/conda .ci/run .ci/requirements.txt .clang-format .clang-tidy pyproject.toml

if X86_KERNELS
TIDY_TARGET = -march=icelake-server
endif
# The analyser follows fewer paths through each function than by default, which would take CI past its time.
TIDY_DEPTH = -Xclang -analyzer-config -Xclang max-nodes=30000
PHONY += tidy
tidy: $(BUILT_SOURCES)
	find $(srcdir)/src $(srcdir)/tests -name '*.c' | sort | xargs -P "$$(nproc)" -I FILE \
		clang-tidy --quiet FILE -- -I. $(AM_CPPFLAGS) -std=c11 $(OPENMP_CFLAGS) $(TIDY_TARGET) $(TIDY_DEPTH)

include src/base/Rules.am
include src/model/Rules.am
include src/geometry/Rules.am
include src/sbml/Rules.am
include src/shape/Rules.am
include src/experiment/Rules.am
include src/network/Rules.am
include src/plan/Rules.am
include src/parallel/Rules.am
include src/wellmixed/Rules.am
include src/mesh/Rules.am
include src/fields/Rules.am
include src/policy/Rules.am
include src/lattice/Rules.am
include src/output/Rules.am
include src/checkpoint/Rules.am
include src/run/Rules.am
include src/cli/Rules.am
include sbml-models/Rules.am
include corpus/Rules.am
include bench/Rules.am
include validation/Rules.am
include tests/fuzz/Rules.am
