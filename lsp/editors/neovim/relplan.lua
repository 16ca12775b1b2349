-- Copy to ~/.config/nvim/plugin/relplan.lua. Needs Neovim 0.7 or later.
-- If reltest-dsl is not on PATH, set vim.g.relplan_server_path to its full path.
local NAME = "reltest-dsl"
local group = vim.api.nvim_create_augroup("relplan", {})
local client_id

local function is_ours(client)
  return client.name == NAME
end

-- One server serves every buffer.
local function attach(buffer, program)
  local config = { name = NAME, cmd = { program, "lsp" } }
  if vim.lsp.start then
    vim.lsp.start(config, { reuse_client = is_ours })
    return
  end
  -- Neovim 0.7
  if not (client_id and vim.lsp.get_client_by_id(client_id)) then
    client_id = vim.lsp.start_client(config)
  end
  vim.lsp.buf_attach_client(buffer, client_id)
end

vim.api.nvim_create_autocmd({ "BufRead", "BufNewFile" }, {
  group = group,
  pattern = "*.relplan",
  command = "setlocal filetype=relplan",
})

-- Neovim 0.9 and later lay the server's finer colours over these.
vim.api.nvim_create_autocmd("Syntax", {
  group = group,
  pattern = "relplan",
  callback = function()
    vim.cmd([[
      syntax match Keyword /^\s*\zs\h\w*/
      syntax match Identifier /^\s*\zs\h\w*\ze\s*=/
      syntax match Number /\<\d[0-9_.]*\%([eE][-+]\=\d\+\)\=/
      syntax region String start=/"/ skip=/\\./ end=/"\|$/
      syntax match Comment /#.*/
    ]])
  end,
})

vim.api.nvim_create_autocmd("FileType", {
  group = group,
  pattern = "relplan",
  callback = function(event)
    vim.cmd([[setlocal commentstring=#\ %s expandtab shiftwidth=2 softtabstop=2]])
    local program = vim.fn.expand(vim.g.relplan_server_path or NAME, true)
    if vim.fn.executable(program) == 0 then
      local advice = "Cannot find " .. program .. ". Install it, or set g:relplan_server_path."
      vim.notify(advice, vim.log.levels.WARN)
      return
    end
    attach(event.buf, program)
    if vim.lsp.inlay_hint then
      vim.lsp.inlay_hint.enable(true, { bufnr = event.buf })
    end
    -- Later versions have these by default.
    if vim.fn.has("nvim-0.11") == 0 then
      vim.bo.omnifunc = "v:lua.vim.lsp.omnifunc"
      vim.keymap.set("n", "K", vim.lsp.buf.hover, { buffer = true })
      vim.keymap.set("n", "gra", vim.lsp.buf.code_action, { buffer = true })
      vim.keymap.set("n", "<C-w>d", vim.diagnostic.open_float, { buffer = true })
    end
  end,
})
