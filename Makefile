# make              build the programs into bin/
# make demo         install what is missing, build, and make throughput.png and red.html
# make test         install what is missing, and run the tests
# make install      install under PREFIX, within DESTDIR; make uninstall undoes it
# make dist         make a tarball; make deb, a Debian package
# make custom MODELS=FILE.c   build nsgen, nsrun and nstcl with more models, into build/release/custom
#
# make sanitize     run the tests under AddressSanitizer and UndefinedBehaviorSanitizer
# make frozen       run the client of version 0.1 of the library, which make test runs too
# make browser      test the pages of nsview in Chromium, or in the program that CHROMIUM names
# make builds       test the packages, another compiler, and ThreadSanitizer
# make slurm        run examples/cluster/slurm.sh under a private Slurm on this machine
# make fuzz         fuzz each parser briefly, or for FUZZ_SECONDS
# make lint         check layout, layers, warnings and scripts
# make conformance  compare traces with those of ns-2, live
# make compare-ns3  compare the modern models and OLSR with those of ns-3
# make ns2-figures  measure again the figures that tests and docs take from ns-2
# make bench        time the programs beside ns-2, mawk and jq
# make bench-view   time nsview, and its pages in Chromium
# make digests      record those of ns-2 for the tests
# make docs         write the model reference, and draw the manual's pictures
# make format       lay out the C and the JavaScript as the lint wants it

VERSION := $(shell sed -n 's/.*NS_VERSION "\(.*\)"/\1/p' libcore/base/version.h)
PREFIX ?= /usr/local

# With clang, optimising at link time would need another linker.
CFLAGS ?= -O2 -g $(if $(IS_CLANG),,-flto=auto)
IS_CLANG := $(findstring clang,$(shell $(CC) --version 2>/dev/null))
BUILD ?= build/release
BIN ?= bin
MODELS ?= examples/modules/lifo.c
JOBS ?= $(shell nproc 2>/dev/null || echo 2)

LIBRARIES := lua5.4 jansson zlib libzstd nettle
WARNINGS := -Wall -Wextra -Wconversion -Wshadow -Wpedantic -Wstrict-prototypes -Wmissing-prototypes
# A fused multiply-add would round differently from ns-2, and so change traces.
REQUIRED := -std=c11 -ffp-contract=off -fno-math-errno -pthread -D_GNU_SOURCE -Ilibcore \
	$(patsubst -I%,-isystem %,$(shell pkg-config --cflags $(LIBRARIES) 2>/dev/null))
LIBS = -Wl,--as-needed $(shell pkg-config --libs $(LIBRARIES)) -lm
# The tests start thousands of programs. Traps, and linking at a fixed address, shorten each start.
SANITIZERS := -O1 -g1 -fno-pie -fsanitize=address,undefined,float-cast-overflow -fsanitize-undefined-trap-on-error
SANITIZERS_LINK := -no-pie $(if $(IS_CLANG),,-static-libasan)

