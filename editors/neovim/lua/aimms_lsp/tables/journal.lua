-- This notes what has been done to the lines of a buffer, since Neovim does not tell what a line was.
local Outline = require("aimms_lsp.tables.outline")

local M = {}

-- Up to this many lines, each is changed on its own, so that marks stay where they are.
local FEW_LINES = 500

local journals = {}

local function clear(journal)
  journal.before, journal.splices, journal.has_other_lines, journal.is_typed = {}, {}, false, true
end

local function on_lines(_, buffer, _, first, last, new_last)
  local journal = journals[buffer]
  if not journal then
    return true
  end
  local lines, new = journal.lines, vim.api.nvim_buf_get_lines(buffer, first, new_last, false)
  if last ~= new_last then
    journal.lines = vim.list_extend(vim.list_extend(vim.list_slice(lines, 1, first), new), lines, last + 1)
    -- A buffer that is emptied keeps one line, and does not say so.
    journal.lines[1] = journal.lines[1] or ""
    journal.outline.lines, journal.has_other_lines = journal.lines, true
    return journal.outline:changed(first + 1)
  end
  if not journal.is_writing and (#new ~= 1 or not Outline.is_alike(lines[last], new[1])) then
    journal.outline:changed(first + 1)
  end
  for at, line in ipairs(new) do
    journal.before[first + at] = journal.before[first + at] or lines[first + at]
    lines[first + at] = line
  end
end

local function on_bytes(_, buffer, _, line, column, _, old_lines, removed, _, new_lines, inserted)
  local journal, caller = journals[buffer], debug.getinfo(2, "f")
  if not journal then
    return true
  end
  journal.is_typed = journal.is_typed and not (caller and caller.func == vim.api.nvim_buf_set_text)
  if old_lines + new_lines == 0 then
    journal.splices[line + 1] = journal.splices[line + 1] or {}
    table.insert(journal.splices[line + 1], { column, removed, inserted })
  end
end

local function start(_, buffer)
  local lines = vim.api.nvim_buf_get_lines(buffer, 0, -1, false)
  journals[buffer] =
    { lines = lines, outline = Outline.new(lines), newest = vim.fn.undotree(buffer).seq_last }
  clear(journals[buffer])
end

function M.follow(buffer)
  if journals[buffer] then
    return
  end
  start(nil, buffer)
  vim.api.nvim_buf_attach(buffer, false, {
    on_lines = on_lines,
    on_bytes = on_bytes,
    on_reload = start,
    on_detach = function()
      journals[buffer] = nil
    end,
  })
end

--- The outline of a buffer that is followed. It has the buffer's `lines`.
function M.outline(buffer)
  local journal = journals[buffer or vim.api.nvim_get_current_buf()]
  return journal and journal.outline
end

--- Sums up splices as changes: each put a `text` in the place of the old bytes from `start` up to
--- `stop`, and that text starts `at` a byte of the new line. Nil if they do not explain that line.
local function changes_from(before, after, splices)
  local origins = {}
  for byte = 1, #before do
    origins[byte] = byte
  end
  for _, splice in ipairs(splices) do
    local column, removed, inserted = unpack(splice)
    local spliced = vim.list_slice(origins, 1, column)
    for _ = 1, inserted do
      table.insert(spliced, false)
    end
    origins = vim.list_extend(spliced, origins, column + removed + 1)
  end
  local changes, done_old, done_new = {}, 0, 0
  for new = 1, #after + 1 do
    local old = new > #after and #before + 1 or origins[new]
    if #origins ~= #after or (old and before:byte(old) ~= after:byte(new)) then
      return nil
    elseif old then
      if old > done_old + 1 or new > done_new + 1 then
        table.insert(
          changes,
          { start = done_old, stop = old - 1, at = done_new, text = after:sub(done_new + 1, new - 1) }
        )
      end
      done_old, done_new = old, new
    end
  end
  return changes
end

--- What has happened in the current buffer since the last call, or nil.
---
--- That is the edited lines in order, each with its `line`, its text `before` and `after`, and its
--- `changes` if they are known. Undo, redo and edits that add or remove lines give none.
--- `is_typed` is false for the edits of a plugin or a server.
function M.take()
  local journal = journals[vim.api.nvim_get_current_buf()]
  if not journal or not (journal.has_other_lines or next(journal.before)) then
    return nil
  end
  local edits, change = { is_typed = journal.is_typed }, vim.fn.changenr()
  local is_new = change > journal.newest or (change == journal.newest and change == journal.last)
  journal.newest, journal.last = math.max(change, journal.newest), change
  for line, before in vim.spairs(is_new and not journal.has_other_lines and journal.before or {}) do
    local after, splices = journal.lines[line], journal.splices[line]
    if before ~= after then
      local changes = splices and changes_from(before, after, splices)
      table.insert(edits, { line = line, before = before, after = after, changes = changes })
    end
  end
  clear(journal)
  return edits
end

--- Runs a function whose edits are not the user's.
function M.unnoted(edit)
  edit()
  local journal = journals[vim.api.nvim_get_current_buf()]
  journal.last = vim.fn.changenr()
  journal.newest = math.max(journal.newest, journal.last)
  clear(journal)
end

local function replace_difference(number, old, new)
  local head, tail = 0, 0
  while head < math.min(#old, #new) and old:byte(head + 1) == new:byte(head + 1) do
    head = head + 1
  end
  while head + tail < math.min(#old, #new) and old:byte(-tail - 1) == new:byte(-tail - 1) do
    tail = tail + 1
  end
  vim.api.nvim_buf_set_text(0, number - 1, head, number - 1, #old - tail, { new:sub(head + 1, #new - tail) })
end

--- Gives lines of the current buffer, by number, new texts with the same cells. One undo takes that
--- back together with the edit before it, if it `joins` that.
function M.write(texts, joins)
  local journal, numbers = journals[vim.api.nvim_get_current_buf()], {}
  for number, text in pairs(texts) do
    numbers[#numbers + 1] = text ~= journal.lines[number] and number or nil
  end
  if not numbers[1] then
    return false
  end
  table.sort(numbers)
  if joins then
    pcall(vim.cmd.undojoin)
  end
  journal.is_writing = #numbers > FEW_LINES
  M.unnoted(function()
    if #numbers <= FEW_LINES then
      for _, number in ipairs(numbers) do
        replace_difference(number, journal.lines[number], texts[number])
      end
    else
      local all = {}
      for number = numbers[1], numbers[#numbers] do
        all[#all + 1] = texts[number] or journal.lines[number]
      end
      vim.api.nvim_buf_set_lines(0, numbers[1] - 1, numbers[#numbers], true, all)
    end
  end)
  journal.is_writing = false
  return true
end

return M
