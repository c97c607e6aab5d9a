-- Requests that the next key has to wait for.
local server = require("aimms_lsp.server")

local M = {}

local PATIENCE_MS = 20000
local REFUSED = -32803

-- A server that has let a request time out is asked nothing until it answers.
local stalled = setmetatable({}, { __mode = "k" })

local function warn(message)
  vim.notify(message, vim.log.levels.WARN)
end

local function ready_client()
  vim.wait(PATIENCE_MS, function()
    local client = server.client()
    if client then
      return client.initialized or stalled[client]
    end
    return not server.is_restarting()
  end, 5)
  local client = server.client()
  if client and not client.initialized then
    stalled[client] = "starting"
  elseif client and stalled[client] == "starting" then
    stalled[client] = nil
  end
  return client and not stalled[client] and client or nil
end

--- The answer for the current buffer as it is now, or nil and whether the server refused.
function M.ask(method, params)
  local client, buffer = ready_client(), vim.api.nvim_get_current_buf()
  if not client then
    return nil, false
  end
  local tick, reply = vim.b.changedtick, nil
  local textDocument = { uri = vim.uri_from_bufnr(0), version = vim.lsp.util.buf_versions[buffer] }
  params = vim.tbl_extend("force", params, { textDocument = textDocument })
  client:request(method, params, function(problem, result)
    stalled[client], reply = nil, { problem = problem, result = result }
  end, buffer)
  vim.wait(PATIENCE_MS, function()
    return reply ~= nil or client:is_stopped()
  end, 5)
  if not reply and client:is_stopped() then
    return M.ask(method, params)
  elseif not reply then
    stalled[client] = true
    warn("aimms-lsp does not answer. Until it does, keys act as in any text.")
  elseif reply.problem and reply.problem.code == REFUSED then
    warn(reply.problem.message)
    return nil, true
  elseif buffer == vim.api.nvim_get_current_buf() and tick == vim.b.changedtick then
    return reply.result ~= vim.NIL and reply.result or nil, false
  end
  return nil, false
end

function M.cursor()
  local row, column = unpack(vim.api.nvim_win_get_cursor(0))
  return { line = row - 1, character = column }
end

return M