# nstcl alone needs Tcl and OTcl, and is left out where they are missing.
TCL_FLAGS := $(patsubst -I%,-isystem %,$(shell pkg-config --cflags tcl8.6 2>/dev/null))
HAS_TCL := $(shell pkg-config --exists tcl8.6 otcl 2>/dev/null && echo yes)
TCL_CORE := $(patsubst %.c,$(BUILD)/%.o,$(wildcard libcore/tcl/*.c))

PROGRAMS := $(filter-out $(if $(HAS_TCL),,%/nstcl),$(patsubst bin/%.c,$(BIN)/%,$(wildcard bin/ns*.c)))
CORE := $(filter-out $(TCL_CORE),$(patsubst %.c,$(BUILD)/%.o,$(wildcard libcore/*/*.c))) $(BUILD)/embedded_files.o
EMBEDDED := $(sort $(wildcard lua/*.lua lua/*/*.lua filters/*.jq tcl/*.tcl libcore/view/page/*.js libcore/view/page/page.*))
UNIT_TESTS := $(patsubst %.c,$(BUILD)/%,$(wildcard tests/unit/*.c))
FUZZERS := $(patsubst %.c,$(BUILD)/%,$(wildcard tests/fuzz/fuzz_*.c))
HEADERS := $(wildcard libcore/*.h libcore/*/*.h)
LIBRARY_EXAMPLES := $(patsubst examples/%.c,$(BUILD)/%,$(wildcard examples/library/*.c))
FROZEN := tests/frozen/0.1
CLI := $(BUILD)/bin/cli.o $(BUILD)/bin/ending.o $(BUILD)/bin/meter.o
C_FILES := $(wildcard bin/*.[ch] libcore/*.h libcore/*/*.[ch] tests/*/*.[ch] examples/*/*.c)
SHELL_FILES := .ci/run $(wildcard scripts/*.sh scripts/*.bash scripts/*/*.sh tests/*.sh tests/*.bash tests/*.bats \
	tests/*/*.sh tests/*/*.bash tests/*/*.bats examples/*/*.sh)
JS_FILES := eslint.config.js $(wildcard libcore/view/page/*.js scripts/*.js tests/*/*.js)
NODE_BIN := node_modules/.bin

# What follows a set-up runs in a new make, which sees the libraries that have just been installed.
AGAIN = $(MAKE) --no-print-directory --silent $(if $(findstring jobserver,$(MAKEFLAGS)),,-j$(JOBS))
WITH_PROGRAMS = PATH="$(abspath $(BIN)):$$PATH"

.PHONY: all custom demo install uninstall dist deb library
.PHONY: test frozen sanitize browser builds slurm fuzz fuzzers lint conformance ns2-figures compare-ns3 bench bench-view digests docs format clean
.PHONY: FORCE libraries test-programs run-tests js-checks static-checks
.SECONDARY:
.DELETE_ON_ERROR:

all: $(PROGRAMS)

libraries:
	@pkg-config --exists $(LIBRARIES) 2>/dev/null || { scripts/setup.sh --list build; exit 1; }

$(BUILD)/%.o: %.c Makefile | libraries
	@mkdir -p $(@D)
	$(CC) $(REQUIRED) $(WARNINGS) $(CPPFLAGS) $(CFLAGS) -MMD -MP -c -o $@ $<

$(BUILD)/embedded_files.o: scripts/embed.sh $(EMBEDDED) Makefile
	@mkdir -p $(@D)
	scripts/embed.sh $(EMBEDDED) > $(@:.o=.c)
	$(CC) $(REQUIRED) $(CFLAGS) -c -o $@ $(@:.o=.c)

$(BUILD)/libcore.a: $(CORE)
	$(RM) $@
	$(AR) rcs $@ $^

$(BIN)/%: $(BUILD)/bin/%.o $(CLI) $(BUILD)/libcore.a
	@mkdir -p $(@D)
	$(CC) $(REQUIRED) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(LIBS)

$(TCL_CORE) $(TCL_CORE:.o=.checked): REQUIRED += $(TCL_FLAGS)

$(BIN)/nstcl: $(BUILD)/bin/nstcl.o $(CLI) $(TCL_CORE) $(BUILD)/libcore.a
	@mkdir -p $(@D)
	$(CC) $(REQUIRED) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(LIBS) -lotcl -ltcl8.6

# The headers as they are installed. A client that is built here may include the others too.
CLIENT_INCLUDES = -I$(BUILD)/include -I$(BUILD)/include/nspipe/private
CLIENT_CC = $(CC) $(CLIENT_INCLUDES) $(REQUIRED) $(WARNINGS) $(CFLAGS) $(LDFLAGS)

$(BUILD)/headers: scripts/headers.sh libcore/compat/headers.txt $(HEADERS)
	@$(RM) -r $(BUILD)/include
	@mkdir -p $(@D)
	scripts/headers.sh $(BUILD)/include > $@

custom: $(BUILD)/custom/nsgen $(BUILD)/custom/nsrun $(if $(HAS_TCL),$(BUILD)/custom/nstcl)

$(BUILD)/custom/nstcl: $(TCL_CORE)
$(BUILD)/custom/nstcl: LIBS += -lotcl -ltcl8.6

$(BUILD)/custom/models: FORCE
	@mkdir -p $(@D)
	@echo '$(MODELS)' | cmp -s - $@ || echo '$(MODELS)' > $@

# NAME.c defines ns_NAME_model. The registry that is compiled here hides the library's.
$(BUILD)/custom/ns%: $(BUILD)/bin/ns%.o $(CLI) libcore/scenario/registry.c $(MODELS) \
		$(BUILD)/libcore.a $(BUILD)/custom/models $(BUILD)/headers
	$(CLIENT_CC) -o $@ $(filter %.o %.c,$^) $(filter %.a,$^) $(LIBS) \
		-D'NS_MORE_MODELS(MODEL)=$(patsubst %.c,MODEL(ns_%_model),$(notdir $(MODELS)))'

$(UNIT_TESTS): %: %.o $(BUILD)/libcore.a
	$(CC) $(REQUIRED) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(LIBS) -lcmocka

# These see only what is installed.
CLIENTS := $(LIBRARY_EXAMPLES) $(BUILD)/library/stepper $(BUILD)/frozen/client $(BUILD)/frozen/deliveries

$(LIBRARY_EXAMPLES): $(BUILD)/%: examples/%.c
$(BUILD)/library/stepper: tests/library/stepper.c
$(BUILD)/frozen/client: $(filter-out %/deliveries.c,$(wildcard $(FROZEN)/*.c))
$(BUILD)/frozen/deliveries: $(FROZEN)/deliveries.c
$(CLIENTS): $(BUILD)/libcore.a $(BUILD)/headers
	@mkdir -p $(@D)
	$(CC) -I$(BUILD)/include $(filter-out -Ilibcore,$(REQUIRED)) $(WARNINGS) -Werror $(CFLAGS) $(LDFLAGS) \
		-o $@ $(filter %.c,$^) $(filter %.a,$^) $(LIBS) -lcmocka

frozen: $(BUILD)/frozen/client
	$<

# Not optimised at link time: the installed library must suit any linker, and tests link faster.
PLAIN_CFLAGS = $(filter-out -flto%,$(CFLAGS))
PLAIN_BUILD = $(BUILD)$(if $(filter -flto%,$(CFLAGS)),/plain)
PLAINLY = $(AGAIN) BUILD='$(PLAIN_BUILD)' CFLAGS='$(PLAIN_CFLAGS)'
INSTALLER = VERSION='$(VERSION)' LIBRARIES='$(LIBRARIES)' BIN='$(BIN)' LIBRARY='$(PLAIN_BUILD)/libcore.a'

library: all
	@+$(PLAINLY) $(PLAIN_BUILD)/libcore.a

install uninstall: export PREFIX := $(PREFIX)
install uninstall: export DESTDIR := $(DESTDIR)

install: library
	@$(INSTALLER) scripts/install.sh install

uninstall:
	@$(INSTALLER) scripts/install.sh uninstall

dist:
	tar -czf nspipe-$(VERSION).tar.gz --sort=name --owner=0 --group=0 --numeric-owner \
		--transform='s,^,nspipe-$(VERSION)/,S' --exclude='examples/*/out' \
		.ci .clang-format .clang-tidy .gitignore .luacheckrc LICENSE Makefile README.md \
		eslint.config.js package.json package-lock.json bin/*.[ch] docs examples filters libcore lua scripts tcl tests

deb:
	@scripts/setup.sh build tcl deb
	@+$(AGAIN) library
	@$(INSTALLER) scripts/deb.sh

demo:
	@scripts/setup.sh build tcl run
	@+$(AGAIN) all
	@export $(WITH_PROGRAMS); bash -o pipefail -vc \
		'nsgen examples/sweep.lua | nsrun | nsstat --throughput | nsplot -o throughput.png'
	@export $(WITH_PROGRAMS); bash -o pipefail -vc 'nsgen examples/red.lua | nsrun | nsview -o red.html'
	@echo "The picture is $(CURDIR)/throughput.png"
	@echo "The page is $(CURDIR)/red.html; open it in a browser"

test:
	@scripts/setup.sh build tcl run test
	@+$(AGAIN) run-tests

sanitize:
	@scripts/setup.sh build tcl run test
	@+$(AGAIN) run-tests BUILD=build/sanitize BIN=build/sanitize/programs \
		CFLAGS='$(SANITIZERS)' LDFLAGS='$(SANITIZERS_LINK)'

test-programs: $(UNIT_TESTS) $(CLIENTS) custom

run-tests: $(PROGRAMS)
	@+$(PLAINLY) test-programs
	@NSPIPE_BIN="$(abspath $(BIN))" NSPIPE_BUILD="$(abspath $(PLAIN_BUILD))" \
		tests/run.sh $(UNIT_TESTS:$(BUILD)/%=$(PLAIN_BUILD)/%) $(PLAIN_BUILD)/frozen/client

browser:
	@scripts/setup.sh build tcl ns2 node browser
	@+$(AGAIN) all
	@$(WITH_PROGRAMS) node --test-reporter=./tests/view/reporter.js tests/view/all.js

builds:
	@scripts/setup.sh build tcl run test clang deb
	@+$(AGAIN) all
	@NSPIPE_BIN="$(abspath $(BIN))" SUITE=tests/builds tests/run.sh

slurm:
	@scripts/setup.sh build tcl run test slurm
	@+$(AGAIN) all
	@NSPIPE_BIN="$(abspath $(BIN))" SUITE=tests/slurm tests/run.sh

fuzz:
	@scripts/setup.sh build tcl run clang
	@+$(AGAIN) all
	@+$(AGAIN) fuzzers BUILD=build/fuzz CC=clang LDFLAGS=-no-pie \
		CFLAGS='$(SANITIZERS) -fsanitize=fuzzer-no-link -Werror'
	@$(WITH_PROGRAMS) tests/fuzz/run.sh build/fuzz $(FUZZ_SECONDS)

fuzzers: $(FUZZERS)

$(BUILD)/tests/fuzz/fuzz_scenario: $(BUILD)/tests/fuzz/mutate_records.o

$(FUZZERS): %: %.o $(BUILD)/tests/fuzz/fuzz.o $(BUILD)/tests/fuzz/lua_coverage.o $(BUILD)/libcore.a
	$(CC) $(REQUIRED) $(CFLAGS) $(LDFLAGS) -fsanitize=fuzzer -Wl,--wrap=lua_newstate -o $@ \
		$(filter %.o,$^) $(filter %.a,$^) $(LIBS)

conformance:
	@scripts/setup.sh build tcl run ns2
	@+$(AGAIN) all
	@$(WITH_PROGRAMS) tests/conformance/compare.sh live

ns2-figures:
	@scripts/setup.sh build tcl run ns2 ns2-examples
	@+$(AGAIN) all
	@$(WITH_PROGRAMS) tests/ns2-figures/run.sh check $(FIGURES)

NS3_LIBRARIES := applications point-to-point internet traffic-control network core

$(BUILD)/ns3-dumbbell: tests/ns3/dumbbell.cc
	@mkdir -p $(@D)
	$(CXX) -std=c++17 -O2 -Wall -Wextra -o $@ $< $(addprefix -lns3-,$(NS3_LIBRARIES))

$(BUILD)/ns3-olsr: tests/ns3/olsr.cc
	@mkdir -p $(@D)
	$(CXX) -std=c++17 -O2 -Wall -Wextra -o $@ $< $(addprefix -lns3-,olsr wifi propagation mobility internet network core)

compare-ns3:
	@scripts/setup.sh build tcl run ns3
	@+$(AGAIN) all $(BUILD)/ns3-dumbbell $(BUILD)/ns3-olsr
	@$(WITH_PROGRAMS) tests/ns3/compare.sh $(BUILD)/ns3-dumbbell
	@$(WITH_PROGRAMS) tests/ns3/olsr.sh measure $(BUILD)/ns3-olsr >$(BUILD)/ns3-olsr.jsonl
	@$(WITH_PROGRAMS) tests/ns3/olsr.sh compare $(BUILD)/ns3-olsr.jsonl

NS3_DUMBBELL = $(shell pkg-config --exists ns3-core 2>/dev/null && echo $(BUILD)/ns3-dumbbell)

bench:
	@scripts/setup.sh build tcl run ns2 bench
	@+$(AGAIN) all $(NS3_DUMBBELL)
	@$(WITH_PROGRAMS) NS3_DUMBBELL='$(abspath $(NS3_DUMBBELL))' tests/bench/run.sh

bench-view:
	@scripts/setup.sh build tcl bench node browser
	@+$(AGAIN) all
	@$(WITH_PROGRAMS) node tests/bench/view.js

digests: all
	$(WITH_PROGRAMS) tests/conformance/compare.sh record

docs: all
	@scripts/setup.sh run node browser
	$(WITH_PROGRAMS) scripts/docs.sh

lint:
	@scripts/setup.sh build tcl test lint node
	@+$(PLAINLY) static-checks

js-checks:
	$(NODE_BIN)/prettier --log-level warn --check $(JS_FILES)
	$(NODE_BIN)/eslint --max-warnings 0 $(JS_FILES)
	$(NODE_BIN)/tsc -p libcore/view/page

static-checks: js-checks $(patsubst %.c,$(BUILD)/%.checked,$(filter %.c,$(C_FILES)))
	clang-format --dry-run --Werror $(C_FILES) tests/ns3/*.cc
	scripts/check-layers.sh
	shellcheck -x --source-path=SCRIPTDIR $(SHELL_FILES)
	luacheck --quiet --no-color lua examples tests

# How far clang's analyser follows each function. Its own default, 225000, takes five times as long.
ANALYSIS_DEPTH ?= 25000

# The tests use the object that this leaves.
$(BUILD)/%.checked: %.c .clang-tidy Makefile
	@mkdir -p $(@D)
	$(CC) $(REQUIRED) $(WARNINGS) -Werror $(CPPFLAGS) $(CFLAGS) -c -o $(@:.checked=.o) $< \
		-MMD -MP -MF $@.d -MT $@ -MT $(@:.checked=.o)
	clang-tidy --quiet $< -- $(REQUIRED) $(WARNINGS) \
		-Xclang -analyzer-config -Xclang max-nodes=$(ANALYSIS_DEPTH) 2> $@.log || { cat $@.log; exit 1; }
	@touch $@

format:
	@clang-format -i $(C_FILES) tests/ns3/*.cc
	@scripts/setup.sh node
	@$(NODE_BIN)/prettier --log-level warn --write $(JS_FILES)

clean:
	$(RM) -r build $(PROGRAMS) throughput.png red.html nspipe-*.tar.gz nspipe_*.deb

-include $(wildcard $(BUILD)/*/*.d $(BUILD)/*/*/*.d)
