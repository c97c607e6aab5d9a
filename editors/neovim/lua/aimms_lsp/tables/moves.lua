-- Tab, Shift-Tab and Enter go to another cell, which they may have to make. They never ask the server.
local Grid = require("aimms_lsp.tables.grid")
local cursor = require("aimms_lsp.tables.cursor")
local journal = require("aimms_lsp.tables.journal")
local keys = require("aimms_lsp.keys")
local row = require("aimms_lsp.tables.row")
local stops = require("aimms_lsp.tables.stops")
local typing = require("aimms_lsp.tables.typing")
local visit = require("aimms_lsp.tables.visit")

local M = {}

-- The first column of a new DATA TABLE leaves this much room for the row identifiers.
local LABEL_ROOM = 6

local function put_cursor(line, position, cell, to_type)
  cursor.set(line, position)
  if to_type and cell and cell.text ~= "" then
    local last = cell.start + #cell.text + (vim.o.selection == "exclusive" and 1 or 0)
    keys.press(("v<Cmd>call cursor(%d, %d)<CR><C-g><C-r>_"):format(line, last))
  elseif to_type then
    keys.press("i")
  end
end

--- Gives a blank cell a place among the others, and moves a comment or a `;` out of it.
local function clear(grid, line, stop)
  local cells, index = grid:cells(line), 1
  while
    cells[index]
    and cells[index].left < stop.left
    and not (cells[index].is_note and not cells[index + 1])
  do
    index = index + 1
  end
  local cell, tail =
    { text = "", left = stop.left, right = stop.left, slot = stop.slot, anchor = stop.slot }, cells[index]
  cell.start = row.offset(grid:line(line), stop.left)
  table.insert(cells, index, cell)
  if tail and tail.is_note and not cells[index + 2] and tail.left <= stop.right and vim.bo.modifiable then
    row.move(tail, stop.right + row.GAP - tail.left)
    grid:write({ [line] = true })
  end
  return cell
end

--- Goes to the stop of a line that `choose` picks. From Insert or Select mode, its text is selected,
--- so that typing replaces it. `origin` is the column where a series of Tabs began.
function M.go(line, choose, origin, to_type)
  to_type = to_type or vim.fn.mode():find("^[iRsS\19]") ~= nil
  keys.in_normal_mode(function()
    local grid = Grid.at(line)
    local stop = choose(grid and stops.of(grid, line) or {}, grid)
    local cell = stop.cell or stop.slot and clear(grid, line, stop) or nil
    put_cursor(line, stop.left, cell, to_type)
    visit.begin({ grid = grid, cell = cell, origin = origin })
  end)
  return true
end

local function first(all)
  return all[1]
end

