# The front door. CMake does the building; this file installs what is missing and calls it.
BUILD := build
JOBS ?= $(shell getconf _NPROCESSORS_ONLN)
PREFIX ?= /usr/local
# Debian's own interpreter, which sees the packages that setup installs.
PYTHON ?= /usr/bin/python3

ifndef PICO_SDK_PATH
PICO_SDK_PATH := $(abspath $(BUILD))/sdk/usr/src/pico-sdk
SDK := $(BUILD)/sdk/unpacked
endif

CONFIGURE = cmake -S . -B $(BUILD) -G Ninja -DPICO_SDK_PATH=$(PICO_SDK_PATH) --log-level=WARNING
COMPILE = cmake --build $(BUILD) -j $(JOBS)

# --- Building and running
.PHONY: all run web nextor clean

all: $(SDK) | build-tools
	@$(CONFIGURE) >/dev/null
	@$(COMPILE)

# make run [ROM=file]. The environment carries the name past make's and the shell's quoting.
run: export DAYBREAK_ROM := $(value ROM)
run: all
	@scripts/run.sh $(BUILD) "$$DAYBREAK_ROM"

web: $(BUILD)/zlib/unpacked
	@scripts/setup.sh web
	@$(MAKE) --no-print-directory all
	@$(COMPILE) -t web
	@echo "The page is $(BUILD)/web/index.html"

# The only step that fetches Nextor.
nextor: | build-tools
	@cmake $(if $(NEXTOR_SOURCE),-DNEXTOR_SOURCE="$(NEXTOR_SOURCE)") -P cmake/nextor.cmake
	@$(MAKE) --no-print-directory all

clean:
	rm -rf $(BUILD)

# --- Installing
.PHONY: install windows package

# The build installs the SDK's pioasm for its own use, and that must not go under DESTDIR.
unexport DESTDIR
install: all
	@DESTDIR="$(DESTDIR)" cmake --install $(BUILD) --prefix "$(PREFIX)" --strip

windows: web
	@scripts/setup.sh package
	@$(COMPILE) -t windows_zip

package: windows
	@cd $(BUILD) && cpack && rm -rf packages/_CPack_Packages
	@ls -1 $(BUILD)/packages/*

# --- Checking: lint, test and test-web are what CI runs
.PHONY: test test-web lint format

test: test-build
	ctest --test-dir $(BUILD) -j $(JOBS) --output-on-failure
	$(PYTHON) -m pytest -q -n $(JOBS)

test-web: web
	@scripts/setup.sh test browser
	DAYBREAK_BUILD=$(abspath $(BUILD)) $(PYTHON) -m pytest -q tests/web

# make lint [FILES="a.c b.py"]
lint: test-build
	@scripts/setup.sh lint
	@scripts/npm-install.sh $(BUILD)/eslint eslint 8.57.1
	@scripts/npm-install.sh $(BUILD)/typescript typescript 5.4.5
	@$(PYTHON) scripts/lint.py $(BUILD) $(FILES)

format:
	clang-format -i $$(git ls-files -co --exclude-standard '*.c' '*.h')

# --- Longer runs
.PHONY: bench campaign fuzz test-packages

# make bench [COMPARE=classic]
COMPARE ?= classic published
bench: web
	@scripts/setup.sh test bench browser
	@DAYBREAK_BUILD=$(abspath $(BUILD)) PYTHONPATH=tests $(PYTHON) bench/run.py $(COMPARE)

# make campaign [FAULTS=100000] [CUTS=1000]
FAULTS ?= 100000
CUTS ?= 1000
campaign: test-configure
	@$(COMPILE) -t campaign_test mutants loadrom cartsim
	@DAYBREAK_BUILD=$(abspath $(BUILD)) PYTHONPATH=tests $(PYTHON) tests/support/save_campaign.py $(CUTS)
	@scripts/campaign.sh $(BUILD) $(FAULTS)

# make fuzz [TARGETS="record uf2"] [FUZZ_SECONDS=120]
FUZZ_SECONDS ?= 120
FUZZ_FLAGS := -fsanitize=fuzzer-no-link,address,undefined -fno-sanitize-recover=all
fuzz: $(SDK) | build-tools
	@scripts/setup.sh test fuzz
	@$(CONFIGURE) -B $(BUILD)/fuzz -DCMAKE_C_COMPILER=clang -DCMAKE_C_FLAGS="$(FUZZ_FLAGS)" \
		-DDAYBREAK_TESTS=ON -DDAYBREAK_FUZZ=ON >/dev/null
	@PYTHON=$(PYTHON) scripts/fuzz.sh $(BUILD)/fuzz $(FUZZ_SECONDS) $(TARGETS)

# Tries what is in the packages, loadrom.exe under Wine included.
test-packages: package
	@scripts/setup.sh test wine
	DAYBREAK_BUILD=$(abspath $(BUILD)) $(PYTHON) -m pytest -q tests/packages

# --- Steps on the way to the targets above
.PHONY: build-tools test-configure test-build

build-tools:
	@scripts/setup.sh build

$(BUILD)/sdk/unpacked: | build-tools
	@scripts/unpack-debian.sh $(BUILD)/sdk pico-sdk-source tinyusb-source openmsx-data

$(BUILD)/zlib/unpacked: | build-tools
	@scripts/unpack-debian.sh --source $(BUILD)/zlib zlib

test-configure: $(SDK) | build-tools
	@scripts/setup.sh test
	@$(CONFIGURE) -DDAYBREAK_TESTS=ON >/dev/null

test-build: test-configure
	@$(COMPILE)
