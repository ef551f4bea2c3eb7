#!/bin/bash
# Writes libcore/app/packmime_tables.h, from samples that it draws from Debian's ns-2.
set -euo pipefail
here=$(dirname "$0")
header=$here/../../libcore/app/packmime_tables.h

fitted=$(ns "$here/samples.tcl" | jq -nr -f "$here/fit.jq")
clang-format --assume-filename="$header" >"$header" <<C
/* Written by scripts/fit-packmime/fit.sh, from samples of ns-2's PackMime-HTTP. That model, and the
 * measurements behind it, are the work of J. Cao, W. S. Cleveland, Y. Gao, K. Jeffay, F. D. Smith
 * and M. C. Weigle ("Stochastic Models for Generating Synthetic HTTP Source Traffic", INFOCOM 2004). */
#ifndef NS_APP_PACKMIME_TABLES_H
#define NS_APP_PACKMIME_TABLES_H

/* One value in 2^rarity is above 2^magnitude bytes, or milliseconds. */
struct corner {
    double rarity, magnitude;
};

$fitted

#endif
C
