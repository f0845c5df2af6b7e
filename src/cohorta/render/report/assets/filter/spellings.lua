-- Common LaTeX that Pandoc's converter does not know, or sets wrongly, in a spelling that it does.
local book, for_typst = require("book"), require("typst_formulas")

local is_typst = book.output == "pdf" or book.output == "read"

local spellings = {
  { "{\\bf%s", "\\mathbf{" },
  { "{\\rm%s", "\\mathrm{" },
  { "{\\it%s", "\\mathit{" },
  { "{\\cal%s", "\\mathcal{" },
  { "\\mathbbm%f[%A]", "\\mathbb" },
  { "\\cfrac%f[%A]", "\\dfrac" },
  { "\\notag%f[%A]", "" },
  { "\\smash%f[%A]", "" },
  { "\\hline%f[%A]", "" },
  { "{dcases}", "{cases}" },
  { "{([^{}]*)\\over%f[%A]([^{}]*)}", "\\frac{%1}{%2}" },
  { "\\textcolor%s*%b{}", "" },
  { "\\begin{vmatrix}", "\\left|\\begin{matrix}" },
  { "\\end{vmatrix}", "\\end{matrix}\\right|" },
}
if is_typst then
  -- Typst leaves no gap before a condition.
  local spaced = function(rows) return (rows:gsub("([^\\])&", "%1&\\quad ")) end
  -- Pandoc fuses the columns of an array with no brackets. mathematics.typ knows this first row.
  local bare = function(columns)
    local side = columns:find("[cr]") and (columns:find("[cl]") and "center" or "right") or "left"
    return "\\begin{bmatrix}\\text{cohorta-" .. side .. "}\\\\ "
  end
  for _, spelling in ipairs({
    { "\\left\\{%s*\\begin{array}%s*%b{}(.-)\\end{array}%s*\\right%.", "\\begin{cases}%1\\end{cases}" },
    { "\\begin{cases}.-\\end{cases}", spaced },
    { "\\begin{matrix}", bare("c") },
    { "\\begin{array}%s*(%b{})", bare },
    { "\\end{matrix}", "\\end{bmatrix}" },
    { "\\end{array}", "\\end{bmatrix}" },
    { "([^\\])\\!", "%1 " }, -- which Pandoc makes six times too wide
    { "([^\\])\\!", "%1 " },
    { "^\\!", "" },
  }) do
    table.insert(spellings, spelling)
  end
end
if book.output == "html" or book.output == "read" then -- MathML would get italics
  table.insert(spellings, { "\\mathbf{(%a+)}", "\\textbf{%1}" })
end

-- For Typst, Pandoc drops the braces of `{x^2}^3`, which then reads as `x^{2^3}`. A script on
-- a fraction likewise falls to its denominator.
local function parted_scripts(text)
  local parted = text:gsub("(\\?%a*[_^}]?)(%b{})([_^']?)", function(before, group, after)
    local inner = parted_scripts(group:sub(2, -2))
    local last = inner:match("'$") or inner:gsub("%b{}$", "x"):match("([_^])\\?[%w*]+$")
    local is_argument = before:find("[\\_^}]")
    local clash = last and after ~= "" and (last == "_") == (after == "_") and not is_argument
    local gap = clash and (last == after and "\\,{}" or "{}") or ""
    return before .. "{" .. inner .. "}" .. gap .. after
  end)
  return parted
end

return function(text)
  text = text:gsub("(%d+){,}(%d+)", "\\text{%1,%2}") -- a decimal comma
  if is_typst and text:find("}[_^']") then
    text = parted_scripts(text):gsub("(\\[dt]?frac%s*%b{}%s*%b{})([_^])", "%1{}%2")
  end
  if not text:find("[\\|]") then return text end
  for _, spelling in ipairs(spellings) do
    text = text:gsub(spelling[1], spelling[2])
  end
  return is_typst and for_typst(text) or text
end
