-- Citations and the list of references, which goes in `#refs` or else at the end.
local book, tree = require("book"), require("tree")

local function make_room(texts)
  local found = false
  texts:walk({ Div = function(div) found = found or div.identifier == "refs" end })
  if found then return end
  local last = texts[#texts].content
  if not (last[#last] and last[#last].t == "Header") then
    local title = book.words["section-title-references"]
    last:insert(pandoc.Header(1, title, pandoc.Attr("bibliography", { "unnumbered" })))
  end
  last:insert(pandoc.Div({}, pandoc.Attr("refs")))
  texts[#texts].content = last
end

return function(document)
  if not (book.cites or #book.nocite > 0) then return document end
  make_room(document.blocks)
  document.meta = {
    lang = book.lang,
    bibliography = pandoc.List(book.bibliography),
    csl = book.csl[1],
    nocite = tree.inlines(table.concat(book.nocite, ", ")),
    ["link-citations"] = book.page.link_citations,
  }
  return pandoc.utils.citeproc(document)
end
