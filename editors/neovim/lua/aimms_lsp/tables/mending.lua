-- This puts the other entries of an edited row back where they were. An edit is as the journal gives it.
local Grid = require("aimms_lsp.tables.grid")
local cursor = require("aimms_lsp.tables.cursor")
local journal = require("aimms_lsp.tables.journal")
local owners = require("aimms_lsp.tables.owners")
local placing = require("aimms_lsp.tables.placing")
local row = require("aimms_lsp.tables.row")
local row_marks = require("aimms_lsp.tables.row_marks")
local visit = require("aimms_lsp.tables.visit")

local M = {}

function M.is_blank(edit)
  return vim.iter(edit.changes):all(function(change)
    return not (change.text .. edit.before:sub(change.start + 1, change.stop)):find("%S")
  end)
end

local function is_in_comment(grid, edit)
  local cells, change = grid:cells(edit.line), edit.changes[1]
  local tail, quotes = cells[#cells], select(2, edit.after:sub(1, change.at):gsub("['\"]", ""))
  if tail and tail.is_note and tail.text ~= "+" then
    local is_in_tail = change.start >= tail.start and change.stop > tail.start
    if is_in_tail or not grid:has_cells(edit.line) then
      return true
    end
  end
  return change.text:find("^%s*[!;]") and quotes % 2 == 0
end

local function joins_words(edit)
  return #row.words(edit.after) < #row.words(edit.before)
end

--- Whether an edit is left as it is: a whole row, a comment, or blanks by which a row is mended.
local function is_plain(grid, edit)
  if not edit.changes or grid:is_pasted(edit.before) or is_in_comment(grid, edit) then
    return true
  elseif M.is_blank(edit) then
    local is_misplaced = vim.iter(grid:cells(edit.line)):any(function(cell)
      return cell.before ~= nil
    end)
    return is_misplaced and not joins_words(edit) or not grid:has_cells(edit.line)
  elseif not edit.before:find("%S") then
    return edit.after:find("%S%s%s+%S") or edit.after:find("%S\t")
  end
  local change = edit.changes[1]
  return change.text:find("\t") or change.start == 0 and change.stop == #edit.before
end

--- Blanks between the names of a header are meant to move them, and a block through it is a column.
local function moves_columns(grid, edits, visited)
  local first = edits[1]
  local change = first.line == grid.header and first.changes and first.changes[1]
  if not change then
    return false
  end
  local follows_name = change.text == " " and change.start > 0 and first.before:find("^%S", change.start)
  return M.is_blank(first) and not (visited.is_typed or follows_name or joins_words(first))
    or edits[2] and change.text == ""
end

--- The position that a byte of an edited line has if nothing before it has moved.
local function old_position(edit, byte)
  local upto = edit.after:sub(1, byte)
  for _, change in ipairs(edit.changes) do
    local beyond = byte - change.at - #change.text
    if beyond > 0 then
      upto = edit.before:sub(1, change.stop + beyond)
    elseif change.at <= byte then
      upto = edit.before:sub(1, change.start) .. change.text:sub(1, byte - change.at)
    end
  end
  return row.advance(0, upto)
end

--- The cell that the cursor is in, and a function that gives its position once the line is in order.
local function follow_cursor(grid, edit, byte, slid, visited)
  local position, last, following = old_position(edit, byte), nil, nil
  for _, cell in ipairs(grid:cells(edit.line)) do
    local is_inside = cell.from and cell.from < byte and byte <= cell.to
    local is_at_start = byte == cell.from and (cell.is_unplaced or cell == slid)
    local is_cleared = cell.is_unplaced
      and cell.text == ""
      and cell.left <= position
      and position <= cell.left + #cell.old_text
    if is_inside or is_at_start or is_cleared then
      cell.is_crowded, cell.typed_blanks = cell.is_crowded or (cell.typed_blanks or 0) > 1, nil
      local offset = is_inside and row.advance(0, edit.after:sub(cell.from + 1, byte)) or 0
      return cell, function()
        return cell.left + offset
      end
    end
    last = cell.to and cell.to <= byte and cell or last
    following = following or cell.from and cell.from >= byte and cell or nil
  end
  -- Blanks typed after a cell may be a part of it, so the visit goes on.
  local change = edit.changes[#edit.changes]
  local ends_typed_blanks = change.text:find(" $") and byte == change.at + #change.text
  local goes_on = ends_typed_blanks
    and last
    and not last.is_note
    and (last.is_unplaced or last.to == change.at or last == visited.cell)
  if goes_on then
    -- In a tight table the cursor has no room to show them all.
    last.typed_blanks = (last == visited.cell and last.typed_blanks or 0) + #change.text:match(" +$")
  end
  local distance = last and (goes_on and byte - last.to or position - last.right)
  return goes_on and last or nil,
    function()
      return math.min(last and last.right + distance or position, following and following.left or math.huge)
    end
end

--- The cell before which one stretch of blanks was typed or deleted, if it has moved for that.
local function slide(grid, edit, active)
  local change = edit.changes[1]
  local follows_active = active and change.text ~= "" and active.start + #active.text <= change.start
  if edit.changes[2] or follows_active or edit.line == grid.header or not M.is_blank(edit) then
    return nil
  end
  for _, cell in ipairs(grid:cells(edit.line)) do
    local is_next = cell.start == change.stop or cell.slot == 0 and cell.start > change.stop
    if is_next and cell.slot and cell.text ~= "" then
      return placing.slide(grid, edit.line, cell, #change.text - (change.stop - change.start)) and cell or nil
    end
  end
end

local function place_changed(grid, line, active)
  for _, cell in ipairs(grid:cells(line)) do
    -- A digit that is put in the place of another leaves its entry where it stands.
    local has_new_width = cell.is_unplaced and cell.right - cell.left ~= row.advance(0, cell.old_text)
    local is_finished = cell.is_unplaced and cell ~= active
    cell.is_unplaced = nil
    if not (is_finished and placing.quote(grid, line, cell)) and has_new_width then
      placing.place(grid, line, cell)
    end
  end
end

local function mend(grid, edits, visited)
  local line, _, byte = cursor.get()
  local edited, active, wanted = {}, nil, nil
  for _, edit in ipairs(edits) do
    local slid = slide(grid, edit, visited.cell)
    owners.assign(grid, edit, visited.cell)
    edited[edit.line] = true
    if edit.line == line then
      active, wanted = follow_cursor(grid, edit, byte, slid, visited)
    end
  end
  active = cursor.is_typing() and active or nil
  if visited.is_typed and visited.cell ~= active and not visited.cell.is_unplaced then
    placing.quote(grid, visited.line, visited.cell)
  end
  for _, edit in ipairs(edits) do
    place_changed(grid, edit.line, active)
  end
  local text = vim.fn.getline(line)
  if not grid:write(edited, true, wanted and cursor.is_typing() and { [line] = wanted }) then
    -- The edit stays as it was typed, but must not run into the next cell.
    if active and active.to == byte and text:find("^%S", byte + 1) then
      journal.write({ [line] = text:sub(1, byte) .. " " .. text:sub(byte + 1) }, true)
      cursor.set(line, row.advance(0, text:sub(1, byte)))
    end
  elseif wanted then
    cursor.set(line, wanted())
    grid.rows[line] = vim.tbl_filter(function(cell)
      return cell.text ~= "" or cell == active
    end, grid:cells(line))
    if active then
      visit.begin({ grid = grid, cell = active, origin = visited.origin, is_typed = true })
    end
  end
end

--- The edits in tables, in a list for each `grid`.
local function by_grid(edits, visited)
  local before, groups = {}, {}
  for _, edit in ipairs(edits) do
    before[edit.line] = edit.before
  end
  for _, edit in ipairs(edits) do
    local grid = groups[1] and groups[#groups].grid
    if not grid or edit.line > grid.block.last then
      grid = visited.grid or Grid.at(edit.line, before)
      groups[#groups + 1] = grid and { grid = grid }
    end
    if grid and not grid.outline.commented[edit.line] then
      grid.before = before
      table.insert(groups[#groups], edit)
    end
  end
  return groups
end

--- `visited` is the visit that the edits go on with, or an empty table.
function M.mend(edits, visited)
  local closing = #edits == 1 and row_marks.closing(edits[1])
  if closing then
    return row_marks.write({ [edits[1].line] = closing })
  end
  for _, group in ipairs(by_grid(edits, visited)) do
    local grid, ours, marked = group.grid, {}, {}
    local are_all_plain = moves_columns(grid, group, visited)
    for _, edit in ipairs(group) do
      marked[edit.line] = row_marks.kept_in_place(grid, edit)
      if marked[edit.line] or are_all_plain or is_plain(grid, edit) then
        grid.before[edit.line], grid.rows[edit.line] = nil, nil
      else
        table.insert(ours, edit)
      end
    end
    row_marks.write(marked)
    -- Under a header that is left as it is, no column can be relied on.
    if ours[1] and grid.rows[grid.header] then
      mend(grid, ours, visited)
    end
  end
end

return M
