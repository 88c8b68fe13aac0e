# The front door. CMake does the building; this file installs what is missing and calls it.
BUILD := build
JOBS ?= $(shell getconf _NPROCESSORS_ONLN)
# Debian's own interpreter, which sees the packages that setup installs.
PYTHON ?= /usr/bin/python3

ifndef PICO_SDK_PATH
PICO_SDK_PATH := $(abspath $(BUILD))/sdk/usr/src/pico-sdk
SDK := $(BUILD)/sdk/unpacked
endif

CONFIGURE = cmake -S . -B $(BUILD) -G Ninja -DPICO_SDK_PATH=$(PICO_SDK_PATH) --log-level=WARNING

.PHONY: all build-tools test-build run test lint format clean

all: $(SDK) | build-tools
	@$(CONFIGURE) >/dev/null
	@cmake --build $(BUILD) -j $(JOBS)

build-tools:
	@scripts/setup.sh build

$(BUILD)/sdk/unpacked: | build-tools
	@scripts/unpack-sdk.sh $(BUILD)/sdk

run: all
	@scripts/run.sh $(BUILD) "$(ROM)"

test-build: $(SDK) | build-tools
	@scripts/setup.sh test
	@$(CONFIGURE) -DDAYBREAK_TESTS=ON >/dev/null
	@cmake --build $(BUILD) -j $(JOBS)

test: test-build
	ctest --test-dir $(BUILD) -j $(JOBS) --output-on-failure
	$(PYTHON) -m pytest -q -n $(JOBS)

lint: test-build
	@scripts/setup.sh lint
	@$(PYTHON) scripts/lint.py $(BUILD) $(FILES)

# make bench [COMPARE=classic]
COMPARE ?= classic peer
.PHONY: bench
bench: all
	@scripts/setup.sh test bench
	@DAYBREAK_BUILD=$(abspath $(BUILD)) PYTHONPATH=tests $(PYTHON) bench/run.py $(COMPARE)

FAULTS ?= 100000
.PHONY: campaign
campaign: $(SDK) | build-tools
	@scripts/setup.sh test
	@$(CONFIGURE) -DDAYBREAK_TESTS=ON >/dev/null
	@cmake --build $(BUILD) -j $(JOBS) -t campaign_test mutants
	@scripts/campaign.sh $(BUILD) $(FAULTS)

PREFIX ?= /usr/local
.PHONY: nextor install windows package test-packages

# The only step that fetches Nextor.
nextor: | build-tools
	@cmake $(if $(NEXTOR_SOURCE),-DNEXTOR_SOURCE="$(NEXTOR_SOURCE)") -P cmake/nextor.cmake
	@$(MAKE) --no-print-directory all

install: all
	@cmake --install $(BUILD) --prefix "$(PREFIX)" --strip

windows: all
	@scripts/setup.sh package
	@cmake --build $(BUILD) -j $(JOBS) -t windows_zip

package: windows
	@cd $(BUILD) && cpack && rm -rf packages/_CPack_Packages
	@ls -1 $(BUILD)/packages/*

# Tries what is in the packages, loadrom.exe under Wine included.
test-packages: package
	@scripts/setup.sh test wine
	DAYBREAK_BUILD=$(abspath $(BUILD)) $(PYTHON) -m pytest -q tests/packages

# make fuzz [TARGETS="record uf2"] [FUZZ_SECONDS=120]
FUZZ_SECONDS ?= 120
FUZZ_FLAGS := -fsanitize=fuzzer-no-link,address,undefined -fno-sanitize-recover=all
.PHONY: fuzz
fuzz: $(SDK) | build-tools
	@scripts/setup.sh test fuzz
	@$(CONFIGURE) -B $(BUILD)/fuzz -DCMAKE_C_COMPILER=clang -DCMAKE_C_FLAGS="$(FUZZ_FLAGS)" \
		-DDAYBREAK_TESTS=ON -DDAYBREAK_FUZZ=ON >/dev/null
	@PYTHON=$(PYTHON) scripts/fuzz.sh $(BUILD)/fuzz $(FUZZ_SECONDS) $(TARGETS)

format:
	clang-format -i $$(git ls-files -co --exclude-standard '*.c' '*.h')

clean:
	rm -rf $(BUILD)
