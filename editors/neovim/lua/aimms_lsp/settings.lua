local M = {}

--- Every setting is on unless `vim.b` or `vim.g` has it as false or 0.
function M.is_on(name, buffer)
  local value = vim.b[buffer or 0]["aimms_lsp_" .. name]
  if value == nil then
    value = vim.g["aimms_lsp_" .. name]
  end
  return value ~= false and value ~= 0
end

return M
