-- Highlight groups for the server's own semantic token types.
local M = {}

-- Neighbours differ most, and none is red: that is for a misplaced entry.
local COLUMNS = {
  dark = {
    { "#6cb6ff", 75 },
    { "#f2b45c", 215 },
    { "#5fd7b0", 79 },
    { "#e59bf0", 213 },
    { "#c5d96b", 149 },
    { "#a9a4ff", 147 },
  },
  light = {
    { "#0b5cc4", 26 },
    { "#a35200", 130 },
    { "#00755e", 29 },
    { "#a1239e", 127 },
    { "#5c6e00", 64 },
    { "#5b3fd1", 56 },
  },
}

local function set(token, group, style)
  vim.api.nvim_set_hl(0, group, vim.tbl_extend("error", style, { default = true }))
  for _, filetype in ipairs({ "aimms-data", "aimms" }) do
    local name = ("@lsp.type.%s.%s"):format(token, filetype)
    vim.api.nvim_set_hl(0, name, { link = group, default = true })
  end
end

-- The groups with a colour of ours, to be told from the user's when 'background' changes.
local painted = {}

local function paint(token, group, colour, bold)
  if vim.deep_equal(painted[group], vim.api.nvim_get_hl(0, { name = group })) then
    vim.cmd.highlight("clear", group)
  end
  local is_free = vim.tbl_isempty(vim.api.nvim_get_hl(0, { name = group }))
  set(token, group, { fg = colour[1], ctermfg = colour[2], bold = bold })
  painted[group] = is_free and vim.api.nvim_get_hl(0, { name = group }) or nil
end

local function apply()
  for number, colour in ipairs(COLUMNS[vim.o.background]) do
    paint("column" .. number - 1, "AimmsColumn" .. number - 1, colour, false)
    paint("header" .. number - 1, "AimmsHeader" .. number - 1, colour, true)
  end
  local text = vim.o.background == "dark" and { "#e6e6e6", 254 } or { "#1f2328", 235 }
  paint("rowIdentifier", "AimmsRowIdentifier", text, true)
  paint("indexCell", "AimmsIndexCell", text, true)
  vim.api.nvim_set_hl(0, "AimmsPinnedHeader", { link = "WinBar", default = true })
  vim.api.nvim_set_hl(0, "AimmsBlankCell", { link = "NonText", default = true })
  vim.api.nvim_set_hl(0, "AimmsActiveCell", { link = "ColorColumn", default = true })
  set("misplaced", "AimmsMisplaced", { link = "DiagnosticError" })
end

function M.define()
  apply()
  local group = vim.api.nvim_create_augroup("aimms_lsp.colours", {})
  vim.api.nvim_create_autocmd("ColorScheme", { group = group, callback = apply })
  vim.api.nvim_create_autocmd("OptionSet", { group = group, pattern = "background", callback = apply })
end

return M
