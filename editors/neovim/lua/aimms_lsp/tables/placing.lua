-- This finds the place for a cell whose text has changed, and widens its column if need be.
-- A cell that held something has that text, and where it stood, as `was`.
local row = require("aimms_lsp.tables.row")

local M = {}

local HEADROOM = 8

--- What a cell may take up, `gap` blanks clear of the other columns: of their headers, of its
--- neighbours, and of these cells of other rows.
local function room(grid, cells, cell, others, gap)
  local before, after = grid.columns[cell.slot - 1], grid.columns[cell.slot + 1]
  local low, high = before and before.right + gap or 0, after and after.left - gap or math.huge
  local is_after = false
  for _, other in ipairs(cells) do
    is_after = is_after or other == cell
    if other ~= cell and other.text ~= "" and not is_after then
      low = math.max(low, other.right + gap)
    elseif other ~= cell and other.text ~= "" and other.anchor > cell.slot then
      high = math.min(high, other.left - gap)
    end
  end
  for _, other in ipairs(others) do
    low = other.slot < cell.slot and math.max(low, other.right + gap) or low
    high = other.slot > cell.slot and math.min(high, other.left - gap) or high
  end
  return low, high
end

local function in_slot(cells, slot)
  return vim.tbl_filter(function(cell)
    return cell.slot == slot
  end, cells)
end

--- Whether the numbers of a column end together, as they do unless its entries show otherwise.
local function is_flush_right(grid, slot, entries)
  local column, votes = grid.columns[slot], 0
  for _, entry in ipairs(entries) do
    votes = votes + (entry.right == column.right and 1 or 0) - (entry.left == column.left and 1 or 0)
  end
  return votes >= 0 and not (grid.is_composite and slot == 1)
end

local function usual_right(column, entries)
  local counts, best = { [column.right] = 1 }, column.right
  for _, entry in ipairs(entries) do
    counts[entry.right] = (counts[entry.right] or 0) + (row.is_number(entry.text) and 1 or 0)
    best = counts[entry.right] > counts[best] and entry.right or best
  end
  return best
end

--- Widens the table until a cell lies between two positions. If it `is_fixed` to its column, that
--- moves with it.
local function make_room(grid, cell, low, high, is_fixed)
  local spare, lack = grid.is_long and HEADROOM or 0, low - cell.left
  if lack > 0 and is_fixed then
    grid:shift(cell.slot, lack + spare)
    high = high + lack + spare
  elseif lack > 0 then
    row.move(cell, lack)
  end
  if cell.right > high then
    grid:shift(cell.slot + 1, cell.right - high + spare)
  end
end

local function place_entry(grid, number, cell)
  local cells, column, was = grid:cells(number), grid.columns[cell.slot], cell.was
  local others = vim.list_extend(grid:nearby(number), in_slot(grid:cells(grid.header), 0))
  local is_number = row.is_number(cell.text)
  if column then
    local entries, is_alike =
      in_slot(others, cell.slot), was and not was.is_cleared and row.is_number(was.text) == is_number
    local is_flush = was and is_alike and was.right == column.right and was.left ~= column.left
    if is_number and (is_flush or is_flush_right(grid, cell.slot, entries)) then
      row.move(cell, (is_alike and was.right or usual_right(column, entries)) - cell.right)
    else
      row.move(cell, (is_alike and was.left or column.left) - cell.left)
    end
    row.bring_under(cell, column)
  end
  -- A table that is tight already is not widened for that.
  local low, high = room(grid, cells, cell, others, row.GAP)
  local tight_low, tight_high = room(grid, cells, cell, {}, 1)
  for _, span in pairs({ was, column }) do
    low, high = math.min(low, span.left), math.max(high, span.right)
  end
  low, high = math.max(low, tight_low), math.min(high, tight_high)
  if grid.is_long and (cell.left < low or cell.right > high) then
    local width = cell.right - cell.left
    local left = column and math.max(math.min(cell.left, tight_high - width), tight_low) or cell.left
    if left + width <= tight_high and (not column or left < column.right and column.left < left + width) then
      return row.move(cell, left - cell.left)
    end
  end
  make_room(grid, cell, low, high, column ~= nil)
end

local function place_header(grid, cell)
  local others, column, was = grid:occupied(), grid.columns[cell.slot], cell.was
  local entries, is_flush = column and in_slot(others, cell.slot) or {}, false
  if entries[1] then
    is_flush = is_flush_right(grid, cell.slot, entries)
      and vim.iter(entries):all(function(entry)
        return row.is_number(entry.text)
      end)
    row.move(cell, is_flush and was and was.right - cell.right or (was or cell).left - cell.left)
    local shared = { left = 0, right = math.huge }
    for _, entry in ipairs(entries) do
      shared = { left = math.max(shared.left, entry.left), right = math.min(shared.right, entry.right) }
    end
    row.bring_under(cell, shared)
  end
  local cells = grid:cells(grid.header)
  local low, high = room(grid, cells, cell, others, row.GAP)
  local tight_low = room(grid, cells, cell, others, 1)
  low = was and math.min(low, was.left) or math.max(tight_low, math.min(low, cell.left))
  make_room(grid, cell, low, math.max(high, was and was.right or 0), entries[1] ~= nil)
  if column then
    column.left, column.right = cell.left, cell.right
    -- Entries that a shorter header would leave behind are brought under it.
    grid.renamed = vim.iter(entries):any(function(entry)
      return entry.right <= cell.left or entry.left >= cell.right
    end) and cell.slot or nil
  end
end

function M.place(grid, line, cell)
  if cell.slot and cell.text ~= "" and line == grid.header then
    place_header(grid, cell)
  elseif cell.slot and cell.text ~= "" then
    place_entry(grid, line, cell)
  elseif cell.slot and grid.columns[cell.slot] then
    cell.was.is_cleared = true
    row.move(cell, math.max(grid.columns[cell.slot].left - cell.left, 0))
  end
end

--- Puts quotes around a name in which a blank was typed. In a column of strings they are double.
function M.quote(grid, line, cell)
  local is_name = cell.text:find("^[%a\128-\255].* ") and not cell.text:find("['\"\\()%[%]!;/]")
  local had_blank = cell.was and cell.was.text:find("^[^'\"].* ")
  if not is_name or had_blank or cell.is_crowded or cell.text:find("  ") or cell.text:find("..", 1, true) then
    return false
  elseif not cell.slot or line == grid.header and (grid.is_composite or cell.slot == 0) then
    return false
  end
  local has_strings = line ~= grid.header
    and cell.slot > 0
    and vim.iter(vim.list_extend(grid:nearby(line), grid:cells(line))):any(function(other)
      return other.text:find('^"') and (other.slot == cell.slot or not grid.is_composite)
    end)
  local mark = (has_strings or cell.was and cell.was.text:find('^"')) and '"' or "'"
  row.set_text(cell, mark .. cell.text .. mark)
  M.place(grid, line, cell)
  return true
end

--- For blanks typed or deleted just before a cell of a row: it moves within its column only.
function M.slide(grid, number, cell, distance)
  local low, high = room(grid, grid:cells(number), cell, {}, row.GAP)
  local left, right, column = cell.left + distance, cell.right + distance, grid.columns[cell.slot]
  local has_room = distance > 0 and right <= high or distance < 0 and left >= low
  if has_room and (not column or left < column.right and column.left < right) then
    row.move(cell, distance)
    cell.was = nil
    return true
  end
end

return M
