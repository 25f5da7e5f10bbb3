//go:build !js

package actors

import (
	"log/slog"
	"reflect"
	"sync"

	"github.com/asynkron/protoactor-go/actor"
	"github.com/asynkron/protoactor-go/eventstream"
	"github.com/asynkron/protoactor-go/extensions"
	cmap "github.com/orcaman/concurrent-map"
	"github.com/rs/zerolog"
	"github.com/rs/zerolog/log"
)

// actorSystem serves every run of the process. It is what actor.NewActorSystem would make, but for
// the registry: that one has 32,768 maps, and making them takes a sixth of a short run.
var actorSystem = sync.OnceValue(func() *actor.ActorSystem {
	s := &actor.ActorSystem{Config: actor.Configure(), EventStream: eventstream.NewEventStream(), Extensions: extensions.NewExtensions()}
	// Only that constructor can set the logger in the usual way.
	field := reflect.ValueOf(s).Elem().FieldByName("logger")
	reflect.NewAt(field.Type(), field.Addr().UnsafePointer()).Elem().Set(reflect.ValueOf(newLogger()))

	s.ProcessRegistry = &actor.ProcessRegistryValue{
		ActorSystem: s, Address: "nonhost", LocalPIDs: &actor.SliceMap{LocalPIDs: []cmap.ConcurrentMap{cmap.New()}},
	}
	s.Root = actor.NewRootContext(s, actor.EmptyMessageHeader)
	s.Guardians = actor.NewGuardians(s)
	s.DeadLetter = actor.NewDeadLetter(s)
	actor.SubscribeSupervision(s)
	s.Extensions.Register(actor.NewMetrics(s, nil))
	return s
})

func newLogger() *slog.Logger {
	logger := log.Logger.With().Str("from", "protoactor").Logger()
	// Its notes on starting and stopping are of interest only when debugging.
	if logger.GetLevel() != zerolog.DebugLevel {
		logger = logger.Level(zerolog.WarnLevel)
	}
	return slog.New(zerolog.NewSlogHandler(logger))
}
