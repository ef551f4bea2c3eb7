# Fits a line with few corners to each table's samples (Douglas and Peucker, 1973), and prints it as C.
# A point is [-log2 of the probability of a larger value, log2 of the value, the error allowed].

def point($is_size):
  (.[1] | if .normal then .normal / (2 | sqrt) | erfc / 2 else 1 - .uniform end) as $tail
  | (.[2] + (if $is_size then 0.5 else 0 end)) as $value  # sizes have been rounded down
  | [-($tail | log2), ($value | log2), (1.002 + (if $is_size then 1.1 / $value else 0 end) | log2)];

def corners:
  . as $points | first as $a | last as $b
  | (map((.[1] - $a[1] - (.[0] - $a[0]) * ($b[1] - $a[1]) / ($b[0] - $a[0]) | fabs) / .[2])) as $errors
  | ($errors | max) as $worst
  | if $worst <= 1 then [$a, $b]
    else ($errors | index($worst)) as $i | ($points[:$i + 1] | corners)[:-1] + ($points[$i:] | corners) end;

def rounded: . * 1e5 | round / 1e5 + 0;

[inputs] | group_by(.[0])[] | .[0][0] as $table
| map(point($table | endswith("delay") | not)) | unique_by(.[0] | rounded)
| if any(range(1; length) as $i | .[$i - 1][1] - .[$i][1]; . > 0.01)
  then error("the scores of \($table) do not belong to its values") else . end
| "static const struct corner \($table)_corners[] = {", (corners[] | "{\(.[0] | rounded), \(.[1] | rounded)},"), "};\n"
