BIN := $(CURDIR)/bin
GOLANGCI_LINT := $(BIN)/golangci-lint-v2.15.0
NFPM := $(BIN)/nfpm-v2.48.0
APIDIFF_VERSION := v0.0.0-20261121134650-e1094eeca1b5
APIDIFF := $(BIN)/apidiff-$(APIDIFF_VERSION)

# The package's version is the last tag, like v1.2.0, with the commits since; without a tag, the commit's time.
VERSION ?= $(or $(shell git describe --tags --match 'v[0-9]*' 2>/dev/null | sed 's/^v//; s/-\([0-9]*\)-g/+\1.g/; s/-/~/g'),$(UNTAGGED),0~unknown)
UNTAGGED = $(shell TZ=UTC git log -1 --date=format-local:%Y%m%d%H%M%S --format='0~git%cd.%h' 2>/dev/null)
MAINTAINER ?= The colord project
HOST_ARCH = $(shell go env GOHOSTARCH)
ARCH ?= $(HOST_ARCH)
CROSS_CC_arm64 := aarch64-linux-gnu-gcc
CROSS_CC_amd64 := x86_64-linux-gnu-gcc
RELEASE = -ldflags '-s -X colord/internal/version.release=$(VERSION)'
DEB = dist/colord-qc_$(VERSION)_$(ARCH).deb
FOR_WINDOWS = GOOS=windows GOARCH=amd64 CGO_ENABLED=1 CC=x86_64-w64-mingw32-gcc
# An installer's version is three numbers. The third is the count of commits, so that a later build is an upgrade.
MSI_VERSION ?= $(or $(shell echo '$(VERSION)' | grep -oE '^[0-9]+\.[0-9]+'),0.0).$(or $(shell git rev-list --count HEAD 2>/dev/null),0)

.PHONY: build demo test test-deps lint bench check-release keep-release deb check-deb check-arm64 check-go-install check-installed exe msi zip lint-windows check-windows clean

build:
	go build -o $(BIN)/colord ./cmd/colord

demo: build
	$(BIN)/colord demo

# A test that needs a program which is not installed is skipped; the first line says which.
test:
	@.ci/packages check
	go test -timeout 30m $(TESTFLAGS) ./...

test-deps:
	.ci/packages install

lint: $(GOLANGCI_LINT)
	go build ./...
	go vet -tags manual,release,wine ./...
	$(GOLANGCI_LINT) run --build-tags manual,release,wine ./...

# The benchmarks behind the speed goals, one package at a time. BENCH=. runs all that there are.
BENCH ?= Against|BesideAdvice|SixteenInstruments|AtAMillion|Idle|LastByteToRegister|FileToVerdict|CompareScaling
bench:
	go test -p 1 -timeout 1h -run '^$$' -bench '$(BENCH)' $(TESTFLAGS) \
		$$(grep -rE --include='*_test.go' '^func Benchmark' . | grep -E '$(firstword $(subst /, ,$(BENCH)))' | sed 's|/[^/]*_test.go:.*||' | sort -u)

check-release: $(APIDIFF)
	APIDIFF='$(APIDIFF)' .ci/release check $(PART)

# After a release: 'make keep-release COMMIT=…' makes it the one that check-release holds to.
keep-release: $(APIDIFF)
	APIDIFF='$(APIDIFF)' .ci/release keep $(COMMIT)

deb: $(NFPM)
	$(if $(CROSS_CC_$(ARCH)),,$(error ARCH is $(ARCH): use amd64 or arm64))
	go build -tags manual $(RELEASE) -o $(BIN)/colord-manual ./cmd/colord
	CGO_ENABLED=1 GOARCH=$(ARCH) $(if $(filter $(HOST_ARCH),$(ARCH)),,CC=$(CROSS_CC_$(ARCH))) \
		go build $(RELEASE) -o $(BIN)/$(ARCH)/colord ./cmd/colord
	NFPM='$(NFPM)' ARCH=$(ARCH) VERSION='$(VERSION)' MAINTAINER='$(MAINTAINER)' systemd/deb/build $(BIN)/$(ARCH)/colord

# These three work in temporary folders.
check-deb: deb
	.ci/check deb $(DEB)

check-arm64:
	$(MAKE) check-deb ARCH=arm64

check-go-install:
	.ci/check go-install

# As root, on a machine without colord-qc: installs the package for real, and takes it away again.
check-installed: deb
	.ci/check installed $(DEB)

exe:
	$(FOR_WINDOWS) go build $(RELEASE) -o $(BIN)/windows/colord.exe ./cmd/colord

msi zip: exe
	MSI_VERSION='$(MSI_VERSION)' windows/build $@ $(BIN)/windows/colord.exe 'dist/colord-qc_$(VERSION)_windows.$@'

lint-windows: $(GOLANGCI_LINT)
	$(FOR_WINDOWS) go vet ./...
	$(FOR_WINDOWS) $(GOLANGCI_LINT) run ./...

WINDOWS_TESTS ?= ./store ./drivers/folder ./drivers/cm700d ./internal/station ./internal/platform ./internal/winservice ./config
check-windows:
	.ci/packages install-windows
	$(MAKE) exe
	windows/wine sh -c '$(FOR_WINDOWS) go test -count=1 -timeout 20m $$WINDOWS_GO_FLAGS $(WINDOWS_TESTS) && go test -count=1 -timeout 20m -tags wine ./windows'

clean:
	rm -rf bin dist

# Tools are built here, to keep them out of go.mod.
$(GOLANGCI_LINT):
	GOBIN=$(BIN) go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@v2.15.0
	mv $(BIN)/golangci-lint $@

$(NFPM):
	GOBIN=$(BIN) go install github.com/goreleaser/nfpm/v2/cmd/nfpm@v2.48.0
	mv $(BIN)/nfpm $@

$(APIDIFF):
	GOBIN=$(BIN) go install golang.org/x/exp/cmd/apidiff@$(APIDIFF_VERSION)
	mv $(BIN)/apidiff $@
