-- The first step: each chapter is parsed alone, so that its footnotes and links are its own.
package.path = pandoc.path.directory(PANDOC_SCRIPT_FILE) .. "/?.lua"
local book = require("book")

local MARKDOWN = "markdown-yaml_metadata_block-pandoc_title_block-latex_macros"

local function targets_in(blocks)
  local images, links = pandoc.List(), pandoc.List()
  blocks:walk({
    Image = function(image) images:insert(image.src) end,
    Link = function(link) links:insert(link.target) end,
  })
  return { images = images, links = links }
end

function Pandoc()
  local texts, targets = pandoc.Blocks({}), {}
  local sources = book.load("texts.json")
  local whole = table.concat(sources)
  local has_macros = whole:find("\\%a+command") or whole:find("\\def%A") or whole:find("\\DeclareMath")
  for number, markdown in ipairs(sources) do
    book.at = number
    local blocks = pandoc.read(markdown, MARKDOWN).blocks
    if markdown:find("<") then blocks = blocks:walk(require("raw_html")) end
    blocks = blocks:walk(require("plain_tables").marking(has_macros))
    texts:insert(pandoc.Div(blocks))
    targets[number] = targets_in(blocks)
  end
  book.save("targets.json", targets)
  book.save_problems()
  return pandoc.Pandoc(texts)
end
