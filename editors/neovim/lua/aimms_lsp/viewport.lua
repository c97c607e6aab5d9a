-- Neovim 0.11 asks for the tokens of a whole file, but of a large one the server gives only those
-- around the place last asked about. This keeps that place in view.
local server = require("aimms_lsp.server")

local M = {}

local LARGE_BYTES = 100 * 1000
local SETTLE_MS, FIRST_PAUSE_MS, LONGEST_PAUSE_MS = 150, 500, 10000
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

local timer = assert(vim.uv.new_timer())

local function is_colouring(client)
  return vim.iter(vim.tbl_values(client.requests)):any(function(request)
    return request.method:find("semanticTokens", 1, true) ~= nil
  end)
end

--- Neovim drops an answer that comes while it is busy with an earlier one. So this looks again,
--- ever more seldom, since the lines in view may have nothing to colour.
local function colour_view(pause_ms)
  local buffer, top, bottom = vim.api.nvim_get_current_buf(), vim.fn.line("w0"), vim.fn.line("w$")
  local client = vim.lsp.get_clients({ name = server.NAME, bufnr = buffer })[1]
  if not client or vim.fn.line2byte(vim.fn.line("$")) < LARGE_BYTES then
    return
  end
  if has_tokens(top, top + SAMPLE_LINES) and has_tokens(bottom - SAMPLE_LINES, bottom) then
    return
  end
  local is_early = is_colouring(client)
  if pause_ms < LONGEST_PAUSE_MS then
    timer:start(
      pause_ms,
      0,
      vim.schedule_wrap(function()
        colour_view(is_early and pause_ms or 2 * pause_ms)
      end)
    )
  end
  if is_early then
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

function M.follow()
  vim.api.nvim_create_autocmd({ "WinScrolled", "LspAttach" }, {
    group = vim.api.nvim_create_augroup("aimms_lsp.viewport", {}),
    callback = function()
      timer:start(
        SETTLE_MS,
        0,
        vim.schedule_wrap(function()
          colour_view(FIRST_PAUSE_MS)
        end)
      )
    end,
  })
end

return M
