package input

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// ParseNumber reads a finite number. A decimal comma and thousands separators are accepted where
// they leave no doubt: "1,5" and "1,234.5" are, "1,000" is not.
func ParseNumber(text string) (float64, error) {
	return new(Numbers).Parse(text)
}

// Numbers reads the numbers of one file, which share a decimal mark: "0,25" in one row shows what
// "1,500" means in another. The zero value is ready for use.
type Numbers struct {
	// Mark is '.' or ',' if the user has said which is the decimal mark.
	Mark byte
	// Remedy says how the user can set Mark, if there is a way.
	Remedy string

	points, commas bool // seen as a decimal mark beyond doubt
}

var (
	bareNumber    = Pattern(`^[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?$`)
	spacedDigits  = Pattern(`^[+-]?\d{1,3}([ '_]\d{3})+([.,]\d*)?$`)
	groupedCommas = Pattern(`^[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?$`)
	groupedPoints = Pattern(`^[+-]?[1-9]\d{0,2}(\.\d{3})+(,\d*)?$`)
	groupSpaces   = strings.NewReplacer(" ", "", "'", "", "_", "")
)

// readings gives text in Go's syntax as read with a decimal point and with a decimal comma.
// A reading that makes no sense is empty.
func readings(text string) (point, comma string) {
	text = plain(text)
	if spacedDigits().MatchString(text) {
		text = groupSpaces.Replace(text)
	}
	if groupedCommas().MatchString(text) {
		point = strings.ReplaceAll(text, ",", "")
	} else if bareNumber().MatchString(text) {
		point = text
	}
	if groupedPoints().MatchString(text) {
		text = strings.ReplaceAll(text, ".", "")
	}
	if swapped := strings.Replace(text, ",", ".", 1); !strings.Contains(text, ".") && bareNumber().MatchString(swapped) {
		comma = swapped
	}
	return point, comma
}

// Observe learns the decimal mark from a value that Parse will meet later.
func (n *Numbers) Observe(text string) {
	if strings.Contains(text, ",") || !n.points && strings.Contains(text, ".") {
		point, comma := readings(text)
		n.points = n.points || point != "" && comma == ""
		n.commas = n.commas || comma != "" && point == ""
	}
}

// ObserveBetweenSemicolons learns from the columns of a table with that separator. Spreadsheets use it
// just where the comma is the decimal mark: 1,200 is then a fraction, and 1.200 among whole numbers is in doubt.
func (n *Numbers) ObserveBetweenSemicolons(columns [][]string) {
	isWhole := func(cell string) bool { return cell != "" && !strings.ContainsAny(cell, ".,") }
	n.commas = n.commas || !n.points && slices.ContainsFunc(columns, func(cells []string) bool {
		return slices.ContainsFunc(cells, groupedCommas().MatchString) ||
			slices.ContainsFunc(cells, isWhole) && slices.ContainsFunc(cells, groupedPoints().MatchString)
	})
}

// IsBareNumber holds for a number as programs write it, with no comma and no grouping.
func IsBareNumber(text string) bool { return bareNumber().MatchString(text) }

// IsSpacedNumber holds for a number whose thousands are set apart, as in 1 000.
func IsSpacedNumber(text string) bool { return spacedDigits().MatchString(text) }

// Parse reads a finite number.
func (n *Numbers) Parse(text string) (float64, error) {
	if n.Mark != ',' && !n.commas && onlyDigitsAndPoint(text) {
		if value, err := strconv.ParseFloat(text, 64); err == nil {
			return value, nil
		}
	}
	spelled, err := n.spell(text)
	if err != nil {
		return 0, err
	}
	value, err := strconv.ParseFloat(spelled, 64)
	if err != nil || math.IsInf(value, 0) {
		return 0, fmt.Errorf("%s is too large; write a finite number", Quote(text))
	}
	return value, nil
}

func onlyDigitsAndPoint(text string) bool {
	for i := range len(text) {
		if c := text[i]; (c < '0' || c > '9') && c != '.' && c != '-' {
			return false
		}
	}
	return true
}

// spell rewrites a number in Go's syntax.
func (n *Numbers) spell(text string) (string, error) {
	point, comma := readings(text)
	switch {
	case point == "" && comma == "":
		return "", notANumber(text)
	case n.Mark == '.' && point == "", n.Mark == ',' && comma == "":
		return "", fmt.Errorf("%s does not fit the decimal mark %q that was set; correct one of them", Quote(text),
			n.Mark)
	case n.Mark == '.', point == comma, comma == "":
		return point, nil
	case n.Mark == ',', point == "":
		n.commas = true
		return comma, nil
	}
	hasComma := strings.Contains(plain(text), ",")
	switch {
	case hasComma && n.commas && !n.points:
		return comma, nil
	case !hasComma && !n.commas:
		return point, nil
	}
	remedy := "write it without a thousands separator, and with the decimal mark of the other numbers"
	if !n.commas && !n.points {
		remedy = "write the one that you mean"
	}
	if n.Remedy != "" {
		remedy += ", or " + n.Remedy
	}
	return "", fmt.Errorf("%s is ambiguous: it could be %s or %s; %s", Quote(text), point, comma, remedy)
}

func notANumber(text string) error {
	if plain(text) == "" {
		return errors.New("the number is missing; write one such as 12.5")
	}
	if strings.HasSuffix(plain(text), "%") {
		return fmt.Errorf("%s is not a number; write a share without %%, such as 0.2 for 20 %%", Quote(text))
	}
	switch strings.TrimLeft(strings.ToLower(plain(text)), "+-") {
	case "nan", "inf", "infinity", "∞":
		return fmt.Errorf("%s is not a finite number; write one such as 12.5", Quote(text))
	}
	return fmt.Errorf("%s is not a number; write one such as 12.5", Quote(text))
}
