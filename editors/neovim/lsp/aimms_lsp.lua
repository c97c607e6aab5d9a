return {
  cmd = { "aimms-lsp", "server", "--stdio" },
  filetypes = { "aimms-data", "aimms" },
  root_markers = { "aimms-lsp.toml", ".git" },
}
