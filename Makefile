EXTENSION = jsonschema
MODULE_big = jsonschema
OBJS = $(patsubst %.c,%.o,$(sort $(wildcard src/*/*.c src/*/*/*.c)))
DATA_built = sql/jsonschema--1.0.sql

# Only the SQL entry points are exported: a server shares one symbol table
# among all its libraries.
PG_CFLAGS = -fvisibility=hidden
PG_CPPFLAGS = -Isrc '-DPGDLLEXPORT=__attribute__((visibility("default")))'
SHLIB_LINK = -lpcre2-8 -lidn2

PG_CONFIG ?= pg_config
override with_llvm = no
include $(shell $(PG_CONFIG) --pgxs)

$(OBJS): $(wildcard src/*/*.h src/*/*/*.h)

sql/jsonschema--1.0.sql: $(sort $(wildcard sql/install/*.sql))
	cat $^ > $@
