-- A grid is the block of a table as cells, with the changes that a key is about to make.
--
-- A cell in a column has that column's `slot`, from 1. A row identifier has 0, and an entry without
-- a column of its own has none. Each cell moves with the column that is its `anchor`.
local header = require("aimms_lsp.tables.header")
local journal = require("aimms_lsp.tables.journal")
local reading = require("aimms_lsp.tables.reading")
local row = require("aimms_lsp.tables.row")

local Grid = {}
Grid.__index = Grid

local FIRST_ROWS, SEARCHED_LINES, NEARBY_LINES = 5, 200, 8
-- Widening a column rewrites every row, so from here on it is done seldom, and by much.
local LONG = 500

local function copy_spans(spans)
  return vim.tbl_map(function(span)
    return { left = span.left, right = span.right }
  end, spans)
end

--- The grid on a line from its header down, or nil. `before` has edited lines as they were.
function Grid.at(number, before, buffer)
  local outline = journal.outline(buffer)
  local block = outline and outline:block_at(number)
  if not (block and block.header) or number < block.header or outline.commented[number] then
    return nil
  end
  local self = setmetatable({ outline = outline, block = block, before = before or {} }, Grid)
  self.header, self.is_composite, self.is_long =
    block.header, block.is_composite, block.last - block.header > LONG
  self.indent = row.advance(0, outline.lines[block.keywords]:match("^%s*"))
  self:read_header()
  return self
end

function Grid:line(number)
  return self.before[number] or self.outline.lines[number] or ""
end

