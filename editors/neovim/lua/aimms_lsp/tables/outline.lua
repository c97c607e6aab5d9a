-- This finds the blocks of the tables in a buffer, reading only as far as it is asked.
--
-- A block has the lines `first` to `last`, its `header` among them, the line of its table's
-- `keywords`, and the `previous` block of that table.
local row = require("aimms_lsp.tables.row")

local Outline = {}
Outline.__index = Outline

--- `lines` is kept up to date by its owner, who calls `changed`.
function Outline.new(lines)
  return setmetatable({ lines = lines, blocks = {}, commented = {}, done = 0 }, Outline)
end

--- A line without its comments and quoted texts, and whether it ends within a comment.
local function code_of(line, starts_in_comment)
  if starts_in_comment then
    local rest = line:match("%*/(.*)")
    if not rest then
      return "", true
    end
    line = rest
  end
  if not line:find("[!/'\"]") then
    return line, false
  end
  local code, is_open = {}, false
  for _, word in ipairs(row.words(line)) do
    if word.text:find("^/%*") then
      is_open = not word.text:find("^/%*.*%*/$")
    elseif word.text:find("^[;}]") then
      code[#code + 1], is_open = code_of(word.text:sub(2))
      code[#code] = word.text:sub(1, 1) .. code[#code]
    elseif not word.is_note then
      code[#code + 1] = word.text:gsub("['\"].*['\"]", "_")
    end
  end
  return table.concat(code, " "), is_open
end

--- What a line of code means for the blocks, and whether it closes a table after that.
local function role_of(code)
  local lower = code:lower()
  if lower:find("table", 1, true) then
    if lower:find("%f[%w_]composite%s+table%s*:?%s*$") then
      return "composite"
    elseif lower:find("%f[%w_]data%s+table%s*$") then
      return "table"
    end
  end
  if code:find(":=", 1, true) or code:find("{", 1, true) or code:find("^%s*[;}]") then
    return "other", true
  end
  local closes = (code:find(";", 1, true) or code:find("}", 1, true)) ~= nil
  if code:find("^%s*%+%s*$") then
    return "plus"
  elseif code:find("^%s*%+%s") then
    return "plus and header", closes
  end
  return code:find("%S") and "cells" or "blank", closes
end

function Outline:read_line(number)
  local code, is_open = code_of(self.lines[number], self.commented[number])
  local role, closes = role_of(code)
  local block = self.open
  self.commented[number + 1] = is_open or nil
  if role == "table" or role == "composite" then
    block = { keywords = number, first = number + 1, is_composite = role == "composite" }
  elseif block and block.header and role:find("^plus") then
    block = { keywords = block.keywords, first = number, is_composite = block.is_composite, previous = block }
  end
  if block and block ~= self.open then
    table.insert(self.blocks, block)
  end
  if block and role ~= "other" then
    block.last = number
    block.header = block.header or (role == "cells" or role == "plus and header") and number or nil
  end
  self.open = not closes and block or nil
end

--- The block on a line. The line of the keywords counts as one of the first block.
function Outline:block_at(number)
  while self.done < #self.lines and (self.done < number or self.open and self.open.first <= number + 1) do
    self.done = self.done + 1
    self:read_line(self.done)
  end
  for at = #self.blocks, 1, -1 do
    local block = self.blocks[at]
    if (block.previous and block.first or block.keywords) <= number then
      return number <= block.last and block or nil
    end
  end
end

local function signature(line)
  local code, is_open = code_of(line)
  local role, closes = role_of(code)
  return ("%s %s %s %s"):format(role, closes, is_open, line:find("*/", 1, true) ~= nil)
end

--- Whether one line has taken another's place, and its part.
function Outline.is_alike(old, new)
  return signature(old) == signature(new)
end

--- Forgets all that a change on this line, or below it, may have made untrue.
function Outline:changed(number)
  if self.done < number then
    return
  end
  local blocks = self.blocks
  while blocks[1] and blocks[#blocks].keywords >= number do
    table.remove(blocks)
  end
  -- The table above may have ended on this line, so it is read again.
  local keywords = blocks[1] and blocks[#blocks].keywords or 1
  if blocks[1] and blocks[#blocks].last + 1 < number then
    keywords = number
  end
  while blocks[1] and blocks[#blocks].keywords >= keywords do
    table.remove(blocks)
  end
  self.done, self.open = keywords - 1, nil
end

return Outline
