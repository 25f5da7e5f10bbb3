package report

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
)

func (t printedTable) html() Table {
	page := Table{Caption: t.caption, Header: t.header}
	for _, row := range slices.Concat(t.groups...) {
		cells := make([]Cell, len(row))
		for i, cell := range row {
			cells[i] = Cell{Text: cell.text, Number: i >= t.keys}
		}
		page.Rows = append(page.Rows, cells)
	}
	return page
}

func (t printedTable) markdown() string {
	var text strings.Builder
	line := func(cells []string) { text.WriteString("| " + strings.Join(cells, " | ") + " |\n") }
	line(mapped(t.header, markdownText))
	line(slices.Concat(slices.Repeat([]string{":---"}, t.keys), slices.Repeat([]string{"---:"}, len(t.header)-t.keys)))
	for _, row := range slices.Concat(t.groups...) {
		line(mapped(row, func(cell printedCell) string {
			if cell.best {
				return "**" + cell.text + "**"
			}
			return markdownText(cell.text)
		}))
	}
	return text.String() + "\n" + markdownText(t.caption) + "\n"
}

func mapped[From any](list []From, convert func(From) string) []string {
	texts := make([]string, len(list))
	for i, one := range list {
		texts[i] = convert(one)
	}
	return texts
}

// oneLine replaces what cannot be printed, such as the end of a line, with a space.
func oneLine(text string) string {
	return strings.Map(func(r rune) rune {
		if !unicode.IsGraphic(r) {
			return ' '
		}
		return r
	}, strings.ToValidUTF8(text, "?"))
}

