EXTENSION = jsonschema
MODULE_big = jsonschema
DATA = sql/jsonschema--1.0.sql sql/jsonschema--1.0--1.1.sql \
	sql/jsonschema--1.1--1.2.sql
SCRIPTS_built = jsonschema-load

# To build out of tree, run "make -f SOURCE/Makefile" in an empty directory.
root := $(patsubst %/,%,$(dir $(firstword $(MAKEFILE_LIST))))
find = $(sort $(patsubst $(root)/%,%,$(wildcard $(addprefix $(root)/,$(1)))))

OBJS := $(patsubst %.c,%.o,$(call find,src/*/*.c src/*/*/*.c))
EXTRA_CLEAN = $(OBJS:.o=.d) build

# Only the SQL entry points are exported: a server shares one symbol table
# among all its libraries. Before PostgreSQL 16, _PG_init and each
# PG_FUNCTION_INFO_V1 must be marked PGDLLEXPORT for that.
PG_CFLAGS = -fvisibility=hidden -MMD -MP
PG_CPPFLAGS = -I$(root)/src \
	'-DPGDLLEXPORT=__attribute__((visibility("default")))'
SHLIB_LINK = -lpcre2-8 -lidn2

REGRESS := $(basename $(notdir \
	$(filter-out sql/$(EXTENSION)--%,$(call find,sql/*.sql))))
REGRESS_OPTS = --load-extension=$(EXTENSION) --encoding=UTF8 --no-locale
ISOLATION := $(basename $(notdir $(call find,test/specs/*.spec)))
ISOLATION_OPTS = $(REGRESS_OPTS) --inputdir=$(root)/test

PG_CONFIG ?= pg_config
export PG_CONFIG

# These targets install what they need, so they must work before PGXS is there.
TOOL_GOALS = demo psql test bench fuzz lint coverage dist deb

ifneq ($(filter-out $(TOOL_GOALS),$(or $(MAKECMDGOALS),all)),)

PGXS := $(wildcard $(shell $(PG_CONFIG) --pgxs 2>/dev/null))
ifeq ($(PGXS),)
$(error PGXS was not found through "$(PG_CONFIG)": install PostgreSQL's server \
	development files (Debian: postgresql-server-dev-NN), or set PG_CONFIG)
endif

# Bitcode would need clang, and JIT gains nothing by inlining a validator.
override with_llvm = no
include $(PGXS)

# Look for sources only, or the objects of an in-tree build would be reused.
srcdir := $(root)
VPATH =
vpath %.c $(root)
vpath %.control $(root)

-include $(OBJS:.o=.d)

$(OBJS): | prepare

# Every rule of PGXS that installs a file waits for its directories.
installdirs installdirs-lib uninstall uninstall-lib: refuse-namesake

.PHONY: refuse-namesake
refuse-namesake:
	@$(SHELL) $(root)/tools/refuse-namesake '$(DESTDIR)$(datadir)/extension'

# The system's Python is the one that sees a packaged ruamel.yaml.
LOAD_PYTHON ?= $(or $(wildcard /usr/bin/python3),/usr/bin/env python3)

# The command is installed as one file: its parts, each after those it imports.
LOAD_PARTS = problems json_text yaml_text files database places changes evidence report

jsonschema-load: $(LOAD_PARTS:%=$(root)/bin/jsonschema_load/%.py) \
		$(root)/bin/jsonschema-load
	printf '%s\n' '#!$(LOAD_PYTHON)' 'from __future__ import annotations' > $@
	sed -e '/^#!/d' -e '/^from __future__ /d' -e '/^from jsonschema_load\./d' $^ >> $@
	chmod +x $@

# $(call require,HEADER,FLAGS,NAME,DEBIAN PACKAGE)
require = echo 'int main(void) { return 0; }' | \
	$(CC) $(CPPFLAGS) -include $(1) -x c - $(LDFLAGS) $(2) -o /dev/null \
	2>/dev/null || \
	{ echo '$(3) was not found: install it (Debian: $(4))' >&2; exit 1; }

.PHONY: prepare
prepare:
	@$(call require,stddef.h,,A working C compiler,gcc libc6-dev)
	@$(call require,pg_config.h,,A PostgreSQL header,postgresql-server-dev-$(MAJORVERSION))
	@$(call require,$(root)/src/regex/pcre_version.h,-lpcre2-8,PCRE2 10.40 or later,libpcre2-dev)
	@$(call require,idn2.h,-lidn2,libidn2,libidn2-dev)
	@mkdir -p $(sort $(dir $(OBJS)))

endif

.PHONY: $(TOOL_GOALS)

demo:
	@$(root)/tools/with-cluster env -C $(root)/tools psql -X -P pager=off \
		< $(root)/tools/demo.sql

bench:
	@SERVER_SETTINGS="$${SERVER_SETTINGS:-shared_buffers = 2GB}" \
		$(root)/tools/with-cluster $(root)/test/bench/run $(BENCH)

psql:
	@$(root)/tools/with-cluster psql

test:
	@$(root)/tools/run-tests $(TESTS)

fuzz:
	@$(root)/tools/install-packages build fuzz
	@$(MAKE) -s -C $(root)/test/fuzz

coverage:
	@$(root)/tools/coverage $(TESTS)

dist deb:
	@$(root)/tools/make-$@

lint:
	@$(root)/tools/lint $(FILES)
