#set document(title: [$title$])
#set page(paper: "a4", margin: (x: 2.5cm, y: 2.4cm), numbering: "1")
#set text(font: "Libertinus Serif", size: 10.5pt, lang: "en")
#set par(justify: true)
#set heading(numbering: "1.1")
#let accent = rgb("#00588a")
#show link: set text(fill: accent)
#show heading.where(level: 1): it => { pagebreak(weak: true); block(below: 1em, text(17pt, it)) }
#show heading.where(level: 2): set block(above: 1.5em, below: 0.8em)
#set table(stroke: none, inset: (x: 4.5pt, y: 2.6pt))
#set table.hline(stroke: 0.4pt)
#show table: it => { set par(justify: false); block(stroke: (y: 0.7pt), inset: (y: 2pt), it) }
#show figure: set block(breakable: true)

// Shrinks what is wider than the text, so that no table or equation runs into the margin.
#let fitted(body) = layout(room => {
  let size = measure(body)
  if size.width <= room.width { align(center, body) } else {
    scale(room.width / size.width * 100%, reflow: true, box(width: size.width, body))
  }
})
#show math.equation.where(block: true): fitted
#let float(body) = block(breakable: false, width: 100%, above: 1.6em, below: 1.6em, body)
#let caption(body) = text(9.3pt, body)
#let legend(body) = block(width: 100%, above: 0.6em, align(center, text(8pt, body)))
#let numeric(body) = fitted(text(8.8pt, body))
#let wrapping(body) = {
  set table(inset: (x: 4pt, y: 4pt))
  show math.equation: set text(top-edge: "bounds", bottom-edge: "bounds")
  text(8.8pt, body)
}
#let listing = wrapping
#let ledger(body) = text(7.5pt, body)
#let callout(body) = block(width: 100%, inset: 9pt, stroke: (left: 2pt + accent), fill: luma(247), body)
#let horizontalrule = line(length: 100%)

#v(1cm)
#text(24pt, weight: "bold")[$title$]

#text(13pt)[$subtitle$]

$for(author)$$author$$sep$, $endfor$
#v(0.6cm)
#outline(depth: 2, title: none)

$body$
