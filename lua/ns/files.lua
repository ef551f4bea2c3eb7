--- The option `file`. Its contents go into the record, so the scenario needs no file to run.

local native = require "ns.native"

local files = {}

--- Looks in the working folder, and then in the script's.
local function read(path)
  local file, problem = io.open(path, "rb")
  if not file and path:sub(1, 1) ~= "/" then
    file = io.open((native.where():match "^(.*/)" or "") .. path, "rb")
  end
  if not file then
    native.fail("cannot open " .. problem)
  end
  local text, trouble = file:read "a"
  file:close()
  if not text then
    native.fail("cannot read " .. path .. ": " .. trouble)
  elseif text:match "^\xff\xfe" or text:match "^\xfe\xff" then
    native.fail(path .. " is UTF-16", "save it as UTF-8")
  end
  return text
end

local function number_of(word)
  return word:match "^[-+]?%.?%d" and (tonumber(word) or native.quantity(word))
end

--- The columns of a table of numbers. Commas, semicolons or blanks separate them, `#` begins a
--- comment, and the first row may be a heading. `widths` are the numbers of columns allowed.
local function read_columns(path, text, widths, advice)
  local columns, line, rows = {}, 0, 0
  for content in (text:gsub("^\xef\xbb\xbf", ""):gsub("\r\n?", "\n") .. "\n"):gmatch "([^#\n]*)[^\n]*\n" do
    local row, words, numbers = {}, 0, 0
    for word in content:gmatch '[^%s,;"]+' do
      words = words + 1
      row[words] = number_of(word)
      numbers = numbers + (row[words] and 1 or 0)
    end
    line, rows = line + 1, rows + (words > 0 and 1 or 0)
    local has_empty_cell = content:match "^%s*[,;]" or content:match "[,;]%s*[,;]%s*[^%s,;]"
    if words > 0 and (rows > 1 or numbers > 0) then
      if numbers < words or has_empty_cell or not widths[words] or #columns > 0 and words ~= #columns then
        native.fail(("cannot read line %d of %s: '%s'"):format(line, path, content:sub(1, 60)), advice)
      end
      for i = 1, words do
        columns[i] = columns[i] or {}
        table.insert(columns[i], row[i])
      end
    end
  end
  if #columns == 0 then
    native.fail(path .. " holds no numbers", advice)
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

local readers = {}

readers["app trace"] = function(path, text)
  if text:find "\0" then
    return read_binary_traffic(path, text)
  end
  local columns = read_columns(path, text, { [2] = true }, "each line has a gap in seconds, and a size in bytes")
  return { gaps = columns[1], sizes = columns[2] }
end

readers["loss trace"] = function(path, text)
  local columns = read_columns(path, text, { [2] = true }, "each line has a number of packets passed, and of those lost")
  local runs = {}
  for i, passed in ipairs(columns[1]) do
    runs[2 * i - 1], runs[2 * i] = passed, columns[2][i]
  end
  return { runs = runs }
end

readers["random empirical"] = function(path, text)
  local advice = "each line has a value first, and its cumulative probability last"
  local columns = read_columns(path, text, { [2] = true, [3] = true }, advice)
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
  for key, value in pairs(reader(path, read(path))) do
    if options[key] ~= nil then
      native.fail("file and " .. key .. " conflict", "give one of them")
    end
    options[key] = value
  end
end

return files
