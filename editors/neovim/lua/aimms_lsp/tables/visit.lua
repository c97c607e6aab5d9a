-- A visit is the stay of the cursor in a cell that is typed in, or that Tab has led to. Until it
-- ends, its row is not read again, since a half-typed text may read as anything.
--
-- It has the `grid`, the `line` and the `cell`, whether that `is_typed` in, and as its `origin` the
-- column where a series of Tabs began. In a place that is no cell yet, it lacks the first or third.
local cursor = require("aimms_lsp.tables.cursor")
local placing = require("aimms_lsp.tables.placing")

local M = {}

local current = nil

--- The cursor has come to its place.
function M.begin(visit)
  visit.line, visit.position = cursor.get()
  visit.buffer, current = vim.api.nvim_get_current_buf(), visit
end

function M.get()
  return current and current.buffer == vim.api.nvim_get_current_buf() and current or nil
end

--- Ends it with no more ado, and returns it.
function M.take()
  local visit = M.get()
  current = nil
  return visit
end

--- Whether it is to an empty cell, with another to its left.
function M.is_in_empty_cell()
  local visit = M.get()
  return visit and visit.cell and visit.cell.text == "" and visit.grid:cells(visit.line)[1] ~= visit.cell
end

function M.is_over()
  local line, position = cursor.get()
  local visit, is_typing = M.get(), cursor.is_typing()
  if not visit or line ~= visit.line then
    return visit ~= nil
  end
  local cell, may_type = visit.cell, is_typing or vim.fn.mode() == "s"
  local is_inside = may_type and cell and cell.left <= position and position <= cell.right
  local has_stayed = position == visit.position and (is_typing or not visit.is_typed)
  return not (is_inside or has_stayed)
end

--- A function that gives the position of the cursor, once the cells of its line have moved.
local function follow_cursor(cells, position)
  for _, cell in ipairs(cells) do
    if cell.left <= position and position <= cell.right then
      local from_end, from_start = cell.right - position, position - cell.left
      return function()
        return from_start == 0 and cell.left or cell.right - from_end
      end
    end
  end
  return function()
    return position
  end
end

--- Finishes the cell that was typed in. If the typing `goes_on`, it does so within any new quotes.
function M.leave(goes_on)
  local visit = M.take()
  if not (visit and visit.is_typed) then
    current = goes_on and visit or nil
    return
  end
  local grid, cell, tick, line, position = visit.grid, visit.cell, vim.b.changedtick, cursor.get()
  local is_in_grid = grid.header <= line and line <= grid.block.last
  local wanted = follow_cursor(is_in_grid and grid:cells(line) or {}, position)
  local is_quoted = placing.quote(grid, visit.line, cell)
  if (is_quoted or not goes_on) and not grid:write({ [visit.line] = true }, true) then
    return
  elseif tick ~= vim.b.changedtick then
    cursor.set(line, goes_on and math.min(wanted(), cell.right - 1) or wanted())
  end
  if goes_on then
    M.begin(visit)
  end
end

return M
