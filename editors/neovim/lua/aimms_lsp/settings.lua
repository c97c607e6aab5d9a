local M = {}

--- Every setting is on unless `vim.b` or `vim.g` has it as false or 0.
function M.is_on(name)
  local value = vim.b["aimms_lsp_" .. name]
  if value == nil then
    value = vim.g["aimms_lsp_" .. name]
  end
  return value ~= false and value ~= 0
end

return M