// markdownText keeps text from being read as markup, HTML or mathematics.
func markdownText(text string) string {
	var escaped strings.Builder
	for _, r := range oneLine(text) {
		switch {
		case r == '<':
			escaped.WriteString("&lt;")
		case strings.ContainsRune("\\`*_[]>|&#~$", r):
			escaped.WriteString(`\` + string(r))
		default:
			escaped.WriteRune(r)
		}
	}
	return escaped.String()
}

// mostRowsOnAPage cuts a long table into several, since a float cannot break across pages.
const mostRowsOnAPage = 32

func (t printedTable) latex() string {
	var pages [][][][]printedCell
	rows := mostRowsOnAPage
	for _, group := range t.groups {
		for part := range slices.Chunk(group, mostRowsOnAPage) {
			if rows += len(part); rows > mostRowsOnAPage {
				pages, rows = append(pages, nil), len(part)
			}
			pages[len(pages)-1] = append(pages[len(pages)-1], part)
		}
	}
	text := "% This needs \\usepackage{booktabs}.\n"
	if t.letters() > lettersInAColumn {
		text += "% With \\usepackage{graphicx} it also shrinks to fit the line.\n"
	}
	for i, groups := range pages {
		caption, label := strings.ReplaceAll(latexText(t.caption), ` \%`, `~\%`), "tab:"+slug(t.name)
		if i > 0 {
			caption, label = `Table~\ref{`+label+`}, continued.`, fmt.Sprintf("%s-%d", label, i+1)
		}
		text += t.latexFloat(caption, label, groups)
	}
	return text
}

func (t printedTable) latexFloat(caption, label string, groups [][][]printedCell) string {
	var text strings.Builder
	float, placing, fitting := "table", "htbp", ""
	if t.letters() > lettersInAColumn*3/2 { // Shrunk to one of two columns, it could not be read.
		float, placing = "table*", "tbp"
	}
	fmt.Fprintf(&text, "\\begin{%s}[%s]\n\\centering\\small\n\\caption{%s}\n\\label{%s}\n\\smallskip\n", float, placing, caption, label)
	if t.letters() > lettersInAColumn {
		text.WriteString("\\sbox0{%\n")
		fitting = "}%\n" + shrinkToFit
	}
	fmt.Fprintf(&text, "\\begin{tabular}{%s%s}\n\\toprule\n", strings.Repeat("l", t.keys), strings.Repeat("r", len(t.header)-t.keys))
	headings := make([]string, len(t.header))
	for i, heading := range t.header {
		headings[i] = latexHeading(heading, i < t.keys)
	}
	text.WriteString(strings.Join(headings, " & ") + " \\\\\n\\midrule\n")
	for i, group := range groups {
		if i > 0 && len(group) > 1 {
			text.WriteString("\\addlinespace\n")
		}
		for _, row := range group {
			text.WriteString(strings.Join(mapped(row, latexCell), " & ") + " \\\\\n")
		}
	}
	return text.String() + "\\bottomrule\n\\end{tabular}" + fitting + "\n\\end{" + float + "}\n"
}

// shrinkToFit prints box 0, scaled down if it is wider than the line and graphicx is there to do that.
const shrinkToFit = `\ifdefined\resizebox\ifdim\wd0>\linewidth\sbox0{\resizebox{\linewidth}{!}{\usebox0}}\fi\fi
\makebox[\linewidth]{\usebox0}`

// lettersInAColumn is about what a line of a journal's column holds.
const lettersInAColumn = 50

// letters guesses the table's width.
func (t printedTable) letters() int {
	const padding = 3
	letters, rows := 0, slices.Concat(t.groups...)
	for column, heading := range t.header {
		widest := min(len(heading), headingWidth)
		for _, row := range rows {
			widest = max(widest, len(row[column].text))
		}
		letters += widest + padding
	}
	return letters
}

const headingWidth = 16

// latexHeading breaks a long heading into lines, so that it is no wider than the figures below it.
func latexHeading(heading string, left bool) string {
	var lines []string
	for word := range strings.FieldsSeq(oneLine(heading)) {
		if last := len(lines) - 1; last >= 0 && len(lines[last])+len(word) < headingWidth {
			lines[last] += " " + word
		} else {
			lines = append(lines, word)
		}
	}
	if len(lines) < 2 {
		return latexText(heading)
	}
	side := "r"
	if left {
		side = "l"
	}
	return `\begin{tabular}[b]{@{}` + side + `@{}}` + strings.Join(mapped(lines, latexText), `\\`) + `\end{tabular}`
}

func latexCell(cell printedCell) string {
	if !cell.number || cell.text == "" || cell.text == "–" {
		return latexText(cell.text)
	}
	formula := "$" + strings.ReplaceAll(cell.text, "±", `\pm`) + "$"
	if cell.best {
		return `{\boldmath` + formula + "}"
	}
	return formula
}

// latexSymbols spells what LaTeX would take for a command, or would not find in its default font.
// Brackets and stars are in braces, since a line that starts with one would pass it to the \\ before.
var latexSymbols = map[rune]string{
	'\\': `$\backslash$`, '{': `$\{$`, '}': `$\}$`, '&': `\&`, '%': `\%`, '$': `\$`, '#': `\#`, '_': `\_`,
	'~': `\~{}`, '^': `\^{}`, '<': `$<$`, '>': `$>$`, '|': `$|$`, '"': `{''}`, '`': "\\`{}", '[': `{[}`, ']': `{]}`, '*': `{*}`,
	'±': `$\pm$`, '×': `$\times$`, '−': `$-$`, '–': `{--}`, '—': `{---}`, '²': `$^2$`, '³': `$^3$`, '°': `$^\circ$`,
	'≤': `$\le$`, '≥': `$\ge$`, '≈': `$\approx$`, '∞': `$\infty$`, '→': `$\to$`, '·': `$\cdot$`, '…': `\dots{}`,
	'‘': "{`}", '’': `{'}`, '“': "{``}", '”': `{''}`, '\u00a0': `~`, 'µ': `$\mu$`,
	'α': `$\alpha$`, 'β': `$\beta$`, 'γ': `$\gamma$`, 'δ': `$\delta$`, 'ε': `$\varepsilon$`, 'ζ': `$\zeta$`, 'η': `$\eta$`,
	'θ': `$\theta$`, 'κ': `$\kappa$`, 'λ': `$\lambda$`, 'μ': `$\mu$`, 'ν': `$\nu$`, 'ξ': `$\xi$`, 'π': `$\pi$`, 'ρ': `$\rho$`,
	'σ': `$\sigma$`, 'τ': `$\tau$`, 'φ': `$\varphi$`, 'χ': `$\chi$`, 'ψ': `$\psi$`, 'ω': `$\omega$`,
	'Γ': `$\Gamma$`, 'Δ': `$\Delta$`, 'Θ': `$\Theta$`, 'Λ': `$\Lambda$`, 'Π': `$\Pi$`, 'Σ': `$\Sigma$`, 'Φ': `$\Phi$`, 'Ω': `$\Omega$`,
}

// latexLetters are the accented letters that every engine reads as they are.
const latexLetters = "ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÑÒÓÔÕÖØÙÚÛÜÝßàáâãäåæçèéêëìíîïñòóôõöøùúûüýÿĆćČčĎďĚěĞğİıŁłŃńŇňŐőŒœŘřŚśŞşŠšŤťŮůŰűŹźŻżŽž"

// latexText keeps text as text. pdfLaTeX stops at a letter that it has no font for, so it gets that
// letter's number, while XeLaTeX and LuaLaTeX get the letter.
func latexText(text string) string {
	var escaped strings.Builder
	previous := rune(0)
	for _, r := range oneLine(text) {
		symbol, special := latexSymbols[r]
		switch {
		case special:
			escaped.WriteString(symbol)
		case r == previous && strings.ContainsRune("-',", r):
			escaped.WriteString("{}" + string(r)) // two would make a ligature
		case r < unicode.MaxASCII || strings.ContainsRune(latexLetters, r):
			escaped.WriteRune(r)
		default:
			fmt.Fprintf(&escaped, `\ifdefined\Umathchar %c\else{[U+%04X]}\fi{}`, r, r)
		}
		previous = r
	}
	return escaped.String()
}
