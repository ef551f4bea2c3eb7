--- The one reader of users' tables. It finds the separator, the heading and the decimal mark; a
--- layout says what the columns mean.

local check = require "ns.check"
local headings = require "ns.headings"
local native = require "ns.native"
local numerals = require "ns.numerals"
local rows = require "ns.rows"
local text_file = require "ns.text_file"

local table_file = {}

---@class ns.TableLayout
---@field has_names boolean Whether the first two columns are texts.
---@field width number The most cells of a row, if nothing names the columns.
---@field is_heading fun(row: ns.TableRow): boolean Whether it names the columns that are needed.
---@field find_heading fun(sheet: ns.Table): ns.TableRow?, integer Also gives the index of the first row of data.

---@class ns.Table
---@field file ns.TextFile
---@field options ns.TableOptions
---@field layout ns.TableLayout
---@field separator string That of most rows.
---@field rows ns.TableRow[] In the end, only those of data.
---@field comment? ns.TableRow The last one above the rows, which may name the columns.
---@field heading? ns.TableRow
---@field titles ns.TableRow[] All the rows above the data.
---@field columns? ns.Column[]
---@field decimal? string
local Table = {}

--- How many rows at the top may be titles and headings; and how many decide on the separator.
table_file.MOST_TITLES = 30
local VOTERS = 300

local SEPARATOR_NAMES = { ["\t"] = "tabs", [";"] = "semicolons", [","] = "commas", [" "] = "blanks", ["|"] = "bars" }
local MARK_NAMES = { ["."] = "point", [","] = "comma" }
local DECIMAL_ADVICE = 'give decimal = "." or decimal = ","'

local function check_options(options)
  local function expect(key, is_right, advice)
    if options[key] ~= nil and not is_right then
      native.fail(key .. " cannot be " .. check.show(options[key]), advice)
    end
  end
  expect("separator", SEPARATOR_NAMES[options.separator], 'use ",", ";", "|", "\\t" or " "')
  expect("decimal", MARK_NAMES[options.decimal], 'use "." or ","')
  expect("heading", type(options.heading) == "boolean", "use true or false")
  local are_names = type(options.columns) == "table" and #options.columns > 1
  for _, name in ipairs(are_names and options.columns or {}) do
    are_names = are_names and type(name) == "string"
  end
  expect("columns", are_names, 'give a list with a name for each column, and "" for one that is not to be used')
end

