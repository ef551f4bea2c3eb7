#!/bin/bash
# Usage: replay.sh PAGE
# Does in the working folder what a page of the manual shows: saves each Lua block under the name in its
# first comment, and runs each indented command but those of make.
set -euo pipefail

awk '/^```/ { in_block = !in_block; file = ""; is_lua = /lua/; next }
     in_block && is_lua && !file { file = /^-- [a-z]+\.lua$/ ? $2 : "unnamed.lua" }
     in_block && is_lua { print >file }
     !in_block && /^    [a-z]/ && !/^    make / { print }' "$1" >commands
bash -e -o pipefail commands </dev/null
