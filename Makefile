OS9KIT := node $(CURDIR)/bin/os9kit.js
INSTALLED := node_modules/.package-lock.json

.PHONY: demo test lint test-install bundle binary bench clean

# Builds the starter system in out/demo and boots it.
demo: bundle
	rm -rf out/demo
	$(OS9KIT) new out/demo
	cd out/demo && $(OS9KIT) build
	cd out/demo && $(OS9KIT) boot system.img --send "dir CMDS" --expect mdir \
		--send "list readme" --expect "built by os9kit"

test: $(INSTALLED)
	npm test

lint: bundle
	npm run lint

# Installs from a tarball and from git (the last commit), and makes the single executable.
test-install: $(INSTALLED)
	npx vitest run --config vitest.install.config.js

bundle: $(INSTALLED)
	node scripts/bundle.js

binary: bundle
	node scripts/binary.js

# docs/performance.md says how to name the peers.
bench: bundle
	node bench/run.js $(ONLY)

clean:
	rm -rf dist out src/*/embedded.ts

$(INSTALLED): package-lock.json
	npm ci
