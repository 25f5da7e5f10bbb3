// Package input reads what users save or type, and names what is wrong with it.
package input

import (
	"errors"
	"fmt"
)

// Error is a fault in the user's input, as opposed to a failure of the program or the machine.
// The command line exits with status 2 on one.
type Error struct {
	File    string // empty if the input was not a file
	Line    int    // from 1; 0 if no single line is at fault
	Problem string // what is wrong, then the remedy
}

func (e *Error) Error() string {
	switch {
	case e.File == "":
		return e.Problem
	case e.Line == 0:
		return e.File + ": " + e.Problem
	}
	return fmt.Sprintf("%s:%d: %s", e.File, e.Line, e.Problem)
}

// Errorf reports bad input that has no file.
func Errorf(format string, args ...any) error {
	return &Error{Problem: fmt.Sprintf(format, args...)}
}

// ErrorAt reports bad input in a file.
func ErrorAt(file string, line int, format string, args ...any) error {
	return &Error{File: file, Line: line, Problem: fmt.Sprintf(format, args...)}
}

// IsError tells whether err comes from bad input.
func IsError(err error) bool {
	var bad *Error
	return errors.As(err, &bad)
}
