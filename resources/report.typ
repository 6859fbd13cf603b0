// The report's layout. All text arrives as data, so none of it is ever read as markup.
#let data = json("report.json")
#let ink = rgb("#1c1f24")
#let faint = rgb("#6b727d")
#let rule = rgb("#c9ccd1")
#let colours = (fail: rgb("#c62828"), ok: rgb("#1b7a3d"), unchecked: rgb("#a85f00"), "none": faint)
#let colour-of(word) = {
  if word in ("reinforce", "incomplete", "differs") { colours.unchecked } else {
    colours.at(word, default: ink)
  }
}

#set document(title: data.title)
#set text(font: "DejaVu Sans", size: 8.5pt, fill: ink, hyphenate: false, ligatures: false)
#set page(
  paper: data.paper,
  margin: (x: 16mm, top: 20mm, bottom: 18mm),
  header: context if counter(page).get().first() > 1 {
    set text(7pt, fill: faint)
    grid(columns: (1fr, auto), gutter: 1em, data.short_title, data.code)
  },
  footer: context {
    set text(7pt, fill: faint)
    grid(columns: (1fr, auto), data.stamp, counter(page).display("1 / 1", both: true))
  },
)
#set heading(numbering: "1.1")
#show heading.where(level: 1): set text(13pt)
#show heading.where(level: 2): set text(10pt)
#show heading: set block(above: 1.6em, below: 0.9em)
#set table(stroke: (x, y) => (bottom: if y == 0 { 0.7pt + ink } else { 0.3pt + rule }))

#let sheet(part) = {
  let wide = part.headings.len() > 9
  set text(if wide { 6.3pt } else { 7.3pt })
  table(
    columns: part.stretch.map(long => if long { 1fr } else { auto }),
    inset: (x: if wide { 2.5pt } else { 4pt }, y: 2.8pt),
    align: (x, y) => (if part.numeric.at(x) { right } else { left }) + if y == 0 { bottom } else { top },
    table.header(..part.headings.map(strong)),
    ..part.rows.map(row => row.enumerate().map(((x, cell)) => {
      if part.headings.at(x) == "Status" { text(fill: colour-of(cell), cell) } else { cell }
    })).flatten(),
  )
  if part.notes != () { enum(..part.notes) }
}

#let working(part) = {
  block(sticky: true, above: 1.1em)[
    #strong(part.title) #h(1em) #text(fill: faint, part.combination) \
    #text(7.3pt, part.given.join(",  "))
  ]
  set text(7pt)
  table(
    columns: (auto, 1fr, auto, 32mm),
    inset: (x: 3pt, y: 2.5pt),
    stroke: (top: 0.3pt + rule),
    align: (left, left, right, left),
    ..part.steps.map(step => (
      strong(step.name),
      {
        step.formula
        if step.substituted != "" { linebreak(); text(fill: faint, "= " + step.substituted) }
      },
      step.shown,
      text(6pt, fill: faint, step.clause),
    )).flatten(),
  )
}

#text(11pt, fill: faint)[Slab design calculations]
#v(-2mm)
#text(22pt, weight: "bold", data.title)
#v(1mm)
#block(
  width: 100%,
  inset: 9pt,
  stroke: 1pt + colour-of(data.status),
  text(11pt, fill: colour-of(data.status), strong(data.verdict)),
)
#table(
  columns: (auto, auto, auto, 1fr, auto, auto),
  inset: (x: 5pt, y: 4.5pt),
  align: (x, y) => if x == 5 { right } else { left },
  table.header(..("Verdict", "Status", "Checks", "Governing check", "Object", "Utilisation").map(strong)),
  ..data.verdicts.map(((kind, status, ..rest)) => (
    kind, text(fill: colour-of(status), strong(status)), ..rest,
  )).flatten(),
)
#if data.notice != "" { text(fill: colours.unchecked, strong(data.notice)) }
#v(2mm)
#table(
  columns: (38mm, 1fr),
  inset: (x: 6pt, y: 4.5pt),
  stroke: 0.4pt + rule,
  ..data.facts.map(((name, value)) => (text(fill: faint, name), value)).flatten(),
)
#table(
  columns: (38mm, 1fr, 1fr, 30mm),
  inset: 6pt,
  rows: (auto, 10mm),
  stroke: 0.4pt + rule,
  align: horizon,
  ..([], [Name], [Signature], [Date], [Designed], [], [], [], [Checked], [], [], []).map(
    cell => text(fill: faint, cell),
  ),
)
#outline(depth: 1)

#for part in data.parts {
  if part.kind == "chapter" {
    if part.new_page { pagebreak(weak: true) }
    heading(part.text)
  } else if part.kind == "heading" {
    heading(level: 2, part.text)
  } else if part.kind == "text" {
    block(sticky: true, part.text)
  } else if part.kind == "list" {
    list(..part.items)
  } else if part.kind == "table" {
    sheet(part)
  } else if part.kind == "working" {
    working(part)
  } else if part.kind == "figure" {
    block(breakable: false, image(part.file, width: 100%))
  } else if part.kind == "plate" {
    page(flipped: true, {
      if part.text != "" { heading(part.text) }
      block(width: 100%, height: 1fr, image(part.file, width: 100%, height: 100%, fit: "contain"))
    })
  } else if part.kind == "cards" {
    set text(7pt)
    grid(columns: (1fr, 1fr, 1fr), gutter: 3mm, ..part.cards.map(card => block(
      breakable: false, width: 100%, inset: 5pt, stroke: 0.4pt + rule,
    )[
      #strong(card.title) #h(1fr) #text(fill: colour-of(card.status), card.status)
      #align(center, image(card.file, width: 72%))
      #card.lines.join(linebreak())
    ]))
  }
}
