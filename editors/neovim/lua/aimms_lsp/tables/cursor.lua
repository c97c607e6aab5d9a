-- This reads and sets the cursor by AIMMS position, also past the end of a line.
local row = require("aimms_lsp.tables.row")

local M = {}

--- The line, the position, and the byte.
function M.get()
  local _, number, column, beyond = unpack(vim.fn.getcurpos())
  local line = vim.fn.getline(number)
  -- Past the end, Neovim may count from the last character.
  if beyond > 0 and column <= #line and line:sub(column, column) ~= "\t" then
    beyond = math.max(beyond - vim.fn.strdisplaywidth(line:sub(column)) + 1, 0)
  end
  return number, row.advance(0, line:sub(1, column - 1)) + beyond, column - 1
end

function M.is_typing()
  return vim.fn.mode():find("^[iR]") ~= nil
end

--- Sets 'virtualedit' for this buffer, unless the user's own allows as much.
function M.set_virtual(value)
  local own = vim.go.virtualedit
  if own:find("all") or own:find(value) then
    value = ""
  elseif value == "block" and own:find("onemore") then
    value = "block,onemore"
  end
  if vim.api.nvim_get_option_value("virtualedit", { scope = "local" }) ~= value then
    local column = vim.fn.winsaveview().curswant
    vim.wo[0][0].virtualedit = value
    vim.fn.winrestview({ curswant = column })
  end
end

function M.set(number, position)
  local byte, beyond = row.offset(vim.fn.getline(number), position)
  if beyond > 0 or byte == #vim.fn.getline(number) and vim.fn.mode() == "n" then
    M.set_virtual("all")
  end
  vim.fn.cursor(number, byte + 1, beyond)
end

return M
