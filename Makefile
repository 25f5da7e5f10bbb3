VERSION   ?= $(shell git describe --tags --always --dirty 2>/dev/null || echo devel)
OUT       ?= out
PYTHON    ?= python3
PLATFORMS ?= linux/amd64 linux/arm64 darwin/amd64 darwin/arm64 windows/amd64

# The profile is not named default.pgo, which would make 'go test' compile everything twice.
PROFILE := cmd/driftsim/cpu.pgo
FLAGS = -trimpath -pgo $(PROFILE) -ldflags '-s -w -X github.com/driftsim/driftsim/internal/build.version=$(VERSION) $(STAMP)'
# Run by version, so that the linter stays out of go.mod.
LINT := go run github.com/golangci/golangci-lint/v2/cmd/golangci-lint@v2.15.0

.PHONY: build install test lint lint-python bench profile validate manual site paper dist

build:
	CGO_ENABLED=0 go build $(FLAGS) -o bin/ ./cmd/driftsim

# The command new looks for the clone there.
install: STAMP = -X "github.com/driftsim/driftsim/experiments/cli.installedFrom=$(CURDIR)"
install:
	CGO_ENABLED=0 go install $(FLAGS) ./cmd/driftsim

test:
	go test ./...

lint:
	go vet -tags manual,site,slurm,validate ./...
	$(LINT) run --build-tags manual,site,slurm,validate
	GOOS=js GOARCH=wasm go vet . ./cmd/driftsim ./experiments/browser
	for example in examples/*/go.mod; do (cd $${example%/*} && go vet . && $(LINT) run) || exit; done
	cd experiments/internal/viewer && npm ci --no-audit --no-fund && npm run check

# It needs the packages of python/requirements-ci.txt.
lint-python:
	ruff check .
	ruff format --check .
	mypy

bench: build
	go run ./validation/bench bin/driftsim $(ONLY)

# The last run has two regions on one worker, so that no time goes to waiting.
profile: RUN = GODEBUG=asyncpreemptoff=1 bin/driftsim run --workers 1 --set warmup=0 --cpu-profile '$(OUT)/profile'/
profile:
	rm -rf '$(OUT)/profile' && mkdir -p '$(OUT)/profile'
	go build -trimpath -o bin/ ./cmd/driftsim
	$(RUN)default --set duration=2h
	$(RUN)dcf --set duration=6m --set channel.model=dcf
	$(RUN)corner --set duration=80 --set network.nodes=1000 --set content.items=32 --set protocol.initial_copies=240
	$(RUN)large --set duration=20 --set network.nodes=30000 --set protocol.initial_copies=1800 --set engine.regions=2
	go tool pprof -proto -output $(PROFILE) bin/driftsim '$(OUT)'/profile/*

validate: build
	go test -tags validate ./experiments/cli -count=1 -run TestLimits -v
	go test -tags validate ./experiments/internal/run -count=1 -run TestTextbook -v
	go test -tags validate ./experiments/internal/check ./experiments/cli -count=1 -run 'TestPlantedBugs|TestStarters' -v
	for file in examples/course/*.toml; do bin/driftsim check $$file --set runs=10000 --out '$(OUT)/validation/failures' || exit; done
	go test ./experiments/internal/run -count=1 -run TestDCFAgrees -v
	go test -tags validate ./experiments/internal/run -count=1 -run TestRadio -v
	go test -tags validate ./protocol/internal/routers -count=1 -run 'TheONE|ClosedForms|EarliestArrival' -v
	go test -tags validate ./experiments/internal/theone -count=1 -run Stock -v
	go test ./experiments/internal/run -count=1 -timeout 1h -run RandomMixtures -mixtures 5000 -v
	go test -tags validate ./experiments/internal/sensitivity ./results -count=1 -run Coverage -v
	go run ./validation/twin/compare
	for sweep in airtime airtime-limits; do for model in airtime dcf; do \
	  bin/driftsim sweep validation/$$sweep.toml --set channel.model=$$model --out '$(OUT)'/validation/$$sweep/$$model || exit; \
	done; done
	go run ./validation/compare '$(OUT)/validation/airtime' '$(OUT)/validation/airtime-limits'

# The manual's generator gets a virtual environment of its own.
$(OUT)/zensical/installed: docs/.site/requirements.txt
	$(PYTHON) -m venv '$(OUT)/zensical'
	'$(OUT)/zensical/bin/pip' install -q --no-compile -r $<
	touch '$@'

manual: $(OUT)/zensical/installed
	$(PYTHON) docs/.site/stage.py '$(OUT)'
	'$(OUT)/zensical/bin/zensical' build --strict --clean --config-file '$(OUT)/site.yml'

site: manual
	go run ./cmd/driftsim site --out '$(OUT)/site/demo'

paper: build
	bin/driftsim paper --out '$(OUT)/paper'

dist: build
	rm -rf dist
	bin/driftsim site --out dist/share/site && test -d dist/share/site/vendor
	tar -C dist/share -czf dist/driftsim-$(VERSION)-site.tar.gz site
	for platform in $(PLATFORMS); do \
	  os=$${platform%/*} arch=$${platform#*/}; name=driftsim-$(VERSION)-$$os-$$arch; \
	  mkdir -p dist/$$name/completion dist/$$name/experiments && \
	  CGO_ENABLED=0 GOOS=$$os GOARCH=$$arch go build $(FLAGS) -o dist/$$name/ ./cmd/driftsim && \
	  cp -R README.md CHANGELOG.md CITATION.cff LICENSE docs examples dist/share dist/$$name && cp experiments/*.toml dist/$$name/experiments || exit; \
	  for shell in bash zsh fish powershell; do bin/driftsim completion $$shell > dist/$$name/completion/driftsim.$$shell || exit; done; \
	  tar -C dist -czf dist/$$name.tar.gz $$name && rm -r dist/$$name || exit; \
	  GOOS=$$os GOARCH=$$arch DRIFTSIM_VERSION=$(VERSION) $(PYTHON) -m pip wheel -q --no-deps --wheel-dir dist . || exit; \
	done
	rm -r dist/share
