require("aimms_lsp.buffer").prepare()
