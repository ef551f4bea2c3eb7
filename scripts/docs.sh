#!/bin/bash
# Writes the model reference, and draws each picture of the manual by the command that it shows.
set -euo pipefail
cd "$(dirname "$0")/.."

nsrun --list --format jsonl | jq -nr -f scripts/models.jq >docs/models.md

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
ln -s "$PWD/examples" "$PWD/tests" "$work"
(cd "$work" && "$OLDPWD/scripts/replay.sh" "$OLDPWD/docs/tutorial.md" >/dev/null)
grep -h '^    nsgen .*nsplot' docs/*.md | (cd "$work" && bash -eo pipefail >/dev/null)
make --silent -C examples/textbook OUT="$work/textbook" >/dev/null
make --silent -C examples/modern OUT="$work/modern"
cp "$work"/*.png "$work"/{textbook,modern}/*.png docs/images/
