-- Moves the cursor from cell to cell.
local server = require("aimms_lsp.server")

local M = {}

local TIMEOUT_MS = 2000

---@param direction "next"|"previous"
function M.move(direction)
  local client = vim.lsp.get_clients({ name = server.NAME, bufnr = 0 })[1]
  if not client then
    return
  end
  -- Synchronous, so that what is typed next lands in the new cell.
  local place = vim.lsp.util.make_position_params(0, client.offset_encoding)
  local reply = client:request_sync("aimms/cell", place, TIMEOUT_MS, 0)
  local stop = reply and type(reply.result) == "table" and reply.result[direction]
  if type(stop) ~= "table" then
    return
  end
  local start = stop.range.start
  local line = vim.fn.getline(start.line + 1)
  if stop.padding > 0 and vim.bo.modifiable then
    -- Outside Insert mode the cursor needs a character to stand on.
    local blanks = (" "):rep(stop.padding + (vim.fn.mode() == "i" and 0 or 1))
    vim.api.nvim_buf_set_text(0, start.line, #line, start.line, #line, { blanks })
    line = line .. blanks
  end
  local byte = vim.str_byteindex(line, client.offset_encoding, start.character, false)
  vim.api.nvim_win_set_cursor(0, { start.line + 1, byte })
end

return M
