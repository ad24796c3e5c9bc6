# There is nothing to build.
# make test    checks @NAME@.py against the rules of the interface
# make curve   runs scenario.lua and draws its BER curve
# make types   tells editors where the typed package `relaysim` is, and runs mypy
RELAYSIM ?= @BIN@/relaysim

test:
	"$(RELAYSIM)" plugin test ./@NAME@.py

curve:
	"$(RELAYSIM)" run scenario.lua --plugin-path . -o curve.db --force
	"$(RELAYSIM)" plot curve.db ber

types: pyproject.toml
	mypy --strict @NAME@.py

pyproject.toml:
	folder=$$(realpath -eq "@PKGCONFIG@/../relaysim/python" || realpath -e "@BIN@/tools/python/.libs") && \
	printf '[tool.pyright]\nextraPaths = ["%s"]\n\n[tool.mypy]\nmypy_path = "%s"\n' "$$folder" "$$folder" >$@

clean:
	rm -rf curve.db .mypy_cache

.PHONY: test curve types clean
