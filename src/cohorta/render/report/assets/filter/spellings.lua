-- Common LaTeX that Pandoc's converter does not know, or sets wrongly, in a spelling that it does.
local book = require("book")

local spellings = {
  { "{\\bf%s", "\\mathbf{" },
  { "{\\rm%s", "\\mathrm{" },
  { "{\\it%s", "\\mathit{" },
  { "{\\cal%s", "\\mathcal{" },
  { "\\mathbbm%f[%A]", "\\mathbb" },
  { "\\cfrac%f[%A]", "\\dfrac" },
  { "\\notag%f[%A]", "" },
  { "\\smash%f[%A]", "" },
  { "{dcases}", "{cases}" },
  { "{([^{}]*)\\over%f[%A]([^{}]*)}", "\\frac{%1}{%2}" },
  { "\\textcolor%s*%b{}", "" },
  { "\\begin{vmatrix}", "\\left|\\begin{matrix}" },
  { "\\end{vmatrix}", "\\end{matrix}\\right|" },
}
if book.output == "pdf" or book.output == "read" then -- Typst leaves no gap before a condition
  local spaced = function(rows) return (rows:gsub("([^\\])&", "%1&\\quad ")) end
  table.insert(spellings, { "\\begin{cases}.-\\end{cases}", spaced })
end
if book.output == "html" or book.output == "read" then -- MathML would get italics
  table.insert(spellings, { "\\mathbf{(%a+)}", "\\textbf{%1}" })
end

return function(text)
  if not text:find("\\") then return text end
  for _, spelling in ipairs(spellings) do
    text = text:gsub(spelling[1], spelling[2])
  end
  return text
end
