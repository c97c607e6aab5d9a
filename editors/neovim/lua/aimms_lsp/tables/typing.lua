-- After an edit in a cell, and before the next key, has the server put the other entries back.
local journal = require("aimms_lsp.journal")
local requests = require("aimms_lsp.requests")
local settings = require("aimms_lsp.settings")

local M = {}

local BLOCKWISE = "\22"

-- Neovim measures what was typed on the first line of a block, so that must not be touched
-- before Insert mode ends. A dot may repeat such an edit.
local waits_for_normal_mode = false
local is_busy = false
local arrival = {}

local function place()
  return { vim.api.nvim_get_current_buf(), vim.b.changedtick, requests.cursor() }
end

---@param how "typing"|"key"|"other"
function M.arrive(how)
  arrival = { how = how, place = place() }
end

--- How the cursor came to its place.
function M.arrival()
  return vim.deep_equal(arrival.place, place()) and arrival.how or "other"
end

local function mend(lines, typed)
  local params = { lines = lines, typed = typed, positions = { requests.cursor() } }
  local outcome = requests.ask("aimms/keepColumns", params)
  if not outcome then
    return false
  end
  local has_stayed = vim.deep_equal(params.positions[1], requests.cursor())
  if outcome.edits[1] then
    pcall(vim.cmd.undojoin)
    journal.apply(outcome.edits)
  end
  local cursor = outcome.selections[1].start
  if has_stayed and not vim.deep_equal(cursor, requests.cursor()) then
    vim.api.nvim_win_set_cursor(0, { cursor.line + 1, cursor.character })
  end
  return true
end

--- Tells whether it has changed anything.
function M.keep()
  if is_busy or not journal.has_news() then
    return false
  end
  local lines, typed = journal.take()
  is_busy = true
  local ok, result = pcall(function()
    return lines[1] and settings.is_on("keep_columns") and mend(lines, typed)
  end)
  is_busy = false
  M.arrive(lines[1] and "typing" or "other")
  assert(ok, result)
  return result
end

local function keep_if_free()
  local mode = vim.api.nvim_get_mode().mode
  local is_typing = mode == "i" or mode == "R"
  if is_typing and (waits_for_normal_mode or vim.fn.pumvisible() == 1) then
    return false
  end
  return (is_typing or mode == "n" or mode:find("^ni") ~= nil) and M.keep()
end

-- TextChanged waits until no key is left, so macros and fast typing would get ahead of it.
local function before_key(key, typed)
  local mode = vim.api.nvim_get_mode().mode
  local ok, result = pcall(keep_if_free)
  if not ok then
    -- An error would remove this listener.
    vim.notify(result, vim.log.levels.ERROR)
  elseif result and mode == "n" and typed ~= "" then
    -- Ends the undo step, which the repair has opened again.
    vim.go.undolevels = vim.go.undolevels
  end
  if mode == BLOCKWISE or (mode == "n" and key == ".") then
    waits_for_normal_mode = true
  elseif mode == "n" and typed ~= "" then
    waits_for_normal_mode = false
  end
end

function M.follow(buffer)
  journal.follow(buffer)
  vim.on_key(before_key, vim.api.nvim_create_namespace("aimms_lsp.columns"))
  local group = vim.api.nvim_create_augroup("aimms_lsp.columns", { clear = false })
  local function on(events, action)
    vim.api.nvim_create_autocmd(events, {
      group = group,
      buffer = buffer,
      callback = function()
        action()
      end,
    })
  end
  vim.api.nvim_clear_autocmds({ group = group, buffer = buffer })
  on({ "TextChanged", "TextChangedI" }, keep_if_free)
  on({ "BufWritePre", "BufLeave" }, M.keep)
  on("InsertEnter", function()
    M.arrive("other")
  end)
  on("InsertLeave", function()
    waits_for_normal_mode = false
  end)
  -- While this event has a listener, Neovim inserts waiting characters one by one.
  on("InsertCharPre", function() end)
end

return M
