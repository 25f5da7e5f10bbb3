package main

import (
	"testing"

	"github.com/driftsim/driftsim/protocol/protocoltest"
)

func TestANodeKeepsWhatCameFromAfarAndIsAskedForMost(t *testing.T) {
	protocoltest.Check(t, `
		> nodes origin=0,0 near=80,0 far=160,0
		> set content.items=2 content.origins=1 storage.capacity=1MB
		> show
		> run 1s
		> show hold release
		> want near 1
		> want far 1
		> run 1s
		far holds item 1
		> want far 1
		> want far 2
		> run 1s
		> want far 2
		> run 1s
		far releases item 1
		far holds item 2`, thrifty)
}
