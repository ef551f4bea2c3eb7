# The number of drops for each run, reason and place
include "nspipe";

count_by(packets | select(.ev == "drop"); [.run, .why, place])
| {run: .key[0], why: .key[1], place: .key[2], drops: .count}
