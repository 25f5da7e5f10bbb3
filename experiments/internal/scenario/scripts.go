package scenario

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/driftsim/driftsim/experiments/internal/script"
	"github.com/driftsim/driftsim/protocol"
)

const scriptKey = "protocol.script"

// scripts loads each script once, and again when one of its files has changed.
type scripts struct {
	lock    sync.Mutex
	byPath  map[string]loadedScript
	connect func(path string) script.Connect // nil for a child process
}

type loadedScript struct {
	script *script.Script
	stamp  string
}

// stampOf changes when a script's files do.
func stampOf(s *script.Script) (stamp string) {
	for _, path := range append([]string{s.Path}, s.Imports...) {
		if info, err := os.Stat(path); err == nil {
			stamp += fmt.Sprintln(info.Size(), info.ModTime().UnixNano())
		}
	}
	return stamp
}

func (c *scripts) load(path string) (*script.Script, error) {
	c.lock.Lock()
	defer c.lock.Unlock()
	if known, loaded := c.byPath[path]; loaded && known.stamp == stampOf(known.script) {
		return known.script, nil
	}
	connect := script.File
	if c.connect != nil {
		connect = c.connect
	}
	s, err := script.Load(context.Background(), path, connect(path))
	if err != nil {
		return nil, err
	}
	if c.byPath == nil {
		c.byPath = map[string]loadedScript{}
	}
	c.byPath[path] = loadedScript{s, stampOf(s)}
	return s, nil
}

// ConnectScripts replaces the child process in which a script file runs, for a browser, which can start none.
func (r *Resolver) ConnectScripts(connect func(path string) script.Connect) {
	r.scripts.connect = connect
}

// SupplyScript gives every scenario of the resolver the protocols of a script that is no file, in place of
// those of an earlier one. The first is then the default. It must not be called while a scenario is resolved.
func (r *Resolver) SupplyScript(s *script.Script) { r.suppliedScript = s }

// registryFor adds the protocols of the scenario's script, if it has one, to the program's.
func (r *Resolver) registryFor(settings Settings) (*registry, error) {
	setting, given := settings.Last(scriptKey)
	path := strings.TrimSpace(fmt.Sprint(setting.Value))
	// A Go protocol of the user's may have a key of that name.
	if !given || path == "" || find((&registry{protocols: r.protocols[:r.own]}).protocolKeys(), scriptKey) != nil {
		return r.with(r.suppliedScript), nil
	}
	if !filepath.IsAbs(path) {
		path = filepath.Join(setting.folder(), path)
	}
	s, err := r.scripts.load(path)
	if err != nil {
		return nil, setting.Errorf("%v", err)
	}
	return r.with(s), nil
}

// with puts a script's protocols before the others, so that they take the place of any of the same name.
func (r *registry) with(s *script.Script) *registry {
	if s == nil {
		return r
	}
	var scripted []protocol.Definition
	for _, p := range s.Protocols {
		scripted = append(scripted, p.Definition)
	}
	return &registry{protocols: slices.Concat(scripted, r.protocols), own: len(scripted) + r.own, script: s}
}

// ScriptImports lists the user's own modules that the script of the scenario's protocol imports.
func (s *Scenario) ScriptImports() []string {
	if s.Protocol.Script == nil {
		return nil
	}
	return s.Protocol.Script.Script.Imports
}
