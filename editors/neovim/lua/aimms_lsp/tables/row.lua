-- This cuts one line of a table into cells, and draws it again.
--
-- A cell has a `text`, the byte at which that starts in the line, and the AIMMS positions `left` and
-- `right`. All count from 0. A comment, or what closes the table, is a cell that `is_note`.
local M = {}

M.GAP = 2
local TAB_SIZE = 8
local UNEVEN = "[\t\128-\255]"
local CHARACTER = "[^\128-\191][\128-\191]*"

local function step(position, character)
  return character == "\t" and position + TAB_SIZE - position % TAB_SIZE or position + 1
end

--- The position after a text that starts at `position`.
function M.advance(position, text)
  if not text:find(UNEVEN) then
    return position + #text
  end
  for character in text:gmatch(CHARACTER) do
    position = step(position, character)
  end
  return position
end

--- The byte of a line at a position, and how far that lies past the line's end.
function M.offset(line, position)
  local at = 0
  for byte, character in line:gmatch("()(" .. CHARACTER .. ")") do
    at = step(at, character)
    if at > position then
      return byte - 1, 0
    end
  end
  return #line, position - at
end

local function closing_quote(line, at)
  local marks = line:sub(at, at) == "'" and "[\\']" or '[\\"]'
  at = line:find(marks, at + 1)
  while at and line:sub(at, at) == "\\" do
    at = line:find(marks, at + 2)
  end
  return at
end

--- The last byte of the word that starts at `at`, and whether it is a note. Both count from 1.
local function word_end(line, first)
  if line:find("^[!;}]", first) then
    return line:match(".*%S()") - 1, true
  elseif line:find("^/%*", first) then
    return select(2, line:find("*/", first + 2, true)) or line:match(".*%S()") - 1, true
  end
  local at = first
  while true do
    at = line:find("[ \t!;}'\"(%[/]", at)
    if not at or line:find("^[ \t!;}]", at) or line:find("^/%*", at) then
      return (at or #line + 1) - 1
    end
    local is_quote = line:find("^['\"]", at) and not line:find("^%w", math.max(at - 1, 1))
    local closing = (is_quote or at == first and line:find("^['\"]", at)) and closing_quote(line, at)
    at = (closing or select(2, line:find("^%b()", at)) or select(2, line:find("^%b[]", at)) or at) + 1
  end
end

--- The words of a line, as cells. Quotes and brackets hold words together.
function M.words(line)
  local words, done, position = {}, 0, 0
  if not line:find("[^%w ._+-]") then
    for start, text in line:gmatch("()([^ ]+)") do
      words[#words + 1] = { text = text, start = start - 1, left = start - 1, right = start - 1 + #text }
    end
    return words
  end
  local first = line:find("[^ \t]")
  while first do
    local last, is_note = word_end(line, first)
    local text, left = line:sub(first, last), M.advance(position, line:sub(done + 1, first - 1))
    done, position = last, M.advance(left, text)
    words[#words + 1] = { text = text, start = first - 1, left = left, right = position, is_note = is_note }
    first = line:find("[^ \t]", last + 1)
  end
  return words
end

--- Makes one cell of a cell and the word after it.
function M.join(cell, word)
  cell.text, cell.right = cell.text .. (" "):rep(word.left - cell.right) .. word.text, word.right
end

function M.move(cell, distance)
  cell.left, cell.right = cell.left + distance, cell.right + distance
end

--- Moves a cell no further than it takes to overlap a span.
function M.bring_under(cell, span)
  M.move(cell, math.max(span.left + 1 - cell.right, 0) + math.min(span.right - 1 - cell.left, 0))
end

function M.set_text(cell, text)
  cell.text, cell.right = text, M.advance(cell.left, text)
end

--- Also the start of a number, as it is typed.
function M.is_number(text)
  local rest = text:match("^[-+]?[%d.]+(.*)") or text:match("^[-+]?(%a*)$")
  if rest and text:find("%d") then
    return rest == "" or rest:find("^[eE][-+]?%d*$") ~= nil
  end
  return vim.list_contains({ "", "INF", "NA", "ZERO" }, rest and rest:upper())
end

--- The line with its cells at their positions. One without room pushes on those after it.
--- The indentation of the `old` line keeps its tabs.
function M.draw(cells, old)
  local margin = old:match("^[ \t]*\t") or ""
  local position = M.advance(0, margin)
  if cells[1] and cells[1].left < position then
    margin, position = "", 0
  end
  local parts, length, gap = { margin }, #margin, 0
  for _, cell in ipairs(cells) do
    M.move(cell, math.max(position + (cell.text:byte() == (";"):byte() and 0 or gap) - cell.left, 0))
    cell.start = length + cell.left - position
    if cell.text ~= "" then
      parts[#parts + 1] = (" "):rep(cell.left - position) .. cell.text
      position, length, gap = cell.right, cell.start + #cell.text, 1
    end
  end
  return table.concat(parts)
end

return M
