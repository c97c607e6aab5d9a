-- Notes what has been done to the lines of a buffer since its columns were last kept.
local M = {}

local journals = {}

local function clear(journal)
  journal.before, journal.splices, journal.rewritten, journal.typed = {}, {}, false, true
end

local function on_lines(_, buffer, _, first, last, new_last)
  local journal = journals[buffer]
  local new = vim.api.nvim_buf_get_lines(buffer, first, new_last, false)
  if last ~= new_last then
    local old = journal.lines
    journal.lines = vim.list_extend(vim.list_slice(old, 1, first), new)
    vim.list_extend(journal.lines, old, last + 1)
    clear(journal)
    journal.rewritten = true
    return
  end
  for at, line in ipairs(new) do
    journal.before[first + at - 1] = journal.before[first + at - 1] or journal.lines[first + at]
    journal.lines[first + at] = line
  end
end

local function on_bytes(_, buffer, _, row, column, _, old_rows, removed, _, new_rows, inserted)
  local journal, caller = journals[buffer], debug.getinfo(2, "f")
  journal.typed = journal.typed and not (caller and caller.func == vim.api.nvim_buf_set_text)
  journal.rewritten = journal.rewritten or old_rows + new_rows > 0
  journal.splices[row] = journal.splices[row] or {}
  table.insert(journal.splices[row], { column, removed, inserted })
end

local function start(_, buffer)
  -- An event tells what a line has become, but not what it was.
  local lines = vim.api.nvim_buf_get_lines(buffer, 0, -1, false)
  journals[buffer] = { lines = lines, newest = vim.fn.undotree(buffer).seq_last }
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

function M.has_news()
  local journal = journals[vim.api.nvim_get_current_buf()]
  return journal ~= nil and (journal.rewritten or next(journal.before) ~= nil)
end

--- The lines edited in the current buffer since the last call, and whether keys edited them.
--- Undo and redo edit none.
function M.take()
  local journal, lines = journals[vim.api.nvim_get_current_buf()], {}
  if not journal then
    return lines, false
  end
  local change, typed = vim.fn.changenr(), journal.typed and not journal.rewritten
  local is_new = change > journal.newest or (change == journal.newest and change == journal.last)
  journal.newest, journal.last = math.max(change, journal.newest), change
  for line, before in pairs(is_new and journal.before or {}) do
    local whole = { { 0, #before, #journal.lines[line + 1] } }
    local splices = not journal.rewritten and journal.splices[line] or whole
    if before ~= journal.lines[line + 1] then
      table.insert(lines, { line = line, before = before, splices = splices })
    end
  end
  clear(journal)
  return lines, typed
end

--- Applies the server's edits to the current buffer, as no edit of the user's.
function M.apply(edits)
  vim.lsp.util.apply_text_edits(edits, vim.api.nvim_get_current_buf(), "utf-8")
  M.take()
end

return M
