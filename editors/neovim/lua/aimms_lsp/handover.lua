-- A server that starts late, or again, is told what a buffer was when it was last known to be in
-- order. So it reports the entries that have changed column without it.
local server = require("aimms_lsp.server")

local M = {}

local RULE = "entry-changed-column"

local in_order = {}

local function note(buffer)
  in_order[buffer] = vim.list_slice(require("aimms_lsp.tables.journal").outline(buffer).lines)
end

local function tell(event)
  local client, lines = vim.lsp.get_client_by_id(event.data.client_id), in_order[event.buf]
  local is_ours = client and client.name == server.NAME
  if is_ours and lines and not vim.deep_equal(lines, vim.api.nvim_buf_get_lines(event.buf, 0, -1, false)) then
    local document = vim.lsp.util.make_text_document_params(event.buf)
    client:notify("aimms/editedSince", { textDocument = document, text = table.concat(lines, "\n") .. "\n" })
  end
end

function M.follow(buffer)
  note(buffer)
  local group = vim.api.nvim_create_augroup("aimms_lsp.handover", { clear = false })
  vim.api.nvim_clear_autocmds({ group = group, buffer = buffer })
  vim.api.nvim_create_autocmd("LspAttach", { group = group, buffer = buffer, callback = tell })
  vim.api.nvim_create_autocmd("BufUnload", {
    group = group,
    buffer = buffer,
    callback = function()
      in_order[buffer] = nil
    end,
  })
end

function M.on_diagnostics(problem, params, ...)
  for buffer in pairs(in_order) do
    local is_current = params.version == vim.lsp.util.buf_versions[buffer]
      and params.uri == vim.uri_from_bufnr(buffer)
    if
      is_current
      and not vim.iter(params.diagnostics):any(function(each)
        return each.code == RULE
      end)
    then
      note(buffer)
    end
  end
  return vim.lsp.handlers["textDocument/publishDiagnostics"](problem, params, ...)
end

return M
