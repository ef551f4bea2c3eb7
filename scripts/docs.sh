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
nsgen examples/red.lua | nsrun | nsview -o "$work/red.html"
node scripts/screenshot.js "$work/red.html#t=6.9" d "$work/view_wired.png"
nsgen --set routing=aodv --set speed=10 --set replications=1 examples/manet.lua | nsrun --events send,deliver,drop,forward |
    nsview -o "$work/manet.html"
node scripts/screenshot.js "$work/manet.html#t=100.2&speed=0.5&node=10" t "$work/view_wireless.png"
make --silent -C examples/textbook OUT="$work/textbook" >/dev/null
make --silent -C examples/modern OUT="$work/modern"
cp "$work"/*.png "$work"/{textbook,modern}/*.png docs/images/