function Grid:read_header()
  local rows = {}
  for number = self.header + 1, math.min(self.block.last, self.header + SEARCHED_LINES) do
    local words = not self.outline.commented[number] and row.words(self:line(number)) or {}
    rows[#rows + 1] = words[1] and not words[1].is_note and words or nil
    if #rows == FIRST_ROWS then
      break
    end
  end
  local cells = header.read(self:line(self.header), self.is_composite, rows)
  self.columns = copy_spans(vim.tbl_filter(function(cell)
    return (cell.slot or 0) > 0
  end, cells))
  -- What starts here or before is a row identifier, however far it reaches.
  local edge, label_left = self.columns[1] and self.columns[1].left or 0, nil
  for _, words in ipairs(rows) do
    label_left = words[1].right <= edge and math.max(label_left or 0, words[1].left) or label_left
  end
  self.label_left = math.min(label_left or self.indent + row.GAP, edge - 1)
  self:settle({ [self.header] = cells })
end

--- The buffer has the columns as they are here. Of the rows that were read, only these are kept.
function Grid:settle(rows)
  self.drawn, self.rows, self.shifts = copy_spans(self.columns), rows, {}
  for slot = 0, #self.columns do
    self.shifts[slot] = 0
  end
  for _, cells in pairs(rows) do
    self:anchor(cells)
  end
end

function Grid:anchor(cells)
  local following = #self.columns
  for at = #cells, 1, -1 do
    local cell = cells[at]
    following = cell.slot or cell.before and math.min(cell.after, #self.columns) or following
    cell.anchor = cell.is_note and at == 1 and (cell.text == "+" or not cells[2]) and 0 or following
  end
end

function Grid:row_of(words)
  local cells = reading.cells(words, self.drawn, not self.is_composite and self.label_left)
  self:anchor(cells)
  return cells
end

function Grid:read(number)
  local line = self:line(number)
  local words = row.words(line)
  local is_comment = self.outline.commented[number]
    or #words == 1 and words[1].is_note and line:find("^%s*[!/]")
  local cells = is_comment and reading.comment(line, self.drawn) or self:row_of(words)
  for _, cell in ipairs(cells) do
    row.move(cell, self.shifts[cell.anchor])
  end
  return cells
end

--- All that stands on a line, in order.
function Grid:cells(number)
  self.rows[number] = self.rows[number] or self:read(number)
  return self.rows[number]
end

function Grid:has_cells(number)
  return vim.iter(self:cells(number)):any(function(cell)
    return not cell.is_note and cell.text ~= ""
  end)
end

--- The next line above or below that has cells. The header is one.
function Grid:row_from(number, step)
  for other = number + step, step > 0 and self.block.last or self.header, step do
    if self:has_cells(other) then
      return other
    end
  end
end

--- The cells with a slot in the other rows around a line. Those yet to be placed are as they were.
function Grid:nearby(number)
  local found = {}
  for other = math.max(number - NEARBY_LINES, self.header + 1), math.min(number + NEARBY_LINES, self.block.last) do
    for _, cell in ipairs(other ~= number and self:cells(other) or {}) do
      local shown = cell.is_unplaced and vim.tbl_extend("keep", cell.was or { text = "" }, cell) or cell
      found[#found + 1] = shown.slot and shown.text ~= "" and shown or nil
    end
  end
  return found
end

--- A cell for each stretch that an entry or a row identifier takes up, in any row.
function Grid:occupied()
  if not self.stretches then
    local seen = {}
    self.stretches = {}
    for number = self.header + 1, self.block.last do
      for _, cell in ipairs(self.rows[number] or self:read(number)) do
        local key = cell.slot and cell.left * 2 ^ 24 + cell.right
        if key and not seen[key] then
          seen[key] = true
          table.insert(self.stretches, vim.deepcopy(cell))
        end
      end
    end
  end
  return self.stretches
end

--- Where a new row starts.
function Grid:row_start(number)
  if self.is_composite and self.columns[1] then
    return self.columns[1].left
  end
  local left
  for _, cell in ipairs(vim.list_extend(self:nearby(number), self:cells(self.header))) do
    left = cell.slot == 0 and cell.text ~= "" and math.min(left or cell.left, cell.left) or left
  end
  return left or math.min(self.indent + row.GAP, self.columns[1] and self.columns[1].left or 0)
end

--- Moves a column and all that follow it, in every line alike.
function Grid:shift(slot, distance)
  for later = slot, #self.columns do
    self.shifts[later] = self.shifts[later] + distance
    row.move(self.columns[later], distance)
  end
  local function shift(cells)
    for _, cell in ipairs(slot <= #self.columns and cells or {}) do
      for _, span in ipairs(cell.anchor >= slot and { cell, cell.was } or {}) do
        row.move(span, distance)
      end
    end
  end
  shift(self.stretches)
  vim.iter(vim.tbl_values(self.rows)):each(shift)
end

--- Makes a column of a new cell of the header.
function Grid:add_column(cell)
  local slot = 1
  for _, other in ipairs(self:cells(self.header)) do
    if other == cell then
      break
    end
    slot = other.slot and other.slot + 1 or slot
  end
  -- The rows are read first, since the new name may stand above another column's entries.
  for number = self.block.first, self.block.last do
    for _, other in ipairs(self:cells(number)) do
      for _, field in ipairs({ "slot", "anchor", "before", "after" }) do
        other[field] = other[field] and other[field] + (other[field] >= slot and 1 or 0)
      end
    end
  end
  cell.slot, self.stretches = slot, nil
  table.insert(self.columns, slot, { left = cell.left, right = cell.right })
  table.insert(self.shifts, slot, self.shifts[slot - 1])
end

--- An entry without a column might get one by chance, if the columns beside it moved apart.
function Grid:is_torn(cell)
  return cell.before and self.shifts[cell.before] ~= self.shifts[math.min(cell.after, #self.columns)]
end

--- Whether only its tabs tell the cells of a row apart, as when it comes from a spreadsheet.
function Grid:is_pasted(line)
  return line:find("\t", 1, true)
    and line:find("%S\t")
    and not line:find("  ")
    and not self:line(self.header):find("\t")
end

function Grid:moves_all_rows()
  return self.shifts[#self.columns] > 0 or self.renamed ~= nil
end

--- The new text of the `edited` lines, and of those that move with a column. Or nil, and why not.
function Grid:texts(edited)
  local texts, numbers = {}, vim.tbl_keys(edited)
  if self:moves_all_rows() then
    numbers = vim.fn.range(self.block.first, self.block.last)
  end
  for _, number in ipairs(numbers) do
    local cells, has_moved = self.rows[number] or self:read(number), edited[number]
    for _, cell in ipairs(cells) do
      local left = cell.left
      if cell.slot and cell.slot == self.renamed then
        row.bring_under(cell, self.columns[cell.slot])
      end
      if self:is_torn(cell) then
        return nil, ("%s on line %d has no column of its own"):format(cell.text, number)
      end
      has_moved = has_moved or cell.left ~= left or self.shifts[cell.anchor] > 0
    end
    if has_moved and self:is_pasted(self:line(number)) then
      return nil, ("the tabs on line %d would be lost"):format(number)
    end
    texts[number] = has_moved and row.draw(cells, self:line(number)) or nil
  end
  self.stretches, self.renamed = not self.renamed and self.stretches or nil, nil
  return texts
end

--- Writes the edited lines of the grid, and all that move with them. False if that cannot be done.
--- A line in `reach` is filled with blanks up to the position that its function gives.
function Grid:write(edited, joins, reach)
  if self.is_long and self:moves_all_rows() then
    -- The character shows before all the rows are rewritten.
    vim.cmd.redraw()
  end
  local texts, obstacle = self:texts(edited)
  if not texts then
    -- A message that does not fit on its line would ask for Enter, and so take a key.
    local message = "The column cannot be widened: " .. obstacle
    vim.notify(vim.fn.strcharpart(message, 0, vim.v.echospace), vim.log.levels.WARN)
    return false
  end
  for line, position in pairs(reach or {}) do
    texts[line] = texts[line] .. (" "):rep(position() - row.advance(0, texts[line]))
  end
  journal.write(texts, joins)
  local kept = { [self.header] = self.rows[self.header] }
  for line in pairs(edited) do
    kept[line] = self.rows[line]
  end
  self.before = {}
  self:settle(kept)
  return true
end

return Grid
