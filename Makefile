# make              build the programs into bin/
# make demo         install what is missing, build, and draw throughput.png
# make test         install what is missing, and run the tests
# make sanitize     run them under AddressSanitizer and UndefinedBehaviorSanitizer
# make lint         check the layout, the warnings and the scripts
# make conformance  compare traces with those of ns-2, live
# make format       lay out the C as the lint wants it

CFLAGS ?= -O2 -g -flto=auto
BUILD ?= build/release
BIN ?= bin
JOBS ?= $(shell nproc 2>/dev/null || echo 2)

LIBRARIES := lua5.4 jansson zlib libzstd
WARNINGS := -Wall -Wextra -Wconversion -Wshadow -Wpedantic -Wstrict-prototypes -Wmissing-prototypes
# A fused multiply-add would round differently from ns-2, and so change traces.
REQUIRED := -std=c11 -ffp-contract=off -fno-math-errno -pthread -D_GNU_SOURCE -Ilibcore \
	$(patsubst -I%,-isystem %,$(shell pkg-config --cflags $(LIBRARIES) 2>/dev/null))
LIBS = $(shell pkg-config --libs $(LIBRARIES)) -lm -pthread

PROGRAMS := $(patsubst bin/%.c,$(BIN)/%,$(wildcard bin/ns*.c))
CORE := $(patsubst %.c,$(BUILD)/%.o,$(wildcard libcore/*/*.c)) $(BUILD)/embedded_files.o
EMBEDDED := $(sort $(wildcard lua/*.lua lua/ns/*.lua filters/*.jq))
UNIT_TESTS := $(patsubst %.c,$(BUILD)/%,$(wildcard tests/unit/*.c))
C_FILES := $(wildcard bin/*.[ch] libcore/*/*.[ch] tests/unit/*.[ch])

.PHONY: all clean format
.SECONDARY:
.DELETE_ON_ERROR:

all: $(PROGRAMS)

$(BUILD)/%.o: %.c Makefile
	@mkdir -p $(@D)
	$(CC) $(REQUIRED) $(WARNINGS) $(CPPFLAGS) $(CFLAGS) -MMD -MP -c -o $@ $<

$(BUILD)/embedded_files.o: scripts/embed.sh $(EMBEDDED) Makefile
	@mkdir -p $(@D)
	scripts/embed.sh $(EMBEDDED) > $(BUILD)/embedded_files.c
	$(CC) $(REQUIRED) $(CFLAGS) -c -o $@ $(BUILD)/embedded_files.c

$(BUILD)/libcore.a: $(CORE)
	$(RM) $@
	$(AR) rcs $@ $^

$(BIN)/%: $(BUILD)/bin/%.o $(BUILD)/bin/cli.o $(BUILD)/libcore.a
	@mkdir -p $(@D)
	$(CC) $(REQUIRED) $(CFLAGS) $(LDFLAGS) -o $@ $^ -Wl,--as-needed $(LIBS)

format:
	@clang-format -i $(C_FILES)

clean:
	$(RM) -r build $(PROGRAMS) throughput.png

-include $(wildcard $(BUILD)/*/*.d $(BUILD)/*/*/*.d)
