package spatial

import (
	"context"
	"io"
	"time"

	"github.com/driftsim/driftsim/internal/sealed"
	"github.com/driftsim/driftsim/spatial/internal/trace"
)

// This file is what the command `driftsim trace` needs. Only it can call these.

// TraceFormats lists the names of the formats that can be read, and of those that can be written.
func TraceFormats(sealed.Key) (read, written []string) { return trace.Formats() }

// Describe measures a trace, at a radio range in metres.
func Describe(ctx context.Context, _ sealed.Key, t *Trace, radioRange float64) (*trace.Info, error) {
	return trace.Describe(ctx, t, radioRange)
}

// WriteInstant writes a trace's positions or links at a time that a user typed, and returns warnings.
func WriteInstant(_ sealed.Key, w io.Writer, t *Trace, when string) ([]string, error) {
	return trace.WriteInstant(w, t, when)
}

// Export writes movement, or its links at a radio range, from time 0 until an instant. The interval
// is for a format that needs samples. It returns what the format could not express.
func Export(
	ctx context.Context, _ sealed.Key, w io.Writer, m Movement,
	format string, radioRange float64, until, interval time.Duration,
) ([]string, error) {
	options := trace.ExportOptions{Format: format, Range: radioRange, Until: until, Interval: interval}
	return trace.Export(ctx, w, m, options)
}
