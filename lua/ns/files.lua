--- The option `file`. Its contents go into the record, so the scenario needs no file to run.

local native = require "ns.native"

local files = {}

local LARGEST_DATA = 40000000 -- in base64, it must fit on a line

--- Looks in the working folder, and then in the script's. Gives the contents, and the path.
---@param path string
---@param is_binary? boolean
---@return string, string
function files.read(path, is_binary)
  if not io then
    native.fail("a simulation cannot read " .. path, "make the object while building")
  end
  local file, problem = io.open(path, "rb")
  if not file and path:sub(1, 1) ~= "/" then
    path = (native.where():match "^(.*/)" or "") .. path
    file = io.open(path, "rb")
  end
  if not file then
    native.fail("cannot open " .. problem)
  end
  local text, trouble = file:read "a"
  file:close()
  if not text then
    native.fail("cannot read " .. path .. ": " .. trouble)
  elseif not is_binary and (text:match "^\xff\xfe" or text:match "^\xfe\xff") then
    native.fail(path .. " is UTF-16", "save it as UTF-8")
  end
  return text, path
end

--- In a column of whole numbers a point is refused, because 1.000 may mean a thousand.
local function number_of(word, is_whole)
  local number = word:match "^[-+]?%.?%d" and tonumber(word)
  if number then
    return not (is_whole and word:find "%.") and number
  end
  return native.quantity(word)
end

--- The words of a line. `#` begins a comment, unless it begins a spreadsheet's error, like #N/A.
local function words_of(line)
  local words = {}
  line = line:gsub("#%u[%u/0]+[!?A]", "error"):gsub("#.*", "")
  for word in line:gmatch '[^%s,;"]+' do
    words[#words + 1] = word
  end
  local has_empty_cell = line:match "^%s*[,;]" or line:match "[,;]%s*[,;]%s*[^%s,;]"
  return words, has_empty_cell
end

local function is_heading(words, layout)
  for _, word in ipairs(words) do
    if number_of(word) then
      return false
    end
  end
  return not words[1]:lower():find(layout.not_first)
end

--- The columns of a table of numbers, which commas, semicolons or blanks separate. The first row may
--- be a heading. `layout` has the `widths` allowed, the columns that are `whole`, a pattern that the
--- heading of the first column must not match, and `advice`.
local function read_columns(path, text, layout)
  local columns, number, rows = {}, 0, 0
  for line in (text:gsub("^\xef\xbb\xbf", ""):gsub("\r\n?", "\n") .. "\n"):gmatch "([^\n]*)\n" do
    local words, has_empty_cell = words_of(line)
    number, rows = number + 1, rows + math.min(#words, 1)
    if #words > 0 and not (rows == 1 and is_heading(words, layout)) then
      local fits = layout.widths[#words] and not has_empty_cell and (#columns == 0 or #words == #columns)
      for i, word in ipairs(words) do
        local value = fits and number_of(word, layout.whole[i])
        if not value then
          native.fail(("cannot read line %d of %s: '%s'"):format(number, path, line:sub(1, 60)), layout.advice)
        end
        columns[i] = columns[i] or {}
        table.insert(columns[i], value)
      end
    end
  end
  if #columns == 0 then
    native.fail(path .. " holds no numbers", layout.advice)
  end
  return columns
end

--- ns-2's binary file: a gap in microseconds and a size, as 32 bits each, the high byte first.
local function read_binary_traffic(path, text)
  local gaps, sizes = {}, {}
  if #text % 8 ~= 0 then
    native.fail(path .. " ends in the middle of a record", "ns-2's binary traffic files have 8 bytes for each")
  end
  for i = 1, #text // 8 do
    local microseconds, size = string.unpack(">I4I4", text, i * 8 - 7)
    gaps[i], sizes[i] = microseconds / 1000000.0, size
  end
  return { gaps = gaps, sizes = sizes }
end

--- A finite decimal number, or nil.
---@param word string?
---@return number?
function files.number(word)
  local number = word and word:match "^[-+]?[%d.]+[eE]?[-+]?%d*$" and tonumber(word)
  return number and math.abs(number) < 1e300 and number or nil
end

--- Calls `take` with each command of a simple Tcl file; one that stands in `$ns at` comes with its
--- time. Unless that returns true, the file is refused.
---@param path string
---@param take fun(command: string, time: number?): any
---@param advice string
function files.each_command(path, take, advice)
  local number = 0
  if type(path) ~= "string" then
    native.fail("the file's name is not a text", "put it in quotes")
  end
  for line in (files.read(path):gsub("^\xef\xbb\xbf", ""):gsub("\r\n?", "\n") .. "\n"):gmatch "([^\n]*)\n" do
    local command = line:sub(1, 300):gsub(";%s*#.*", ""):gsub("%s+", " "):match "^ ?(.-)[ ;]*$"
    local time, timed = command:match '^%$%S+ at (%S+) ["{] ?(.-) ?["}]$'
    local is_blank = command == "" or command:sub(1, 1) == "#"
    number, time = number + 1, files.number(time)
    if not is_blank and (#line > 300 or timed and not (time and time >= 0) or not take(timed or command, time)) then
      native.fail(("cannot read line %d of %s: '%s'"):format(number, path, line:sub(1, 80)), advice)
    end
  end
end

local readers = {}

readers["app trace"] = function(path, text)
  if text:find "\0" then
    return read_binary_traffic(path, text)
  end
  local columns = read_columns(path, text, {
    widths = { [2] = true },
    whole = { [2] = true },
    not_first = "size",
    advice = "each line has a gap in seconds, and then a size in bytes",
  })
  return { gaps = columns[1], sizes = columns[2] }
end

readers["app data"] = function(path, bytes)
  if #bytes > LARGEST_DATA then
    native.fail(path .. " is larger than 40 MB", "to send more, use ftp, whose bytes are not kept")
  end
  return { base64 = native.base64(bytes) }
end

readers["loss trace"] = function(path, text)
  local columns = read_columns(path, text, {
    widths = { [2] = true },
    whole = { true, true },
    not_first = "los",
    advice = "each line has a number of packets passed, and then of those lost",
  })
  local runs = {}
  for i, passed in ipairs(columns[1]) do
    runs[2 * i - 1], runs[2 * i] = passed, columns[2][i]
  end
  return { runs = runs }
end

readers["random empirical"] = function(path, text)
  local columns = read_columns(path, text, {
    widths = { [2] = true, [3] = true },
    whole = {},
    not_first = "cdf",
    advice = "each line has a value first, and its cumulative probability last",
  })
  return { values = columns[1], cdf = columns[#columns] }
end

--- Replaces `file` among the options by the attributes that it stands for.
---@param kind string
---@param options table
function files.expand(kind, options)
  local reader, path = readers[kind .. " " .. tostring(options.model)], options.file
  if path == nil or not reader then
    return
  elseif type(path) ~= "string" then
    native.fail("file is not a text", "put its name in quotes")
  end
  options.file = nil
  for key, value in pairs(reader(path, (files.read(path, options.model == "data")))) do
    if options[key] ~= nil then
      native.fail("file and " .. key .. " conflict", "give one of them")
    end
    options[key] = value
  end
end

return files
