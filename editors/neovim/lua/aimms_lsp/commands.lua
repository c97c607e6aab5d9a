-- The commands on columns, rows and whole tables, and the clipboard. The server carries them out.
local cells = require("aimms_lsp.cells")
local columns = require("aimms_lsp.columns")
local journal = require("aimms_lsp.journal")
local requests = require("aimms_lsp.requests")
local settings = require("aimms_lsp.settings")

local M = {}

M.NAMES = vim.split(
  "insert-row-above insert-row-below delete-row move-row-up move-row-down "
    .. "insert-column-left insert-column-right delete-column move-column-left move-column-right "
    .. "sort-ascending sort-descending transpose list-to-table table-to-list "
    .. "split-blocks join-blocks copy paste",
  " "
)

--- From two results of `getpos()`.
local function range_between(first, last)
  if first[2] > last[2] or (first[2] == last[2] and first[3] > last[3]) then
    first, last = last, first
  end
  return {
    start = { line = first[2] - 1, character = first[3] - 1 },
    ["end"] = { line = last[2] - 1, character = math.min(last[3], #vim.fn.getline(last[2])) },
  }
end

local function selection()
  local mode = vim.fn.mode()
  if not mode:find("[vVs\22]") then
    return { start = requests.cursor(), ["end"] = requests.cursor() }
  end
  local range = range_between(vim.fn.getpos("v"), vim.fn.getpos("."))
  if mode == "V" then
    range.start.character, range["end"].character = 0, #vim.fn.getline(range["end"].line + 1)
  end
  return range
end

--- False if the command does not apply there.
local function perform(name, range, text)
  columns.keep()
  local params = { command = name:gsub("%-(.)", string.upper), range = range, text = text }
  local result, was_refused = requests.ask("aimms/tableCommand", params)
  if not result then
    return was_refused
  end
  journal.apply(result.edits)
  if type(result.text) == "string" then
    vim.fn.setreg('"', result.text)
    if vim.fn.has("clipboard") == 1 then
      vim.fn.setreg("+", result.text)
    end
  end
  if type(result.message) == "string" then
    vim.notify(result.message)
  end
  if type(result.selection) == "table" then
    cells.select(result.selection)
  elseif vim.fn.mode():find("[vV\22]") then
    vim.cmd("normal! \27")
  end
  return true
end

function M.run(name, range)
  if not vim.list_contains(M.NAMES, name) then
    return vim.notify("AimmsTable takes one of: " .. table.concat(M.NAMES, " "), vim.log.levels.ERROR)
  end
  local register = vim.fn.has("clipboard") == 1 and "+" or '"'
  if not perform(name, range or selection(), name == "paste" and vim.fn.getreg(register) or nil) then
    local wanted = name == "list-to-table" and "a list" or "a table"
    vim.notify("Put the cursor in " .. wanted, vim.log.levels.WARN)
  end
end

-- Lines that were yanked from our own buffers are put as lines, even if they hold tabs.
local yanked = {}

local function note_yank()
  if vim.v.event.regtype == "V" then
    yanked[vim.fn.sha256(table.concat(vim.v.event.regcontents, "\n") .. "\n")] = true
  end
end

local function may_be_cells(text)
  return text:find("[\t\n]") and not text:find("%z") and not yanked[vim.fn.sha256(text)]
end

local function paste(text)
  return may_be_cells(text) and perform("paste", selection(), text)
end

local usual_paste

-- What the terminal pastes comes in parts.
local function paste_from_terminal()
  local parts = {}
  return function(lines, phase)
    if not vim.b.aimms_lsp_pastes_cells or not vim.fn.mode():find("^[nisvV]") then
      return usual_paste(lines, phase)
    end
    parts = phase < 2 and {} or parts
    table.insert(parts, table.concat(lines, "\n"))
    if phase == 1 or phase == 2 then
      return true
    end
    local text = table.concat(parts)
    return paste(text) or usual_paste(vim.split(text, "\n"), -1)
  end
end

--- Sets up the current buffer, and returns the commands that undo that.
function M.map()
  vim.api.nvim_buf_create_user_command(0, "AimmsTable", function(call)
    local first, last = vim.fn.getpos("'<"), vim.fn.getpos("'>")
    if call.line1 ~= first[2] or call.line2 ~= last[2] then
      first, last = { 0, call.line1, 1 }, { 0, call.line2, vim.v.maxcol }
    end
    M.run(call.args, call.range > 0 and range_between(first, last) or nil)
  end, {
    nargs = 1,
    range = true,
    desc = "Change the table under the cursor",
    complete = function(typed)
      return typed == "" and M.NAMES or vim.fn.matchfuzzy(M.NAMES, typed)
    end,
  })
  local undo = { "exe 'delcommand -buffer AimmsTable'", "unlet! b:aimms_lsp_pastes_cells" }
  for _, name in ipairs(M.NAMES) do
    vim.keymap.set({ "n", "x", "i", "s" }, ("<Plug>(aimms-%s)"):format(name), function()
      M.run(name)
    end)
  end
  if not settings.is_on("paste_cells") then
    return undo
  end
  vim.b.aimms_lsp_pastes_cells = true
  vim.api.nvim_create_autocmd("TextYankPost", {
    group = vim.api.nvim_create_augroup("aimms_lsp.commands", {}),
    callback = function()
      return vim.b.aimms_lsp_pastes_cells and note_yank()
    end,
  })
  if not usual_paste then
    usual_paste, vim.paste = vim.paste, paste_from_terminal()
  end
  for _, key in ipairs({ "p", "P" }) do
    vim.keymap.set("n", key, function()
      local prefix = ('"%s%s'):format(vim.v.register, vim.v.count > 0 and vim.v.count or "")
      if not paste(vim.fn.getreg(vim.v.register)) then
        cells.press_usual(key, "n", prefix)
      end
    end, { buffer = true, desc = "Put, or in a table fill cells" })
    table.insert(undo, ("exe 'silent! nunmap <buffer> %s'"):format(key))
  end
  return undo
end

return M
