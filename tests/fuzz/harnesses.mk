# For tools/dev/fuzz: builds each harness from the few sources that it needs, without configure.
SANITIZERS = address,undefined,float-cast-overflow
FLAGS = -std=c17 -O1 -g1 -D_GNU_SOURCE -I. -Icore -Iphy -Imac -fno-sanitize-recover=all

SOURCES = $(addprefix core/,arena.c array.c error.c params.c suggest.c units.c value.c) \
	$(wildcard core/text/*.c phy/readers/track_*.c phy/readers/ssp_*.c) phy/readers/bellhop.c \
	$(addprefix phy/world/,geodesy.c keys.c ssp.c refraction.c track.c water.c) \
	$(wildcard phy/coding/*.c) core/vector.c \
	mac/link/frame.c tests/fuzz/fuzz.c
OBJECTS = $(SOURCES:%.c=$(OUT)/%.o)
PROGRAMS = $(addprefix $(OUT)/,$(HARNESSES))

all: $(PROGRAMS)

# These call functions that their harness stands in for.
$(OUT)/sigmf: $(OUT)/phy/readers/sigmf.o
$(OUT)/measured: $(OUT)/phy/readers/measured_file.o

$(PROGRAMS): $(OUT)/%: $(OUT)/tests/fuzz/%.o $(OBJECTS)
	clang -fsanitize=fuzzer,$(SANITIZERS) -o $@ $^ -lexpat -lfec -lsqlite3 -lz -lm

$(OUT)/%.o: %.c
	mkdir -p $(@D)
	clang $(FLAGS) -fsanitize=fuzzer-no-link,$(SANITIZERS) -MMD -MP -c -o $@ $<

-include $(wildcard $(OUT)/*/*.d $(OUT)/*/*/*.d)