--- Each row votes for the separators that it may have, but an edge list's heading overrules them.
local function guess_separator(sheet)
  local votes, has_names, of_heading = {}, sheet.layout.has_names, nil
  for i = 1, math.min(#sheet.rows, VOTERS) do
    local row = sheet.rows[i]
    for separator in rows.separators_of(row, has_names):gmatch "." do
      votes[separator] = (votes[separator] or 0) + 1
      if has_names and i <= table_file.MOST_TITLES and sheet.layout.is_heading(rows.split(row, separator)) then
        of_heading = separator
        break
      end
    end
  end
  local winner = " "
  for i = #rows.SEPARATORS, 1, -1 do
    local separator = rows.SEPARATORS[i]
    winner = votes[separator] and votes[separator] >= (votes[winner] or 0) and separator or winner
  end
  if not of_heading and winner == ";" and votes[","] == votes[";"] then
    local cause = "every row has commas and semicolons, and is split at the semicolons"
    sheet.file:warn(nil, cause, 'give separator = ";" or separator = ","')
  end
  return of_heading or winner
end

--- That of the table, unless the row lacks it and has another.
local function separator_for(sheet, row)
  local usual, line = sheet.separator, row.bare
  if sheet.options.separator or not usual:find "%s" and line:find(usual, 1, true) then
    return usual
  elseif not line:find "[,;|]" then
    return usual ~= " " and line:find(usual == "\t" and "\t" or "%S *\t%s*%S") and "\t" or " "
  end
  local own = rows.separators_of(row, sheet.layout.has_names):sub(1, 1)
  if usual == " " and own ~= "," and line:find "[^%s,;|]%s+[^%s,;|]" then
    return " "
  end
  return own ~= "" and own or " "
end

local function split_row(sheet, row)
  rows.split(row, separator_for(sheet, row))
  if row.separator == "\t" and sheet.separator ~= "\t" then
    rows.close_gaps(row)
  end
end

--- A row may turn out to have only empty cells.
local function split_rows(sheet)
  local kept = {}
  for _, row in ipairs(sheet.rows) do
    split_row(sheet, row)
    kept[#kept + 1] = row[1] and row
  end
  sheet.rows = kept
  if sheet.comment then
    split_row(sheet, sheet.comment)
  end
end

--- Empty columns at the left are the margin of a sheet. A title may stand in it.
local function drop_margin(list)
  local margin = math.huge
  for _, row in ipairs(list) do
    local empty = 0
    while empty < margin and row[empty + 1] == "" do
      empty = empty + 1
    end
    margin = row[empty + 2] and empty or margin
    if margin == 0 then
      return
    end
  end
  for _, row in ipairs(margin < math.huge and list or {}) do
    for _ = 1, #row > margin and margin or 0 do
      table.remove(row, 1)
    end
  end
end

--- In a spreadsheet's file each tab ends a cell, and all rows have as many. People use several tabs
--- to line up columns: then the second is empty, or no row fills them all.
local function do_tabs_only_align(list)
  local is_even, begins_with_gap, filled, widest, widest_full = true, false, {}, 0, 0
  for _, row in ipairs(list) do
    local count = 0
    for index, cell in ipairs(row) do
      filled[index], count = filled[index] or cell ~= "", count + (cell ~= "" and 1 or 0)
    end
    is_even, begins_with_gap = is_even and row.width == list[1].width, begins_with_gap or row[1] == "" or row[2] == ""
    widest, widest_full = math.max(widest, #row), math.max(widest_full, count == #row and count or 0)
  end
  if is_even then
    return not filled[2]
  end
  return begins_with_gap or widest_full < widest
end

local function close_gaps(list)
  for _, row in ipairs(list) do
    rows.close_gaps(row)
  end
end

local function is_total(sheet, row)
  local label = row[1]:lower():gsub(":$", "")
  return (label == "total" or label == "totals" or label == "sum") and (not sheet.layout.has_names or row[2] == "")
end

--- Leaves only the rows of data. The heading comes again where files were joined.
local function take_heading(sheet)
  local all, heading, first = sheet.rows, nil, 1
  if sheet.options.heading ~= false then
    heading, first = sheet.layout.find_heading(sheet)
  end
  if sheet.options.heading and not heading then
    heading, first = all[first], first + 1
  end
  sheet.heading, sheet.titles, sheet.rows = heading, table.move(all, 1, first - 1, 1, {}), {}
  for i = first, #all do
    local row = all[i]
    local is_repeat = heading and row[1] == heading[1] and table.concat(row, "\0") == table.concat(heading, "\0")
    if not is_repeat and not (i == #all and is_total(sheet, row)) then
      sheet.rows[#sheet.rows + 1] = row
    end
  end
end

--- The units may have a row of their own, below the heading.
local function name_columns(sheet)
  local row = sheet.heading and sheet.rows[1]
  local units = row and headings.units_in(row)
  if units and sheet.layout.has_names and units[1] and units[2] and #row == 2 then
    units = nil -- nodes, such as s and b
  elseif units then
    table.remove(sheet.rows, 1)
  end
  if sheet.heading and sheet.heading.separator == " " then
    headings.join_units(sheet.heading)
  end
  for i, title in ipairs(sheet.options.columns or sheet.heading or {}) do
    sheet.columns = sheet.columns or {}
    sheet.columns[i] = headings.read(title)
    sheet.columns[i].unit = sheet.columns[i].unit or units and units[i]
  end
end

local function repair_wide_rows(sheet)
  local width = sheet.columns and #sheet.columns or sheet.layout.width
  for _, row in ipairs(sheet.rows) do
    if row.separator == " " and #row > 2 and (#row > width or not sheet.layout.has_names) then
      rows.join_units(row, sheet.layout.has_names and 3 or 1)
    end
    if row.separator == " " and #row > width and not sheet.options.separator and row.bare:find "%S\t" then
      rows.close_gaps(rows.split(row, "\t"))
    end
  end
end

---@param file ns.TextFile
---@param options ns.TableOptions
---@param layout ns.TableLayout
---@return ns.Table
function table_file.read(file, options, layout)
  check_options(options)
  local sheet = setmetatable({ file = file, options = options, layout = layout }, { __index = Table })
  local declared = file.text:match '^"?[sS][eE][pP]=([,;|\t])[",;\t]*\n' -- for Excel
  local skip = math.max(check.count(options.skip or 0, "skip", 0), declared and 1 or 0)
  sheet.rows, sheet.comment = rows.read(file, skip, layout.has_names)
  sheet.separator = options.separator or declared or guess_separator(sheet)
  split_rows(sheet)
  drop_margin(sheet.rows)
  if sheet.separator == "\t" and not options.separator and do_tabs_only_align(sheet.rows) then
    close_gaps(sheet.rows)
  end
  take_heading(sheet)
  name_columns(sheet)
  repair_wide_rows(sheet)
  return sheet
end

--- The comment above the data, if it names as many columns as a row has.
---@param row ns.TableRow?
---@return ns.TableRow?
function Table:heading_in_comment(row)
  local comment = self.comment
  if comment and comment.separator == " " then
    headings.join_units(comment)
  end
  return comment and row and #comment == #row and self.layout.is_heading(comment) and comment or nil
end

--- Warns of the first row that is not separated as the others are.
function Table:warn_of_odd_row()
  local usual = (self.heading or {}).separator or self.separator
  for _, row in ipairs(self.rows) do
    if not rows.separate_alike(row.separator, usual) then
      local cause = ("%s is split at its %s, and other rows at %s"):format(
        self.file:quote_line(row.at), SEPARATOR_NAMES[row.separator], SEPARATOR_NAMES[usual])
      return self.file:warn(row.at, cause, "use one separator throughout")
    end
  end
end

--- Whether the script has said that a column is not to be used.
---@param index integer
---@return boolean
function Table:is_left_out(index)
  return self.options.columns ~= nil and self.options.columns[index] == ""
end

--- The mark that a cell shows to be the decimal one, if it can be read in only one way.
local function mark_of(cell)
  if cell and (cell:find(".", 1, true) or cell:find(",", 1, true)) then
    local by_point, by_comma = numerals.read(cell)
    return not by_comma and by_point and "." or not by_point and by_comma and "," or nil
  end
end

--- Finds the decimal mark. The `numeric` columns must agree; the `others` are asked only after them.
---@param numeric integer[]
---@param others integer[]
function Table:find_decimal(numeric, others)
  local first_row
  self.decimal = self.options.decimal
  for _, row in ipairs(self.rows) do
    for _, index in ipairs(numeric) do
      local mark = mark_of(row[index])
      if mark and not self.decimal then
        self.decimal, first_row = mark, row
      elseif mark and mark ~= self.decimal then
        local source = first_row and "line " .. self.file:line_number(first_row.at) .. " has" or "the script gives"
        local cause = ("%s needs a decimal %s, but %s a %s"):format(
          text_file.quote(row[index]), MARK_NAMES[mark], source, MARK_NAMES[self.decimal])
        self.file:refuse_line(row.at, cause, "write all numbers in one way")
      end
    end
  end
  for _, row in ipairs(self.decimal and {} or self.rows) do
    for _, index in ipairs(others) do
      self.decimal = self.decimal or (row[index] or ""):find "^%-?%d+[.,]%d+$" and mark_of(row[index]) or nil
    end
  end
end

local function ambiguity(cell, by_point, by_comma)
  local least, most = math.min(by_point, by_comma), math.max(by_point, by_comma)
  return ("%s may mean %.15g or %.15g"):format(text_file.quote(cell), least, most)
end

--- A cell's number, or nil; and what its own unit measures. `find_decimal` must have been called.
---@param row ns.TableRow
---@param index integer
---@param is_whole? boolean In such a column, 1.000 is more likely a thousand than one.
---@return number?, string?
function Table:number(row, index, is_whole)
  local cell = row[index] or ""
  local by_point, by_comma, dimension = numerals.read(cell)
  if by_point and by_comma and by_point ~= by_comma and not self.options.decimal then
    local is_fraction = cell:find(self.decimal or ".", 1, true)
    if not self.decimal and not is_fraction or is_whole and is_fraction and not dimension then
      self.file:refuse_line(row.at, ambiguity(cell, by_point, by_comma), DECIMAL_ADVICE)
    elseif not self.decimal and row.separator == ";" and not self.has_warned then
      self.file:warn(row.at, ambiguity(cell, by_point, by_comma) .. ", and is read as the first", DECIMAL_ADVICE)
      self.has_warned = true
    end
  end
  return self.decimal == "," and by_comma or self.decimal ~= "," and by_point or nil, dimension
end

return table_file
