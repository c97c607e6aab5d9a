local server = require("aimms_lsp.server")

local M = {}

-- The program may be several words, as in `python -m aimms_lsp server`.
local function version_command(command)
  local words = {}
  for _, word in ipairs(command) do
    if word == "server" then
      break
    end
    table.insert(words, word)
  end
  return vim.list_extend(words, { "--version" })
end

local function check_command()
  local command = server.command()
  if not command then
    return vim.health.info("The server is started by a function in your configuration")
  end
  if vim.fn.executable(command[1]) == 0 then
    return vim.health.error(("`%s` was not found"):format(command[1]), server.ADVICE)
  end
  local result = vim.system(version_command(command), { text = true }):wait(20000)
  if result.code == 0 then
    vim.health.ok(("%s (%s)"):format(vim.trim(result.stdout), vim.fn.exepath(command[1])))
  else
    vim.health.error(("`%s` failed: %s"):format(command[1], result.stderr or ""), server.ADVICE)
  end
end

function M.check()
  vim.health.start("aimms-lsp")
  if vim.fn.has("nvim-0.11") == 0 then
    return vim.health.error("Neovim 0.11 or later is needed")
  end
  check_command()
  if server.is_enabled() then
    vim.health.ok("The server starts for the filetypes aimms-data and aimms")
  else
    vim.health.warn("The server is not enabled", ('Call vim.lsp.enable("%s")'):format(server.NAME))
  end
  vim.health.info(("Running servers: %d"):format(#vim.lsp.get_clients({ name = server.NAME })))
end

return M
