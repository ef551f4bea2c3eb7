--- The option `file`. Its contents go into the record, so the scenario needs no file to run.
--- The readers are loaded when they are first needed, because no simulation ever needs them.

local native = require "ns.native"

--- What a script may say about a table's file, where the file itself leaves a doubt.
---@class ns.TableOptions
---@field file string
---@field separator? ","|";"|"|"|"\t"|" "
---@field decimal? "."|","
---@field heading? boolean Whether the first row names the columns.
---@field columns? string[] Names for the columns, in place of the heading's.
---@field skip? integer Lines to pass over at the top.
---@field encoding? string As iconv names it.

local files = { TABLE_OPTIONS = { "separator", "decimal", "heading", "columns", "skip", "encoding" } }

local LARGEST_DATA = 40000000 -- in base64, it must fit on a line
local HAS_TABLE = {
  ["app trace"] = true,
  ["loss trace"] = true,
  ["random empirical"] = true,
  ["stage capacity"] = true,
}

--- Looks in the working folder, and then in the script's. Gives the open file, and its path.
---@param path string
---@return file*, string
function files.open(path)
  if type(path) ~= "string" then
    native.fail("the file's name is not a text", "put it in quotes")
  elseif not io then
    native.fail("a simulation cannot read " .. path, "make the object while building")
  end
  local file, problem = io.open(path, "rb")
  if not file and path:sub(1, 1) ~= "/" then
    path = (native.where():match "^(.*/)" or "") .. path
    file = io.open(path, "rb")
  end
  return file or native.fail("cannot open " .. problem), path
end

--- Gives the contents just as they are, and the path.
---@param name string
---@param is_binary? boolean
---@return string, string
function files.read(name, is_binary)
  local file, path = files.open(name)
  local text, problem = file:read "a"
  file:close()
  if not text then
    native.fail("cannot read " .. path .. ": " .. problem)
  elseif not is_binary and (text:match "^\xff\xfe" or text:match "^\xfe\xff") then
    native.fail(path .. " is UTF-16", "save it as UTF-8")
  end
  return text, path
end

local function read_data(options)
  local bytes = files.read(options.file, true)
  if #bytes > LARGEST_DATA then
    native.fail(options.file .. " is larger than 40 MB", "to send more, use ftp, whose bytes are not kept")
  end
  return { base64 = native.base64(bytes) }
end

--- Replaces `file`, and the options that say how to read it, by the attributes that it stands for.
---@param kind string
---@param options table
---@param are_bytes? boolean The values of a distribution will be taken for sizes in bytes.
function files.expand(kind, options, are_bytes)
  local model, attributes = kind .. " " .. tostring(options.model)
  if options.file == nil then
    return
  elseif HAS_TABLE[model] then
    attributes = require("ns.number_file")[model](options, are_bytes)
    for _, key in ipairs(files.TABLE_OPTIONS) do
      options[key] = nil
    end
  elseif model == "app data" then
    attributes = read_data(options)
  else
    return
  end
  options.file = nil
  for key, value in pairs(attributes) do
    if options[key] ~= nil then
      native.fail("file and " .. key .. " conflict", "give one of them")
    end
    options[key] = value
  end
end

return files
