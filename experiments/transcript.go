package experiments

import (
	"context"

	"github.com/driftsim/driftsim/experiments/internal/scenario"
	"github.com/driftsim/driftsim/experiments/internal/transcript"
	"github.com/driftsim/driftsim/internal/sealed"
	"github.com/driftsim/driftsim/protocol"
)

// PlayTranscript serves package protocoltest, which alone can call it.
//
//nolint:revive // The key comes first, as in every such function.
func PlayTranscript(_ sealed.Key, ctx context.Context, folder, text string, protocols []protocol.Definition) (
	transcript.Steps, error) {
	resolver, err := scenario.NewResolver(protocols...)
	if err != nil {
		return nil, err
	}
	return transcript.Play(ctx, folder, text, resolver)
}
