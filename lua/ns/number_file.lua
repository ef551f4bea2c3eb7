--- The tables of numbers that models take from a `file`: traffic, losses, distributions and capacities.

local check = require "ns.check"
local headings = require "ns.headings"
local native = require "ns.native"
local numerals = require "ns.numerals"
local rows = require "ns.rows"
local table_file = require "ns.table_file"
local text_file = require "ns.text_file"

local quote = text_file.quote

--- One of the two columns that a model needs.
---@class ns.Role
---@field what string
---@field names string[] Patterns for its heading, the best first.
---@field units table<string, true> What its unit may measure.
---@field is_whole? boolean

--- By the kind and the name of a model. Each gives its attributes.
---@type table<string, fun(options: table, are_bytes: boolean?): table>
local readers = {}

local TRAFFIC = {
  { what = "gap", units = check.set "s", names = { "gap", "inter", "^iat", "delta", "wait", "time" } },
  { what = "size", units = check.set "bytes", is_whole = true, names = { "size", "bytes", "^len", " len" } },
  width = 2,
  advice = "each line has a gap in seconds, and then a size in whole bytes",
}

local PACKETS = check.set "packets"
local LOSSES = {
  { what = "count passed", units = PACKETS, is_whole = true, names = { "pass", "receiv", "deliver", "good" } },
  { what = "count lost", units = PACKETS, is_whole = true, names = { "los", "drop", "bad" } },
  width = 2,
  advice = "each line has a number of packets passed, and then of those lost",
}

local DISTRIBUTION = {
  { what = "value", units = check.set "bytes packets s bit/s %", names = { "size", "value", "bytes", "^len", "^x$" } },
  { what = "cdf", units = check.set "%", names = { "cdf", "^cum", " cum", "percentile", "prob", "percent", "frac" } },
  width = 3,
  advice = "each line has a value first, and its cumulative probability last",
}

local RATES = {
  { what = "time", units = check.set "s", names = { "time", "^t$", "^sec", "start", "^at$", "^from$", "elapsed" } },
  { what = "rate", units = check.set "bit/s", names = { "rate", "capacity", "bandwidth", "^bw", "throughp", "speed" } },
  width = 2,
  advice = "each line has a time in seconds, and then a rate",
}

local OPPORTUNITY = { what = "time" }
local OPPORTUNITY_ADVICE = "each line of a Mahimahi trace has one time in whole milliseconds"

local function find_column(columns, role, taken)
  for _, pattern in ipairs(role.names) do
    for index, column in ipairs(columns) do
      if index ~= taken and column.name:find(pattern) then
        return index
      end
    end
  end
end

--- The columns that have the names of the two roles. The second has the plainer names, so it goes first.
local function find_columns(columns, roles)
  local second = find_column(columns, roles[2])
  return find_column(columns, roles[1], second), second
end

local function count_numbers(row)
  local count = 0
  for _, cell in ipairs(row) do
    count = count + (numerals.is_number(cell) and 1 or 0)
  end
  return count
end

local function is_heading(row, roles)
  local columns = {}
  for i, title in ipairs(row) do
    columns[i] = headings.read(title)
  end
  local first, second = find_columns(columns, roles)
  return first ~= nil and second ~= nil and count_numbers(row) == 0
end

--- A title may hold a number, but a row of data with a slip in it must not pass for a title.
local function is_title(row, last_row)
  local numbers = count_numbers(row)
  if row[1]:find "^[-+.]?%d" and (numbers > 0 or not row.bare:find "%a%a%a") or rows.is_error(row[1], 1) then
    return false
  end
  return numbers == 0 or row[1] ~= "" and #row - numbers > 1 and #row ~= #last_row
end

