-- Neovim 0.11 asks for the tokens of a whole file, but of a large one the server gives only those
-- around the place last asked about. This keeps that place in view.
local server = require("aimms_lsp.server")

local M = {}

local LARGE_BYTES = 100 * 1000
local SETTLE_MS = 150
local SAMPLE_LINES = 5

local function has_tokens(first, last)
  for line = first, last do
    local column = vim.fn.getline(line):find("%w")
    if column and (vim.lsp.semantic_tokens.get_at_pos(0, line - 1, column - 1) or {})[1] then
      return true
    end
  end
  return false
end

local function colour_view()
  local buffer, top, bottom = vim.api.nvim_get_current_buf(), vim.fn.line("w0"), vim.fn.line("w$")
  local client = vim.lsp.get_clients({ name = server.NAME, bufnr = buffer })[1]
  if not client or vim.fn.line2byte(vim.fn.line("$")) < LARGE_BYTES then
    return
  end
  if has_tokens(top, top + SAMPLE_LINES) and has_tokens(bottom - SAMPLE_LINES, bottom) then
    return
  end
  local place = {
    textDocument = vim.lsp.util.make_text_document_params(buffer),
    position = { line = top - 1, character = 0 },
  }
  client:request("aimms/cell", place, function()
    vim.lsp.semantic_tokens.force_refresh(buffer)
  end, buffer)
end

local timer = assert(vim.uv.new_timer())

function M.follow()
  vim.api.nvim_create_autocmd({ "WinScrolled", "LspAttach" }, {
    group = vim.api.nvim_create_augroup("aimms_lsp.viewport", {}),
    callback = function()
      timer:start(SETTLE_MS, 0, vim.schedule_wrap(colour_view))
    end,
  })
end

return M
