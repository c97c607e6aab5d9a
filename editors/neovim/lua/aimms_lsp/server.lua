-- Where the server is, as the user's `vim.lsp.config` has it.
local M = {}

M.NAME = "aimms_lsp"
M.ADVICE = "Run `pipx install .` in the aimms-lsp repository, or see :help aimms-lsp-server"

---@return string[]|nil command nil if the user starts the server with a function
function M.command()
  local command = vim.lsp.config[M.NAME].cmd
  return type(command) == "table" and command or nil
end

function M.is_enabled()
  -- `is_enabled` is missing before Neovim 0.11.2.
  return not vim.lsp.is_enabled or vim.lsp.is_enabled(M.NAME)
end

-- Neovim itself only writes this to its log.
function M.warn_if_missing()
  local command = M.command()
  if command and M.is_enabled() and vim.fn.executable(command[1]) == 0 then
    vim.schedule(function()
      vim.notify_once(("`%s` was not found. %s"):format(command[1], M.ADVICE), vim.log.levels.WARN)
    end)
  end
end

return M
