# Writes docs/models.md from what nsrun --list --format jsonl prints.

def code: if . then "`\(.)`" else "" end;
def cell: . // "" | gsub("(?<c>[|*])"; "\\\(.c)");
def title: .kind + " `" + .model + "`" + if .variant then ", variant `\(.variant)`" else "" end;

def section($heading; rows):
  [rows] | select(length > 0)
  | "", "| " + ($heading | join(" | ")) + " |", "|" + ($heading | map("---|") | add), (.[] | "| " + join(" | ") + " |");

def default: if .required then "required" else .default | code end;
def meaning: (.doc | cell) + if .fixed then "†" else "" end;

# A variant lists only what not all the variants of its model have.
def tables:
  section(["Attribute", "Meaning", "Unit", "Default", "Values", "ns-2"];
          .attributes[] | [(.name | code), meaning, (.unit | cell), default, (.values | cell), (.ns2 | code)]),
  section(["Variable", "Meaning", "Unit", "Can be set to", "ns-2"];
          .variables[] | [(.name | code), meaning, (.unit | cell), (.values | cell), (.ns2 | code)]),
  section(["Command", "Arguments", "Effect"]; .commands[] | [(.name | code), (.args | cell), (.doc | cell)]);

def parts: "attributes", "variables", "commands";

[inputs] as $models
| "# Models", "",
  "`make docs` writes this page from the tables that `nsrun --list` and `nsrun --describe MODEL` read.",
  "Attributes go in a model's record, and the command `set` changes them during a run, except those",
  "marked †. Variables can be followed.",
  ($models[] | . as $model
   | ($models | map(select(.kind == $model.kind and .model == $model.model))) as $family
   | (reduce parts as $part ({}; .[$part] = [$model[$part][] | . as $row | select($family | all(any(.[$part][]; . == $row)))])) as $shared
   | if .variant and . == $family[0] then
       "", "## \(.kind) `\(.model)`", "", "All variants have these. The default variant is `\(.variant)`.", ($shared | tables)
     else empty end,
     "", "\(if .variant then "###" else "##" end) \(title)", "",
     (.doc | cell) + "." + if .ns2 then " In ns-2: `\(.ns2)`." else "" end,
     (if .variant then reduce parts as $part (.; .[$part] -= $shared[$part]) else . end | tables))
