-- Keeps the header in the window bar, and the row identifiers in the status column, while they
-- are scrolled out of sight. Neither covers or shifts any text.
local requests = require("aimms_lsp.requests")
local settings = require("aimms_lsp.settings")

local M = {}

local SETTLE_MS = 20
local HEADER = "%{%v:lua.require'aimms_lsp.pinned'.header()%}"
local LABEL = "%%#AimmsRowIdentifier#%%-%d{v:lua.require'aimms_lsp.pinned'.label()}%%#NonText#│"

-- By window: the rows in view by line, the width of their labels, and the user's own options.
local views = {}

local function view()
  return views[vim.api.nvim_get_current_win()] or { rows = {} }
end

local function label_of(line)
  local row = view().rows[line]
  return row and row.label or ""
end

function M.label()
  -- A number alone would be aligned as one.
  return vim.v.virtnum == 0 and label_of(vim.v.lnum):gsub(".$", "%0 ") or ""
end

--- The part of a line between two screen columns, counted from 0.
local function between(line, first, last)
  local parts, at = {}, 0
  for _, character in ipairs(vim.fn.split(line:sub(1, 4 * last + 4), [[\zs]])) do
    local width = vim.fn.strdisplaywidth(character, at)
    local shown = math.min(at + width, last) - math.max(at, first)
    if shown > 0 then
      table.insert(parts, (shown < width or character == "\t") and (" "):rep(shown) or character)
    end
    at = at + width
  end
  return table.concat(parts)
end

function M.header()
  local line, window = view().header, vim.fn.getwininfo(vim.api.nvim_get_current_win())[1]
  if not line then
    return ""
  end
  local left = vim.fn.winsaveview().leftcol
  local text = between(vim.fn.getline(line), left, left + window.width - window.textoff)
  local width = view().width or 0
  local corner = between(label_of(line) .. (" "):rep(width), 0, width)
  local gutter = (" "):rep(window.textoff - width - (width > 0 and 1 or 0)) .. corner
  gutter = gutter .. (width > 0 and "│" or "")
  return "%#AimmsPinnedHeader#" .. (gutter .. text):gsub("%%", "%%%%")
end

--- Sets an option for this buffer in this window; without a value, gives the user's back.
local function borrow(state, name, value)
  local option = vim.wo[0][0]
  local is_ours = option[name]:find("aimms_lsp.pinned", 1, true) ~= nil
  if not is_ours then
    state.own[name] = vim.api.nvim_get_option_value(name, { scope = "local" })
  end
  if value then
    option[name] = value(state.own[name] or "")
  elseif is_ours then
    option[name] = state.own[name] or ""
  end
end

local function draw(rows)
  local window = vim.api.nvim_get_current_win()
  local state = { rows = {}, own = view().own or {}, width = 0 }
  local top, left, is_cut = vim.fn.line("w0"), vim.fn.winsaveview().leftcol, false
  views[window] = state
  for _, row in ipairs(rows) do
    state.rows[row.line + 1] = row
    state.width = math.max(state.width, vim.fn.strdisplaywidth(row.label) + 1)
    is_cut = is_cut or (row.label ~= "" and row.left < left)
  end
  local first = state.rows[top]
  state.width = is_cut and settings.is_on("pin_row_identifiers") and state.width or 0
  state.header = first and first.header + 1 < top and first.header + 1 or nil
  borrow(state, "statuscolumn", state.width > 0 and function(own)
    return (own == "" and "%C%s%l " or own) .. LABEL:format(state.width)
  end)
  borrow(state, "winbar", state.header and settings.is_on("pin_header") and function()
    return HEADER
  end)
end

local function update()
  local window, buffer = vim.api.nvim_get_current_win(), vim.api.nvim_get_current_buf()
  local lines = { first = vim.fn.line("w0") - 1, last = vim.fn.line("w$") }
  requests.send(buffer, "aimms/rowsInView", lines, function(_, rows)
    if vim.api.nvim_win_is_valid(window) and vim.api.nvim_win_get_buf(window) == buffer then
      vim.api.nvim_win_call(window, function()
        draw(rows or {})
      end)
    end
  end)
end

local timer = assert(vim.uv.new_timer())

local function update_all()
  for _, window in ipairs(vim.api.nvim_tabpage_list_wins(0)) do
    vim.api.nvim_win_call(window, update)
  end
end

function M.follow()
  local events = { "WinScrolled", "WinEnter", "BufWinEnter", "TextChanged", "TextChangedI", "LspAttach" }
  vim.api.nvim_create_autocmd(events, {
    group = vim.api.nvim_create_augroup("aimms_lsp.pinned", {}),
    callback = function()
      if view().header then
        vim.cmd.redrawstatus()
      end
      if not timer:is_active() then
        timer:start(SETTLE_MS, 0, vim.schedule_wrap(update_all))
      end
    end,
  })
end

return M
