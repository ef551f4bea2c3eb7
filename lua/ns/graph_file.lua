--- Files that hold a graph: edge lists, GraphML and GML, which their content tells apart.

local files = require "ns.files"
local gml = require "ns.gml"
local graphml = require "ns.graphml"
local native = require "ns.native"

--- The facts of an edge that are attributes of its link.
local graph_file = { LINK_KEYS = { "rate", "delay", "cost" } }

--- What a reader fills in. `at` is an offset in the text.
---@class ns.GraphFile
---@field path string
---@field text string
---@field nodes { id: string, facts: table }[]
---@field edges { from: string, to: string, facts: table, at: integer }[]
local Graph = {}

---@param at integer
---@param cause string
---@param advice string
function Graph:fail(at, cause, advice)
  local _, newlines = self.text:sub(1, at - 1):gsub("\n", "")
  native.fail(("line %d of %s: %s"):format(newlines + 1, self.path, cause), advice)
end

---@param at integer
---@param id string?
---@param facts table
function Graph:add_node(at, id, facts)
  if not id or self.known[id] then
    self:fail(at, id and "a second node '" .. id .. "'" or "a node has no id", "give each an id of its own")
  end
  self.known[id] = true
  table.insert(self.nodes, { id = id, facts = facts })
end

---@param at integer
---@param from string?
---@param to string?
---@param facts table
function Graph:add_edge(at, from, to, facts)
  if not from or not to then
    self:fail(at, "an edge lacks an end", "give it a source and a target")
  end
  for _, key in ipairs(self.is_interpreted and {} or graph_file.LINK_KEYS) do
    if type(facts[key]) == "string" and not native.quantity(facts[key]) then
      self:fail(at, ("%s cannot be '%s'"):format(key, facts[key]), "write it as in 0.005, 20ms or 1.5Mb")
    end
  end
  table.insert(self.edges, { from = from, to = to, facts = facts, at = at })
end

--- Links go both ways, and two nodes have at most one.
function Graph:keep_simple_edges()
  local kept, seen = {}, {}
  for _, edge in ipairs(self.edges) do
    local stranger = not self.known[edge.from] and edge.from or not self.known[edge.to] and edge.to
    if stranger then
      self:fail(edge.at, "an edge names the unknown node '" .. stranger .. "'", "declare it")
    elseif edge.from ~= edge.to and not seen[edge.from .. "\0" .. edge.to] then
      seen[edge.from .. "\0" .. edge.to], seen[edge.to .. "\0" .. edge.from] = true, true
      table.insert(kept, edge)
    end
  end
  if #kept < #self.edges then
    print(("nsgen: warning: %s: %d loops and repeated edges are left out"):format(self.path, #self.edges - #kept))
  end
  self.edges = kept
end

local HEADINGS = { from = "to", source = "target", src = "dst", node1 = "node2" }
local LIST_ADVICE = "each line has two nodes; a heading such as from,to,rate,delay names further columns"

--- With commas, semicolons or tabs between the cells, a name may hold blanks.
local function cells_of(line)
  local cells, separator = {}, line:match "[,;]" or line:find "%S +%S" and line:match "\t"
  for cell in separator and (line .. separator):gmatch("([^" .. separator .. "]*).") or line:gmatch "%S+" do
    cells[#cells + 1] = (cell:match "%S.*%S" or cell:match "%S" or ""):gsub('^"(.*)"$', "%1")
  end
  while cells[#cells] == "" do
    cells[#cells] = nil
  end
  return cells
end

--- NetworkX ends a line with a dictionary, as in {'delay': 0.01}.
local function take_dictionary(line, facts)
  local before, dictionary = line:match "^([^{]*)(%b{})%s*$"
  for key, word in (dictionary or ""):gmatch "'([^']*)': *'?([^,'}]*)" do
    facts[key] = files.number(word) or word
  end
  return before or line
end

local function add_row(graph, at, cells, columns, facts)
  for i = 1, 2 do
    if (cells[i] or "") == "" or cells[i]:find "%c" or #cells > (columns and #columns or math.huge) then
      graph:fail(at, "cannot read it as an edge", LIST_ADVICE)
    elseif not graph.known[cells[i]] then
      graph:add_node(at, cells[i], {})
    end
  end
  for i = 3, #cells do
    local key = columns and columns[i]:lower() or i - 2
    facts[key] = cells[i] ~= "" and (files.number(cells[i]) or cells[i]) or nil
  end
  graph:add_edge(at, cells[1], cells[2], facts)
end

local function read_edge_list(graph)
  local columns = not graph.is_interpreted and { "from", "to" } or nil
  for at, line in graph.text:gmatch "()([^\n]+)" do
    local facts = {}
    local cells = #line < 2000 and cells_of(take_dictionary(line:gsub("^%s*[#%%].*", ""):gsub("%s#.*", ""), facts))
    if not cells then
      graph:fail(at, "it is too long for an edge", LIST_ADVICE)
    elseif #graph.edges == 0 and #cells > 1 and HEADINGS[cells[1]:lower()] == cells[2]:lower() then
      columns = cells
    elseif #cells > 0 then
      add_row(graph, at, cells, columns, facts)
    end
  end
end

---@param path string
---@param is_interpreted boolean A function of the user's reads the facts, so they may be anything.
---@return ns.GraphFile
function graph_file.read(path, is_interpreted)
  if type(path) ~= "string" then
    native.fail("sim:graph needs 'file'", "give the file's name, in quotes")
  end
  local text = files.read(path):gsub("^\xef\xbb\xbf", ""):gsub("\r\n?", "\n")
  local graph = { path = path, text = text, is_interpreted = is_interpreted, nodes = {}, edges = {}, known = {} }
  setmetatable(graph, { __index = Graph })
  if text:match "^%s*<" then
    graphml(graph)
  elseif text:find "%f[%w]graph%s*%[" then
    gml(graph)
  else
    read_edge_list(graph)
  end
  graph:keep_simple_edges()
  if #graph.edges == 0 then
    native.fail(path .. " holds no edges", "give an edge list, or a GraphML or GML file")
  end
  return graph
end

return graph_file
