-- This tells which cell each character of an edited line belongs to.
local row = require("aimms_lsp.tables.row")

local M = {}

--- Each phrase of a text, with its first byte. Two blanks or a tab part them, unless quoted.
local function phrases(text)
  local found = {}
  for _, word in ipairs(row.words(text)) do
    local last = found[#found]
    if last and text:sub(last.start + #last.text + 1, word.start) == " " then
      row.join(last, word)
    else
      found[#found + 1] = word
    end
  end
  return found
end

--- The blank column nearest to a position, among those between the cells at two indices.
local function free_slot(grid, cells, index, position)
  local low, high = grid.is_composite and 1 or 0, #grid.columns
  for at, cell in ipairs(cells) do
    low = at < index and cell.slot and cell.slot + 1 or low
    high = at >= index and cell.slot and math.min(cell.slot - 1, high) or high
  end
  local best, least = nil, math.huge
  for slot = low, high do
    local span = grid.columns[slot] or { left = 0, right = grid.label_left + 1 }
    local distance = math.max(span.left - position, position - span.right + 1, 0)
    if distance <= least then
      best, least = slot, distance
    end
  end
  return best
end

--- A word with no blank column to go to is kept with its `neighbour`, where the server objects to it.
local function new_cell(grid, number, cells, position, previous, neighbour)
  local index = 1
  while cells[index] and (cells[index].left < position or cells[index] == previous) do
    index = index + 1
  end
  local cell = { text = "", left = position, right = position }
  if number == grid.header then
    local is_caption = vim.iter(grid:nearby(number)):any(function(other)
      return other.slot == 0 and position < other.right
    end)
    cell.slot = is_caption and 0 or nil
  elseif not (grid.is_composite or grid:has_cells(number) or previous) then
    cell.slot = 0
    row.move(cell, position > grid.label_left and grid:row_start(number) - position or 0)
  else
    cell.slot = free_slot(grid, cells, index, position)
    if not cell.slot and neighbour then
      return neighbour
    end
  end
  table.insert(cells, index, cell)
  if number == grid.header and not cell.slot then
    grid:add_column(cell)
  end
  grid:anchor(cells)
  return cell
end

--- Whether a text that is typed after the active cell belongs to it. One blank stays in the cell,
--- and two end it. In a header one ends it too, unless it is a name that will get quotes.
local function goes_on(grid, number, cell, position, text)
  local blanks = math.max(position - cell.right, cell.typed_blanks or 0)
  if cell.text == "" or blanks ~= 1 or number ~= grid.header then
    return cell.text == "" or blanks < 2
  end
  local is_name = not grid.is_composite and cell.text:find("^[%a\128-\255]")
  local is_open = cell.text:gsub("%b()", ""):gsub("%b''", ""):find("[('[]") or cell.text:find("[.,]$")
  return is_name or is_open or text:find("^[.([]")
end

local function glued_to(cells, change, phrase)
  for _, cell in ipairs(cells) do
    local is_at_end = phrase.start == 0 and cell.start and cell.start + #cell.text == change.start
    local is_at_start = cell.start == change.stop and phrase.start + #phrase.text == #change.text
    if (is_at_end or is_at_start) and not cell.is_note and cell.text ~= "" then
      return cell
    end
  end
end

local function touched_by(cells, change)
  return vim.tbl_filter(function(cell)
    return cell.start
      and cell.text ~= ""
      and cell.start < change.stop
      and change.start < cell.start + #cell.text
  end, cells)
end

local function claim(cell, from, to)
  cell.from, cell.to = math.min(cell.from or from, from), math.max(cell.to or to, to)
end

local function claim_survivors(cell, edit)
  local growth, index = 0, 1
  for byte = cell.start, cell.start + #cell.text - 1 do
    while edit.changes[index] and edit.changes[index].stop <= byte do
      local change = edit.changes[index]
      growth, index = change.at + #change.text - change.stop, index + 1
    end
    local is_removed = edit.changes[index] and edit.changes[index].start <= byte
    if not is_removed and edit.before:sub(byte + 1, byte + 1) ~= " " then
      claim(cell, byte + growth, byte + growth + 1)
    end
  end
end

--- Gives each cell of an edited line its new text, and as `from` and `to` where that stands in the
--- edited line. One that has changed `is_unplaced`. `active` is the cell being typed in, if any.
function M.assign(grid, edit, active)
  local cells = grid:cells(edit.line)
  for _, cell in ipairs(cells) do
    cell.from, cell.to = nil, nil
    claim_survivors(cell, edit)
  end
  for _, change in ipairs(edit.changes) do
    local touched, previous = touched_by(cells, change), nil
    local left = row.advance(0, edit.before:sub(1, change.start))
    for at, phrase in ipairs(phrases(change.text)) do
      local position = left + phrase.left
      local is_enclosed = previous and previous.to > change.at + phrase.start
      local owner = is_enclosed and previous or touched[at]
      if not owner and active and at == 1 and position >= active.right then
        local stays = goes_on(grid, edit.line, active, position, phrase.text)
        owner = stays and active or new_cell(grid, edit.line, cells, position, active, active)
      end
      local neighbour = previous or touched[1] or glued_to(cells, change, { start = 0, text = change.text })
      previous = owner
        or glued_to(cells, change, phrase)
        or new_cell(grid, edit.line, cells, position, previous, neighbour)
      claim(previous, change.at + phrase.start, change.at + phrase.start + #phrase.text)
    end
  end
  for _, cell in ipairs(cells) do
    local text = edit.after:sub((cell.from or 0) + 1, cell.to or 0):gsub("\t", " ")
    if text ~= cell.text:gsub("\t", " ") then
      cell.was = cell.was
        or cell.text ~= "" and { text = cell.text, left = cell.left, right = cell.right }
        or nil
      cell.old_text, cell.is_unplaced = cell.text, true
      row.set_text(cell, text)
    end
  end
end

return M
