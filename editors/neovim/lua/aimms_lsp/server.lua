-- Where the server is, and keeping it running.
local M = {}

M.NAME = "aimms_lsp"
M.ADVICE = "Run `nvim -l editors/neovim/install.lua` in the aimms-lsp repository, "
  .. "or see :help aimms-lsp-server"

local RESTARTS, RESTART_SECONDS = 4, 180

--- The Python environment that install.lua makes, and a program in it.
function M.environment(program)
  local home = vim.fs.joinpath(vim.fn.stdpath("data"), "aimms-lsp")
  local inside = vim.fn.has("win32") == 1 and "Scripts/%s.exe" or "bin/%s"
  return home, vim.fs.joinpath(home, inside:format(program))
end

--- The server that was installed with the plugin, or else the one on the PATH.
function M.program()
  local _, own = M.environment("aimms-lsp")
  return vim.fn.executable(own) == 1 and own or "aimms-lsp"
end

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

local crashes = {}

--- The client of a buffer, also while it starts.
function M.client(buffer)
  local clients = vim.lsp.get_clients({ name = M.NAME, bufnr = buffer, _uninitialized = true })
  return vim.iter(clients):find(function(client)
    return not client:is_stopped()
  end)
end

--- Has Neovim send the changes that it has gathered.
function M.send_changes(buffer)
  local client = M.client(buffer or 0)
  if client and client.initialized then
    -- Any notification does that, and a server ignores one that starts like this.
    client:notify("$/aimms/edited", vim.empty_dict())
  end
end

--- Neovim joins or breaks a line in several steps. By its own timing it would send the first alone,
--- or those of several keys together, and the server could not tell which entries have changed row.
--- So its timer is off, and the changes are sent once each command is done.
function M.send_after_each_edit(client_id, buffer)
  local is_due = false
  vim.api.nvim_buf_attach(buffer, false, {
    on_lines = function()
      if not is_due then
        vim.schedule(function()
          is_due = false
          return vim.api.nvim_buf_is_loaded(buffer) and M.send_changes(buffer)
        end)
      end
      is_due = true
      return not vim.lsp.buf_is_attached(buffer, client_id)
    end,
    on_reload = function() end,
  })
end

function M.restart_if_crashed(code, signal, id)
  local client = vim.lsp.get_client_by_id(id)
  if not (client and client.initialized) or client._is_stopping or code + signal == 0 then
    return
  end
  local buffers, now = vim.tbl_keys(client.attached_buffers), os.time()
  table.insert(crashes, 1, now)
  if crashes[RESTARTS + 1] and now - crashes[RESTARTS + 1] < RESTART_SECONDS then
    return vim.schedule(function()
      vim.notify("aimms-lsp keeps stopping; :edit starts it again", vim.log.levels.ERROR)
    end)
  end
  local function is_successor(other)
    return other.name == M.NAME and other.root_dir == client.root_dir and not other:is_stopped()
  end
  -- Before Neovim detaches the old client: after an edit with none, it sends no more changes.
  vim.schedule(function()
    for _, buffer in ipairs(vim.tbl_filter(vim.api.nvim_buf_is_loaded, buffers)) do
      vim.lsp.start(client.config, { bufnr = buffer, reuse_client = is_successor })
    end
  end)
end

return M
