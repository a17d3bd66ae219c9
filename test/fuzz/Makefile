# Fuzzes the parts that need no server, with libFuzzer, ASan and UBSan.
#
#	make -C test/fuzz                 every target in turn, for SECONDS each
#	make -C test/fuzz uri SECONDS=600 one target
#	make -C test/fuzz build           only build them
#
# A target NAME is a file fuzz_NAME.c: see fuzz.h. It may have NAME.seeds, with
# a first input on each line, and NAME.dict, a libFuzzer dictionary. Everything
# made goes to build/fuzz, and so does an input that fails: to try that again,
# run "build/fuzz/NAME FILE".

SECONDS = 10
MAX_LENGTH = 400
PG_CONFIG ?= pg_config
FUZZ_CC ?= clang

root := ../..
out := $(root)/build/fuzz
targets := $(patsubst fuzz_%.c,%,$(wildcard fuzz_*.c))
sources := $(wildcard $(addprefix $(root)/src/,json/*.c regex/*.c text/*.c text/*/*.c))
objects := $(patsubst $(root)/%.c,$(out)/%.o,$(sources))
harness := $(patsubst %.c,$(out)/%.o,driver.c $(wildcard shim_*.c))

sanitize := -fsanitize=address,undefined -fno-sanitize-recover=all
compile := $(FUZZ_CC) -g -O1 -MMD -MP $(sanitize) -fsanitize=fuzzer-no-link \
	-fno-strict-aliasing -D_GNU_SOURCE -DUSE_ASSERT_CHECKING -I$(root)/src \
	-isystem $(shell $(PG_CONFIG) --includedir-server)
libraries := -L$(shell $(PG_CONFIG) --pkglibdir) \
	-L$(shell $(PG_CONFIG) --libdir) -lpgcommon -lpgport -lpcre2-8 -lidn2

.PHONY: all build $(targets)
.SECONDARY:

all: $(targets)

build: $(addprefix $(out)/,$(targets))

$(targets): %: $(out)/%
	@mkdir -p $<.corpus
	@[ ! -f $*.seeds ] || awk '{ file = "$<.corpus/seed-" NR; \
		printf "%s", $$0 > file; close(file) }' $*.seeds
	@$< $<.corpus -max_total_time=$(SECONDS) -max_len=$(MAX_LENGTH) \
		-timeout=25 -artifact_prefix=$<- \
		$(addprefix -dict=,$(wildcard $*.dict)) > $<.log 2>&1 || \
		{ tail -n 60 $<.log; exit 1; }
	@echo "$*: $$(tail -n 1 $<.log)"

$(addprefix $(out)/,$(targets)): $(out)/%: $(out)/fuzz_%.o $(harness) $(out)/product.a
	$(FUZZ_CC) $(sanitize) -fsanitize=fuzzer $^ $(libraries) -o $@

# From an archive, a target takes only the files that it uses.
$(out)/product.a: $(objects)
	rm -f $@ && $(AR) rcs $@ $^

$(out)/src/%.o: $(root)/src/%.c
	@mkdir -p $(@D)
	$(compile) -c $< -o $@

$(out)/%.o: %.c
	@mkdir -p $(@D)
	$(compile) -c $< -o $@

-include $(objects:.o=.d) $(wildcard $(out)/*.d)
