-- This sends our own requests, and notices when the server does not answer them.
local server = require("aimms_lsp.server")

local M = {}

local PATIENCE_MS, START_PATIENCE_MS, POLL_MS = 2000, 10000, 20
local REFUSED = -32803

local is_silent = false

--- Whether a request has gone unanswered for some time, and none has been answered since.
function M.is_silent()
  return is_silent
end

local function set_silent(value)
  if is_silent ~= value then
    is_silent = value
    vim.notify(
      value and "aimms-lsp does not answer" or "aimms-lsp answers again",
      vim.log.levels[value and "WARN" or "INFO"]
    )
    vim.cmd("redraw!")
  end
end

--- Asks about a buffer as it is once the server has started. `answered` gets the error and the
--- result. False if there is no server.
function M.send(buffer, method, params, answered)
  local client, is_answered = server.client(buffer), false
  local function send()
    if not client.initialized then
      return not client:is_stopped() and vim.defer_fn(send, POLL_MS)
    elseif not vim.api.nvim_buf_is_loaded(buffer) then
      is_answered = true
    else
      local document = { uri = vim.uri_from_bufnr(buffer), version = vim.lsp.util.buf_versions[buffer] }
      client:request(
        method,
        vim.tbl_extend("force", params, { textDocument = document }),
        function(problem, result)
          is_answered = true
          set_silent(false)
          answered(problem, result ~= vim.NIL and result or nil)
        end,
        buffer
      )
    end
  end
  if client then
    send()
    vim.defer_fn(function()
      if not is_answered and not client:is_stopped() then
        set_silent(true)
      end
    end, client.initialized and PATIENCE_MS or START_PATIENCE_MS)
  end
  return client ~= nil
end

--- For a command, which only the server can carry out. So that the keys after it find its result,
--- they are held for a moment. A later answer counts only if nothing has changed meanwhile.
function M.carry_out(name, method, params, hold_ms, apply)
  local buffer, is_done = vim.api.nvim_get_current_buf(), false
  local function state()
    return { vim.api.nvim_get_current_buf(), vim.b.changedtick, vim.fn.getcurpos(), vim.fn.mode() }
  end
  local asked, answer = state(), nil
  local function finish()
    if answer.problem and answer.problem.code == REFUSED then
      vim.notify(answer.problem.message, vim.log.levels.WARN)
    elseif answer.problem or not vim.deep_equal(state(), asked) then
      vim.notify(("aimms-lsp was too late for %s; nothing was changed"):format(name), vim.log.levels.WARN)
    else
      apply(answer.result)
    end
  end
  local is_sent = M.send(buffer, method, params, function(problem, result)
    answer = { problem = problem, result = result }
    return is_done and finish()
  end)
  if not is_sent then
    return vim.notify(("%s needs aimms-lsp, which is not running"):format(name), vim.log.levels.WARN)
  end
  vim.wait(is_silent and 0 or hold_ms, function()
    return answer ~= nil
  end, 5)
  is_done = true
  if answer then
    finish()
  else
    vim.notify(("%s is waiting for aimms-lsp"):format(name))
  end
end

return M