local function last(all)
  return all[#all]
end

local function in_slot(slot)
  return function(all)
    return vim.iter(all):find(function(stop)
      return (stop.slot or stop.cell.after) >= slot
    end) or all[#all]
  end
end

--- Past the row's identifier, so that no series of Tabs overwrites that. In a composite table, an
--- element is taken for an index, and so is a number under a plain name in lower case.
local function first_value(all, grid)
  local names = stops.of(grid, grid.header)
  for at, stop in ipairs(all) do
    local text, name = stop.cell and stop.cell.text, names[stop.slot] and names[stop.slot].cell.text or ""
    local is_index = grid.is_composite and text and (not row.is_number(text) or name:find("^%l[%w_]*$"))
    if not (text and (at == 1 or is_index)) then
      return stop
    end
  end
  return all[#all]
end

local function insert_lines(after, lines, position)
  if not vim.bo.modifiable then
    return false
  end
  journal.unnoted(function()
    vim.api.nvim_buf_set_lines(0, after, after, true, lines)
  end)
  return M.go(after + 1, function()
    return { left = position }
  end)
end

local function indentation(model, position)
  local margin = model:match("^[ \t]*\t") or ""
  local width = row.advance(0, margin)
  return width <= position and margin .. (" "):rep(position - width) or (" "):rep(position)
end

local function new_row(grid, line, after)
  local left, cells, closing = grid:row_start(line), grid:cells(line), {}
  if not vim.bo.modifiable then
    return false
  elseif not (grid.is_composite or grid:row_from(grid.header, 1)) then
    left = grid.indent + row.GAP
    grid:shift(1, math.max(left + LABEL_ROOM - grid.columns[1].left, 0))
  end
  if after == line and cells[#cells].text:find("^[;}]") then
    closing[1] = indentation(grid:line(line), grid.indent) .. table.remove(cells).text
  end
  grid:write(closing[1] and { [line] = true } or {})
  return insert_lines(after, { indentation(grid:line(line), left), closing[1] }, left)
end

local function next_row(grid, line, origin)
  local below = grid:row_from(line, 1)
  if below then
    return M.go(below, first_value, origin)
  end
  local other = grid.outline:block_at(grid.block.last + 1)
  if line ~= grid.header and other and other.previous == grid.block and other.header then
    local row_there = Grid.at(other.header):row_from(other.header, 1)
    return M.go(row_there or other.header, row_there and first_value or first)
  end
  return new_row(grid, line, line)
end

local MOVES = {}

function MOVES.next(grid, line, here)
  local origin = line ~= grid.header and (here.origin or here.slot) or nil
  if not grid:has_cells(line) then
    return M.go(line, first)
  elseif here.all[here.after] then
    return M.go(line, function(all)
      return all[here.after]
    end, origin)
  elseif line ~= grid.header or here.position >= last(here.all).right + row.GAP then
    return next_row(grid, line)
  end
  local right = last(here.all).right
  for _, cell in ipairs(grid:occupied()) do
    right = math.max(right, cell.right)
  end
  return M.go(line, function(_, new)
    local cells = new:cells(line)
    if last(cells).is_note and last(cells).left <= right + row.GAP and vim.bo.modifiable then
      row.move(last(cells), right + 2 * row.GAP - last(cells).left)
      new:write({ [line] = true })
    end
    return { left = right + row.GAP }
  end)
end

function MOVES.previous(grid, line, here)
  if here.all[here.before] then
    return M.go(line, function(all)
      return all[here.before]
    end, here.origin)
  end
  local above, block = grid:row_from(line, -1), grid.block.previous
  if not above and block then
    above = Grid.at(block.header):row_from(block.last + 1, -1)
  end
  return M.go(above or line, above and last or first)
end

function MOVES.down(grid, line, here)
  local filled = vim.tbl_filter(function(stop)
    return stop.cell
  end, here.all)
  if not filled[1] then
    return false
  elseif not here.is_visit and not here.is_blank and here.position >= last(filled).right then
    return new_row(grid, line, line)
  elseif not here.is_visit and here.position <= filled[1].left and line ~= grid.header then
    return new_row(grid, line, line - 1)
  end
  local below = grid:row_from(line, 1)
  if not below then
    return new_row(grid, line, line)
  end
  return M.go(below, function(all, new)
    local stop, value = in_slot(here.origin or here.slot)(all), first_value(all, new)
    return here.origin and stop.left < value.left and value or stop
  end)
end

--- In a table that has only its keywords, leads to where the header belongs.
local function start_header(key, line, position)
  local outline = journal.outline()
  local block, text = outline and outline:block_at(line), vim.fn.getline(line)
  if not block or block.header or block.previous then
    return false
  end
  local opening = outline.lines[block.keywords]
  local left = row.advance(0, opening:match("^%s*")) + row.GAP + (block.is_composite and 0 or LABEL_ROOM)
  if key == "down" and line == block.keywords and position >= row.advance(0, (text:gsub("%s+$", ""))) then
    return insert_lines(line, { indentation(opening, left) }, left)
  end
  return key == "next" and not text:find("%S") and M.go(line, function()
    return { left = left }
  end)
end

--- False where the key has its usual meaning: outside a table, and in a comment.
---@param key "next"|"previous"|"down"
function M.move(key)
  if vim.fn.pumvisible() == 1 then
    keys.press(("<C-y><Cmd>lua require('aimms_lsp.tables.moves').move('%s')<CR>"):format(key))
    return true
  end
  typing.keep()
  local visited = visit.get() or {}
  visit.leave()
  local line, position = cursor.get()
  local grid = Grid.at(line)
  if not (grid and grid.columns[1]) then
    return start_header(key, line, position)
  end
  local here = stops.around(grid, line, position, visited.cell and visited.cell.slot)
  if not here then
    return false
  end
  here.origin, here.is_visit = visited.origin, visited.line ~= nil or vim.fn.mode() ~= "i"
  return MOVES[key](grid, line, here)
end

return M
