-- Gives a buffer our filetype later than Neovim's own detection: as data is typed into it, or
-- because its project says so.
local server = require("aimms_lsp.server")
local settings = require("aimms_lsp.settings")

local M = {}

local SAMPLE_LINES = 2000

local function is_plain(buffer)
  local filetype = vim.api.nvim_buf_is_loaded(buffer) and vim.bo[buffer].filetype
  return (filetype == "" or filetype == "text")
    and vim.bo[buffer].buftype == ""
    and not vim.b[buffer].aimms_lsp_was_detected
end

-- Once, so that a filetype that the user sets afterwards stays.
local function claim(buffer)
  vim.b[buffer].aimms_lsp_was_detected = true
  vim.bo[buffer].filetype = "aimms-data"
end

--- `typed` is a character that is about to be put in at the cursor.
function M.after_edit(buffer, typed)
  if not (is_plain(buffer) and settings.is_on("detect_by_content")) then
    return
  end
  local recognition = require("aimms_lsp.recognition")
  local line = (vim.api.nvim_get_current_line() .. (typed or "")):lower()
  -- The keys that follow these words must find their mappings, however fast they come.
  local has_keywords = line:find("data%s+table$") or line:find("composite%s+table$")
  if typed and has_keywords and vim.fn.line(".") < SAMPLE_LINES then
    local before = vim.api.nvim_buf_get_lines(buffer, 0, vim.fn.line(".") - 1, false)
    table.insert(before, line)
    if recognition.is_data_text(table.concat(before, "\n")) then
      claim(buffer)
    end
  elseif not typed and recognition.is_data_buffer(buffer) then
    claim(buffer)
  end
end

local function is_project_file(name)
  return name == "aimms-lsp.toml" or name:lower():find("%.aimms$") ~= nil
end

--- Asks the server whether a model reads this file, or the configuration includes it.
function M.ask_project(buffer)
  if not (is_plain(buffer) and server.is_enabled() and vim.fs.root(buffer, is_project_file)) then
    return
  end
  local config = vim.deepcopy(vim.lsp.config[server.NAME])
  config.root_dir = vim.fs.root(buffer, config.root_markers)
  local id = vim.lsp.start(config, { bufnr = buffer, attach = false, silent = true })
  local function ask()
    local client = id and vim.lsp.get_client_by_id(id)
    if not (client and is_plain(buffer)) then
      return
    elseif not client.initialized then
      return vim.defer_fn(ask, 50)
    end
    local text = table.concat(vim.api.nvim_buf_get_lines(buffer, 0, SAMPLE_LINES, false), "\n")
    local params = { uri = vim.uri_from_bufnr(buffer), text = text, guess = false }
    client:request("aimms/isDataFile", params, function(_, is_data)
      if is_data == true and is_plain(buffer) then
        claim(buffer)
      end
    end, buffer)
  end
  ask()
end

return M
