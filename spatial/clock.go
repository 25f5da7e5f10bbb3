package spatial

import (
	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/internal/sealed"
	"github.com/driftsim/driftsim/spatial/internal/trace"
)

// This file is what a scenario needs to know of its trace. Only the simulator's other layers can ask.

// SpanOf is the times that a trace's file covers, before any cut.
func SpanOf(_ sealed.Key, t *Trace) input.Span { return trace.SpanOf(t) }

// HasGuessedColumn tells whether a state or a kind was told from a column's cells.
func HasGuessedColumn(_ sealed.Key, t *Trace) bool { return trace.HasGuessedColumn(t) }