local function find_heading(sheet)
  local list, named, other, first = sheet.rows, nil, nil, nil
  for i = 1, math.min(#list, table_file.MOST_TITLES) do
    local row = list[i]
    if sheet.layout.is_heading(row) then
      named, first = i, nil
    elseif not is_title(row, list[#list]) then
      first = first or i
      if named or count_numbers(row) > 1 then
        break
      end
    elseif not first and #row > 1 and row.separator == list[#list].separator then
      other = other and headings.units_in(row) and other or i
    end
  end
  local index = named or other
  if index and (named or index + 1 == first or list[index + 1] and headings.units_in(list[index + 1])) then
    return list[index], index + 1
  end
  return sheet:heading_in_comment(list[first]), first or #list + 1
end

--- Tabs and blanks may both separate numbers, though a blank may also stand between thousands.
local function split_mixed_blanks(sheet)
  for _, row in ipairs(sheet.options.separator and {} or sheet.rows) do
    if row.separator == "\t" and row.bare:find " " and count_numbers(row) < #row then
      local words = rows.split({ bare = row.bare, quoted = row.quoted }, " ")
      rows.join_units(words, 1)
      if count_numbers(words) == #words then
        rows.close_gaps(row)
        table.move(words, 1, #words, 1, row)
      end
    end
  end
end

--- Blanks cut a heading such as `flow size (kB)  CDF` into too many parts; those of no meaning go.
local function fit_heading(sheet, roles, width)
  local columns = sheet.columns
  if not columns or #columns == width or sheet.options.columns then
    return columns and columns[2] and columns
  elseif sheet.heading.separator ~= " " and #columns > width then
    return columns
  end
  local first, second = find_columns(columns, roles)
  if first and second and first < second and #columns > width and width <= roles.width then
    local last_of_first = columns[first + 1]
    columns[first].unit = columns[first].unit or first + 1 < second and last_of_first.unit or nil
    columns[second].unit = columns[second].unit or columns[#columns].unit
    return width == 2 and { columns[first], columns[second] } or { columns[first], headings.read "", columns[second] }
  elseif sheet.heading.separator == "," and first and second then -- a comma in a number, perhaps
    return columns
  end
  for _, column in ipairs(columns) do
    if column.unit then
      local cause = "the heading does not fit the columns, so its units are not used"
      sheet.file:warn(sheet.heading.at, cause, "name the columns with the option columns")
    end
  end
end

--- Columns without a known name go by their place: the first, and the last.
local function choose_columns(sheet, roles, width)
  local first, second = find_columns(sheet.columns or {}, roles)
  local may_be_title = sheet.heading and sheet.heading.separator == " " and not sheet.options.columns
  if may_be_title and not second then
    first = nil
  end
  local free = {}
  for index = 1, width do
    local is_index = sheet.columns and sheet.columns[index].title == "" and width > 2
    free[#free + 1] = index ~= first and index ~= second and not is_index and index or nil
  end
  if not (first and second) and #free + (first and 1 or 0) + (second and 1 or 0) > roles.width then
    return nil
  end
  first = first or table.remove(free, 1)
  return first, second or free[#free]
end

local function refuse_width(sheet, row, roles, width)
  local cause = ("it has %d %s, and not %d"):format(#row, #row == 1 and "column" or "columns", width)
  if row.separator == "," and #row > width and row.bare:find "%d,%d" then
    sheet.file:refuse_line(row.at, cause, "if a number holds a comma, put it in quotes; " .. roles.advice)
  end
  local options = row.at <= sheet.rows[math.min(2, #sheet.rows)].at
    and "; the option columns names the columns, and skip passes over lines at the top"
  sheet.file:refuse_line(row.at, cause, roles.advice .. (options or ""))
end

--- What a heading's unit multiplies by, and what it measures.
local function unit_of(sheet, index, role)
  local column = sheet.columns and sheet.columns[index]
  if not (column and column.unit) then
    return 1
  end
  local factor, dimension = numerals.unit(column.unit, role.what == "rate" and "bit/s" or "bytes")
  if not role.units[dimension] then
    local cause = ("the unit of the column %s is not known for a %s, so the numbers are read as they stand")
    sheet.file:warn(nil, cause:format(quote(column.title), role.what), "give columns, with a known unit or none")
    return 1
  end
  return factor, dimension
end

local function refuse_cell(sheet, row, index, role, advice)
  local cell = row[index] or ""
  local cause = cell == "" and "its " .. role.what .. " is missing"
    or numerals.is_number(cell) and ("%s cannot be the %s"):format(quote(cell), role.what)
    or quote(cell) .. " is not a number"
  sheet.file:refuse_line(row.at, cause, advice)
end

--- The numbers of a column, in the base unit; and what they measure, if the file says so.
local function read_column(sheet, index, role, advice)
  local factor, dimension = unit_of(sheet, index, role)
  local values = {}
  for i, row in ipairs(sheet.rows) do
    local value, own = sheet:number(row, index, role.is_whole and factor == 1)
    local is_size = own == "bit/s" and role.units.bytes -- 10kb
    value = value and not own and numerals.scale(value, factor) or value
    if not value or own and not role.units[own] and not is_size then
      refuse_cell(sheet, row, index, role, advice)
    elseif role.is_whole then
      value = math.tointeger(value) or math.tointeger(numerals.round(value))
        or refuse_cell(sheet, row, index, role, advice)
    end
    values[i], dimension = value, dimension or own
  end
  return values, dimension
end

--- The columns that hold something and are not used.
local function other_columns(sheet, width, first, second)
  local others = {}
  for index = 1, width do
    for _, row in ipairs(index ~= first and index ~= second and not sheet:is_left_out(index) and sheet.rows or {}) do
      if (row[index] or "") ~= "" then
        others[#others + 1] = index
        break
      end
    end
  end
  return others
end

--- The middle one of three columns without names is ns-2's count, unless commas have cut a number.
local function check_rows(sheet, roles, width)
  for _, row in ipairs(sheet.rows) do
    if #row > width or #row < width and not sheet.columns then
      refuse_width(sheet, row, roles, width)
    elseif width == 3 and not sheet.columns and (row[2]:find "^0%d%d$" or not numerals.is_number(row[2])) then
      local advice = ('if the %s is "%s%s%s", put it in quotes'):format(roles[1].what, row[1], row.separator, row[2])
      sheet.file:refuse_line(row.at, quote(row[2]) .. " is not a count", row[2]:find "^0" and advice or roles.advice)
    end
  end
end

local function open(options, roles, bytes)
  local sheet = table_file.read(text_file.open(options.file, options.encoding, bytes), options, {
    has_names = false,
    width = roles.width,
    find_heading = find_heading,
    is_heading = function(row)
      return is_heading(row, roles)
    end,
  })
  if #sheet.rows == 0 then
    native.fail(options.file .. " holds no numbers", roles.advice)
  end
  split_mixed_blanks(sheet)
  return sheet
end

--- Gives the two columns, each as its `values`, `dimension` and `index`; and the unused ones.
local function read_columns(sheet, roles)
  sheet.columns = fit_heading(sheet, roles, #sheet.rows[1])
  local width = math.max(2, #(sheet.columns or sheet.rows[1]))
  local first, second = choose_columns(sheet, roles, width)
  if not first or not second then
    refuse_width(sheet, sheet.rows[1], roles, 2)
  end
  check_rows(sheet, roles, width)
  local others, found = other_columns(sheet, width, first, second), { { index = first }, { index = second } }
  sheet:find_decimal({ first, second }, others)
  for i, column in ipairs(found) do
    column.values, column.dimension = read_column(sheet, column.index, roles[i], roles.advice)
  end
  for _, index in ipairs(sheet.columns and others or {}) do
    local title = sheet.columns[index].title
    local cause = ("the column %s is not used"):format(title == "" and index or quote(title))
    sheet.file:warn(nil, cause, 'if that is right, name it "" in columns')
  end
  return found[1], found[2], others
end

--- ns-2's binary file: a gap in microseconds and a size, as 32 bits each, the high byte first.
local function read_binary_traffic(path, bytes)
  local gaps, sizes = {}, {}
  if #bytes % 8 ~= 0 then
    native.fail(path .. " ends in the middle of a record", "ns-2's binary traffic files have 8 bytes for each")
  end
  for i = 1, #bytes // 8 do
    local microseconds, size = string.unpack(">I4I4", bytes, i * 8 - 7)
    gaps[i], sizes[i] = microseconds / 1000000.0, size
  end
  return { gaps = gaps, sizes = sizes }
end

local function always_rises(values)
  for i = 2, #values do
    if values[i] < values[i - 1] then
      return false
    end
  end
  return values[#values] > values[1]
end

readers["app trace"] = function(options)
  local bytes, is_binary = text_file.unpack(options.file)
  if is_binary and not options.encoding then
    return read_binary_traffic(options.file, bytes)
  end
  local sheet = open(options, TRAFFIC, bytes)
  local gaps, sizes = read_columns(sheet, TRAFFIC)
  local column = sheet.columns and sheet.columns[gaps.index]
  if column and column.name:find "^time ?s?t?a?m?p?$" and always_rises(gaps.values) then
    local cause = ("the column %s only rises, but is read as the gaps between packets"):format(quote(column.title))
    sheet.file:warn(nil, cause, "if it holds times, give their differences; if not, name it gap")
  end
  return { gaps = gaps.values, sizes = sizes.values }
end

readers["loss trace"] = function(options)
  local passed, lost = read_columns(open(options, LOSSES), LOSSES)
  local runs = {}
  for i, count in ipairs(passed.values) do
    runs[2 * i - 1], runs[2 * i] = count, lost.values[i]
  end
  return { runs = runs }
end

--- Probabilities that end at 100 are percentages. A sum of rounded ones may end a little above 1.
local function check_probabilities(sheet, column)
  local cdf = column.values
  local factor = not column.dimension and math.abs(cdf[#cdf] - 100) <= 0.1 and 0.01 or 1
  for i, row in ipairs(sheet.rows) do
    local value = numerals.scale(cdf[i], factor)
    cdf[i] = value > 1 and value <= 1.001 and 1 or value
    if cdf[i] > 1 or cdf[i] < 0 then
      local advice = DISTRIBUTION.advice .. "; the probabilities end at 1, or as percentages at 100"
      sheet.file:refuse_line(row.at, quote(row[column.index]) .. " is not a probability", advice)
    elseif i > 1 and cdf[i] < cdf[i - 1] then
      local cause = ("the cdf falls from %.15g to %.15g"):format(cdf[i - 1], cdf[i])
      sheet.file:refuse_line(row.at, cause, "the probabilities are cumulative")
    end
  end
  return cdf
end

--- Homa's tables begin with their mean. A row that has lost its probability would not exceed the next value.
local function drop_mean(sheet)
  local first, second = sheet.rows[1], sheet.rows[2]
  if second and #first == 1 and not sheet.heading then
    local mean, by_comma = numerals.read(first[1])
    if (mean or by_comma or 0) > (numerals.read(second[1]) or 0) then
      table.remove(sheet.rows, 1)
    end
  end
end

--- The option `unit`: a number, a quantity such as "1460B", or a unit such as "kB".
local function read_unit(unit)
  local factor, dimension = numerals.unit(tostring(unit), "bytes")
  if dimension == "packets" then
    native.fail("the unit 'packets' has no size", 'give that of a packet, as in unit = "1460B"')
  end
  return factor or check.amount(tonumber(unit) or unit, "unit", 1e-12)
end

--- Published tables of flow sizes are in bytes or in packets, and do not say which.
local function warn_of_unit(sheet, column, cdf, has_count, are_bytes)
  local median = 1
  while cdf[median + 1] and cdf[median] < 0.5 do
    median = median + 1
  end
  local reason = are_bytes and column.dimension == "packets" and "the sizes are in packets, but are read as bytes"
    or has_count and not column.dimension and ("the middle column is not used, and the values, which in such a "
      .. "table are often packets, are read as " .. (are_bytes and "bytes" or "they stand"))
    or are_bytes and not column.dimension and column.values[median] < 100
      and ("half of the sizes are at most %.15g, and are read as bytes"):format(column.values[median])
  if reason then
    sheet.file:warn(nil, reason, 'give unit = "1460B" for packets of that size, or unit = 1 if they are right')
  end
end

readers["random empirical"] = function(options, are_bytes)
  local sheet, unit = open(options, DISTRIBUTION), options.unit
  drop_mean(sheet)
  local column, probabilities, others = read_columns(sheet, DISTRIBUTION)
  local values, cdf = column.values, check_probabilities(sheet, probabilities)
  if unit == nil then
    warn_of_unit(sheet, column, cdf, not sheet.columns and #others > 0, are_bytes)
  elseif column.dimension and column.dimension ~= "packets" then
    native.fail(options.file .. " has a unit of its own, which conflicts with unit", "give one of them")
  else
    local factor = read_unit(unit)
    for i, value in ipairs(values) do
      values[i] = numerals.scale(value, factor)
    end
  end
  options.unit = nil
  return { values = values, cdf = cdf }
end

local function check_order(sheet, times, may_repeat)
  for i, row in ipairs(sheet.rows) do
    if times[i] < 0 then
      sheet.file:refuse_line(row.at, "the time is negative", "count from the start of the run")
    elseif i > 1 and (times[i] < times[i - 1] or times[i] == times[i - 1] and not may_repeat) then
      local cause = ("the time %.15g follows %.15g"):format(times[i], times[i - 1])
      sheet.file:refuse_line(row.at, cause, "put the lines in the order of their times")
    end
  end
end

--- Real traces have a million lines, so one that holds nothing but rising digits is read in one pass.
local function read_plain_opportunities(text)
  if text:find "[^%d\n]" then
    return nil
  end
  local list, last = {}, 0
  for digits in text:gmatch "%d+" do
    local time = tonumber(digits)
    if time < last then
      return nil
    end
    list[#list + 1], last = time, time
  end
  return list[1] and list
end

--- A single column under a heading may be what is left of a table of times and rates.
local function check_single_column(sheet)
  local heading = sheet.titles[#sheet.titles]
  local column = heading and headings.read(table.concat(heading, " "))
  local factor, dimension = numerals.unit(column and column.unit or "ms")
  if dimension == "bit/s" or column and #heading == 1 and find_column({ column }, RATES[2]) then
    sheet.file:refuse_line(heading.at, "the rates have no times", RATES.advice)
  elseif dimension == "s" and factor ~= 0.001 then
    sheet.file:refuse_line(heading.at, "the times have no rates", RATES.advice .. "; or " .. OPPORTUNITY_ADVICE)
  end
end

--- Lines with one number are a Mahimahi trace.
local function read_opportunities(sheet)
  local times = {}
  check_single_column(sheet)
  sheet:find_decimal({ 1 }, {})
  for i, row in ipairs(sheet.rows) do
    if #row ~= 1 then
      sheet.file:refuse_line(row.at, ("it has %d columns, and not 1"):format(#row), OPPORTUNITY_ADVICE)
    end
    local time, own = sheet:number(row, 1, true)
    time = time and (own == "s" and numerals.scale(time, 1000) or not own and time)
    times[i] = time and math.tointeger(time) or refuse_cell(sheet, row, 1, OPPORTUNITY, OPPORTUNITY_ADVICE)
  end
  check_order(sheet, times, true)
  return times
end

local function read_rates(sheet)
  local times, rates = read_columns(sheet, RATES)
  local highest = 0
  check_order(sheet, times.values, false)
  for i, row in ipairs(sheet.rows) do
    if rates.values[i] < 0 then
      sheet.file:refuse_line(row.at, "the rate is negative", "write 0 for an outage")
    end
    highest = math.max(highest, rates.values[i])
  end
  if times.values[1] ~= 0 then
    local cause = ("the capacity is not known before %.15g s"):format(times.values[1])
    sheet.file:refuse_line(sheet.rows[1].at, cause, "begin with a line for the time 0")
  elseif not rates.dimension and highest > 0 and highest < 10000 then
    local cause = ("the rates have no unit, and the highest is read as %.15g bit/s"):format(highest)
    sheet.file:warn(nil, cause, 'give it, as in columns = { "time (s)", "rate (Mbps)" }')
  end
  return { times = times.values, rates = rates.values }
end

readers["stage capacity"] = function(options)
  local bytes = text_file.unpack(options.file)
  local is_plain = not (options.skip or options.heading or options.columns or options.encoding)
  local opportunities = is_plain and read_plain_opportunities((bytes:gsub("\r\n", "\n")))
  if opportunities then
    return { opportunities = opportunities }
  end
  local sheet, single = open(options, RATES, bytes), 0
  for _, row in ipairs(sheet.rows) do
    single = single + (#row == 1 and 1 or 0)
  end
  if 2 * single > #sheet.rows and not (sheet.heading and sheet.layout.is_heading(sheet.heading) or options.columns) then
    return { opportunities = read_opportunities(sheet) }
  end
  return read_rates(sheet)
end

return readers
