# Sets a trace of olsr.lua beside ns-3's figures, $theirs, and beside what the positions imply.

def count(items): [items] | length;
def mean: add / length;

# From the place records: the neighbours of each node.
def graph: . as $all | map(. as $a | [$all[] | select(.node != $a.node and hypot(.x - $a.x; .y - $a.y) <= 250).node]);

# The fewest hops to each node; 0 for the node itself, and for those that it cannot reach.
def distances($graph; $node):
    {hops: ($graph | map(0)), seen: [$node], front: [$node], depth: 0}
    | until(.front == [];
        .depth += 1 | .front = ([$graph[.front[]][]] | unique) - .seen | .seen += .front | .hops[.front[]] = .depth)
    | .hops;

# Every set of relays that section 8.3.1 of RFC 3626 allows, by breaking its ties in each way.
# Without $by_degree, the rule that prefers the neighbour of the higher degree is left out.
def allowed_relays($graph; $node; $by_degree):
    [$graph[$node][] | {id: ., reaches: ($graph[.] - $graph[$node] - [$node])}] as $neighbours
    | def complete:
        . as $chosen
        | [$chosen[].reaches[]] as $covered
        | [$neighbours[] | .merit = [(.reaches - $covered | length), (select($by_degree).reaches | length)]
            | select(.merit[0] > 0)]
        | if . == [] then $chosen | map(.id) | sort
          else (map(.merit) | max) as $best | .[] | select(.merit == $best) | $chosen + [.] | complete end;
    [$neighbours[].reaches[]] | group_by(.) | map(select(length == 1)[0]) as $lonely
    | [$neighbours | map(select(.reaches - $lonely != .reaches)) | complete] | unique;

def nodes_of_fixed:
    .theirs as $ns3 | (.records | map(select(.ev == "place")) | graph) as $graph
    | .records[] | select(.ev == "olsr")
    | {
        allowed: allowed_relays($graph; .node; true), loosely: allowed_relays($graph; .node; false),
        ours: .relays, theirs: $ns3.relays[.node],
        shortest: distances($graph; .node), their_hops: $ns3.hops[.node],
        our_hops: (reduce .routes[] as $route ($graph | map(0); .[$route.destination] = $route.hops))
    };

def fixed:
    map(nodes_of_fixed)
    | [.[] | [.shortest, .our_hops, .their_hops] | transpose[] | select(max > 0)] as $routes
    | map(select(.allowed | length == 1)) as $untied
    | map(select(.loosely | length == 1)) as $plain
    | {
        nodes: length,
        untied: ($untied | length), untied_same: count($untied[] | select(.ours == .theirs)),
        untied_before_degree: ($plain | length), untied_before_degree_same: count($plain[] | select(.ours == .theirs)),
        ours_allowed: count(.[] | select([.ours] - .allowed == [])),
        theirs_allowed: count(.[] | select([.theirs] - .allowed == [])),
        theirs_allowed_without_degree: count(.[] | select([.theirs] - .loosely == [])),
        routes: ($routes | length), same_length: count($routes[] | select(.[1] == .[2])),
        ours_shortest: count($routes[] | select(.[0] == .[1])), theirs_shortest: count($routes[] | select(.[0] == .[2]))
    };

# That of 95% for the mean of twenty numbers.
def interval: mean as $mean | 2.093 * ((map(pow(. - $mean; 2)) | add) / (length - 1) / length | sqrt);

def moving:
    map((.records | map(select(.ev == "flow"))) as $flows
        | if ($flows | map(.sent) | add) != .theirs.sent then error("the two have sent different packets") else . end
        | [($flows | map(.delivered) | add) / .theirs.sent, .theirs.delivered / .theirs.sent])
    | {
        nspipe: (map(first) | mean), nspipe_ci95: (map(first) | interval),
        ns3: (map(last) | mean), ns3_ci95: (map(last) | interval),
        difference: (map(first - last) | mean), difference_ci95: (map(first - last) | interval)
    } | map_values(. * 10000 | round / 10000);

group_by(.run)
| map(first.params as $p | {records: ., theirs: ($theirs[] | select(.speed == $p.speed and .network == $p.network))})
| group_by(.theirs.speed)[]
| {speed: first.theirs.speed, networks: length} + if first.theirs.speed == 0 then fixed else moving end
