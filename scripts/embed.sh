#!/bin/sh
# Writes the C source that builds the named files into the programs.
set -eu

echo '#include "base/embedded.h"'
number=0
for file; do
    echo "static const unsigned char file${number}[] = {"
    od -An -v -tu1 "$file" | sed 's/[0-9][0-9]*/&,/g'
    echo '0};'
    number=$((number + 1))
done

echo 'const struct ns_embedded ns_embedded_files[] = {'
number=0
for file; do
    echo "{\"$file\", (const char *)file$number},"
    number=$((number + 1))
done
echo '{0}};'
