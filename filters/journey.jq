# Everything that happens to one packet: --arg uid=N
include "nspipe";

(argument("uid"; "N, the packet's uid") | tonumber) as $uid
| packets
| select(.uid == $uid)
| [.run, .t, .ev, place, .type, .why // empty]
| @tsv
