# Writes the ns-2 script for one scenario. Classes and attributes get their ns-2 names from
# $models, which is what nsrun --list --format jsonl prints; so a wrong name there shows too.

def model($kind):
  . as $record
  | first($models[] | select(.kind == $kind and .model == $record.model
                             and (.variant == $record.variant or $record.variant == null)));

def word: if type == "boolean" then (if . then 1 else 0 end) else . end | tostring;
def object: "$o(\(.))";

# One `set` for each attribute of the record, in the order of the model's table.
def settings($kind; $target):
  . as $record
  | model($kind).attributes[]
  | select(.ns2 and $record[.name] != null)
  | "\($target) set \(.ns2) \($record[.name] | word)";

def one_way($from; $to; $name):
  (.queue // "droptail" | if type == "string" then {model: .} else . end) as $queue
  | ($queue | model("queue").ns2) as $class
  | "$ns simplex-link $n(\($from)) $n(\($to)) \(.rate) \(.delay) \($class | ltrimstr("Queue/"))",
    "set o(\($name).queue) [[$ns link $n(\($from)) $n(\($to))] queue]",
    ($queue | settings("queue"; "\($name).queue" | object)),
    (select(.cost) | "$ns cost $n(\($from)) $n(\($to)) \(.cost)");

def agent_class:
  model("agent").ns2 + (if .sack then "/Sack1" else "" end) + (if .delayed_ack then "/DelAck" else "" end);

def statements:
  if .kind == "scenario" then
    "$defaultRNG seed \(.seed)", (range(.replication) | "$defaultRNG next-substream")
  elif .kind == "node" then "set n(\(.id)) [$ns node]"
  elif .kind == "link" then
    one_way(.from; .to; .name), (select(.duplex != false) | one_way(.to; .from; .name + ".reverse"))
  elif .kind == "agent" then
    "set o(\(.name)) [new \(agent_class)]", settings("agent"; .name | object),
    "$ns attach-agent $n(\(.node)) \(.name | object)"
  elif .kind == "connect" then "$ns connect \(.from | object) \(.to | object)"
  elif .kind == "app" then
    "set o(\(.name)) [new \(model("app").ns2)]", settings("app"; .name | object),
    "\(.name | object) attach-agent \(.agent | object)"
  elif .kind == "at" then "$ns at \(.t) \"\(.target | object) \(.do) \(.args // [] | map(word) | join(" "))\""
  elif .kind == "run" then "$ns at \(.until) {$ns flush-trace; exit 0}", "$ns run"
  else error("no translation for a record of kind \(.kind)")
  end;

"set ns [new Simulator]", "$ns trace-all [open ns.tr w]", (inputs | statements)
