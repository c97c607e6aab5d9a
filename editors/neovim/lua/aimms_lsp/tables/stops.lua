-- A stop is a place in a row where Tab halts: a `cell`, or a blank one, which spans its header.

local M = {}

--- The stops of a line, from left to right.
function M.of(grid, line)
  local stops, slot, right = {}, grid.is_composite and 1 or 0, -1
  local function add_blanks(upto)
    for blank = slot, line == grid.header and -1 or upto do
      local column = grid.columns[blank]
      local left = column and math.max(column.left, right + 1) or grid:row_start(line)
      table.insert(
        stops,
        { slot = blank, left = left, right = math.max(column and column.right or left, left) }
      )
    end
  end
  for _, cell in ipairs(grid:cells(line)) do
    if not cell.is_note and cell.text ~= "" then
      local is_in_gap = not cell.slot
        and cell.after > cell.before
        and (grid.columns[cell.before] or cell).right <= cell.left
      add_blanks(cell.slot and cell.slot - 1 or cell.before - (is_in_gap and 0 or 1))
      table.insert(stops, { slot = cell.slot, left = cell.left, right = cell.right, cell = cell })
      slot, right = math.max(slot, (cell.slot or is_in_gap and cell.before or cell.after) + 1), cell.right
    end
  end
  add_blanks(#grid.columns)
  return stops
end

--- The index of the stop that a position touches. A filled one goes before a blank one.
function M.at(stops, position)
  local found
  for at, stop in ipairs(stops) do
    local is_touched = stop.left <= position and position <= stop.right
    found = is_touched and not (found and stops[found].cell) and at or found
  end
  return found
end

local function is_in_note(cells, position)
  return cells[1] ~= nil and vim.iter(cells):all(function(cell)
    return cell.is_note
  end) or vim.iter(cells):any(function(cell)
    return cell.is_note
      and cell.left < position
      and (position < cell.right or cell.text:find("^[!;}]") ~= nil)
  end)
end

--- `all` the stops of a line, the indices of those `before` and `after` a position, and the `slot`
--- that it is in or has passed. Nil in a comment. The slot may be `known`.
function M.around(grid, line, position, known)
  if is_in_note(grid:cells(line), position) and not known then
    return nil
  end
  local all = M.of(grid, line)
  local index, passed = M.at(all, position), 0
  for at, stop in ipairs(all) do
    index = known and stop.slot == known and at or index
    passed = stop.left < position and at or passed
  end
  local stop = all[index or math.max(passed, 1)]
  return {
    all = all,
    position = position,
    before = index and index - 1 or passed,
    after = (index or passed) + 1,
    slot = stop.slot or stop.cell.after,
    is_blank = index and not stop.cell,
  }
end

return M
