# make && make install PREFIX=DIR     builds and installs the libraries, the header and lanealign.pc
# make header                         makes include/lanealign.h anew from the Rust source

PREFIX ?= /usr/local
CARGO_TARGET_DIR ?= ../../target

prefix := $(abspath $(PREFIX))
built := $(CARGO_TARGET_DIR)/release/liblanealign_c
lib := $(DESTDIR)$(prefix)/lib
version := $(shell sed -n 's/^version = "\(.*\)"/\1/p' ../../Cargo.toml)
system := $(shell uname)

ifeq ($(system),Darwin)
    shared := dylib
    versioned := 0.dylib
    system_libs := -lm
    # The library's install name starts with @rpath, so no program finds it without this.
    link := -Wl,-rpath,$${libdir} -llanealign
else
    shared := so
    versioned := so.0
    system_libs := -lpthread -ldl -lm
    link := -llanealign
endif

.PHONY: all install header

all:
	cargo build --release --package lanealign-c

# It only copies, so that it works under sudo, where there may be no cargo.
install:
	@test -f "$(built).a" || { echo "run make first" >&2; exit 1; }
	install -d "$(lib)/pkgconfig" "$(DESTDIR)$(prefix)/include"
	install -m 644 include/lanealign.h "$(DESTDIR)$(prefix)/include"
	install -m 644 "$(built).a" "$(lib)/liblanealign.a"
	install -m 755 "$(built).$(shared)" "$(lib)/liblanealign.$(versioned)"
	ln -sf liblanealign.$(versioned) "$(lib)/liblanealign.$(shared)"
	sed -e 's|@PREFIX@|$(prefix)|' -e 's|@VERSION@|$(version)|' -e 's|@SYSTEM_LIBS@|$(system_libs)|' \
	    -e 's|@LINK@|$(link)|' lanealign.pc.in > "$(lib)/pkgconfig/lanealign.pc"

header:
	UPDATE_HEADER=1 cargo test --package lanealign-c --test header
