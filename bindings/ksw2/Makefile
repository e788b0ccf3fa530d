# make && make install PREFIX=DIR     builds and installs liblanealign-ksw2.a and lanealign-ksw2.pc

PREFIX ?= /usr/local
CARGO_TARGET_DIR ?= ../../target

prefix := $(abspath $(PREFIX))
built := $(CARGO_TARGET_DIR)/release/liblanealign_ksw2.a
lib := $(DESTDIR)$(prefix)/lib
version := $(shell sed -n 's/^version = "\(.*\)"/\1/p' ../../Cargo.toml)
system := $(shell uname)

# A linker takes from an archive only what is already wanted, and ksw2's callers come later.
ifeq ($(system),Darwin)
    link := -Wl,-u,_ksw_extd2_sse -Wl,-U,_krealloc -Wl,-dead_strip -llanealign-ksw2 -lm
else
    link := -Wl,-u,ksw_extd2_sse -Wl,--gc-sections -llanealign-ksw2 -lpthread -ldl -lm
endif

.PHONY: all install

all:
	cargo build --release --package lanealign-ksw2

# It only copies, so that it works under sudo, where there may be no cargo.
install:
	@test -f "$(built)" || { echo "run make first" >&2; exit 1; }
	install -d "$(lib)/pkgconfig"
	install -m 644 "$(built)" "$(lib)/liblanealign-ksw2.a"
	sed -e 's|@PREFIX@|$(prefix)|' -e 's|@VERSION@|$(version)|' -e 's|@LINK@|$(link)|' \
	    lanealign-ksw2.pc.in > "$(lib)/pkgconfig/lanealign-ksw2.pc"
