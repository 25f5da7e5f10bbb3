// Package server serves the live page, and connects each browser tab to a run of its own.
package server

import (
	"context"
	"errors"
	"io"
	"net"
	"net/http"
	"net/netip"
	"net/url"
	"strings"
	"sync"
	"time"

	"github.com/coder/websocket"

	"github.com/driftsim/driftsim/experiments/internal/viewer/page"
)

const (
	maxTabs        = 32
	maxRequestSize = 256 << 10
	// timeout is how long a tab may take to accept one answer.
	timeout = 30 * time.Second
)

// Tab answers the requests of one browser tab, one at a time. It is what viewer.Tab does.
type Tab interface {
	Answer(ctx context.Context, request []byte) []byte
	Close()
}

type server struct {
	newTab func() Tab
	// ownName is the host that the user asked to listen on, and public whether others can reach it.
	ownName string
	public  bool
	page    http.Handler
	slots   chan struct{} // holds one value for each open tab
	tabs    sync.WaitGroup
}

// Serve answers browsers until the context is done. Besides by address and as localhost, they may
// call the server by the given name.
func Serve(ctx context.Context, listener net.Listener, name string, newTab func() Tab) error {
	s := &server{
		newTab: newTab, ownName: name, public: IsPublic(listener),
		page: http.FileServerFS(page.Files), slots: make(chan struct{}, maxTabs),
	}
	web := &http.Server{
		Handler: s, ReadHeaderTimeout: timeout, IdleTimeout: timeout, WriteTimeout: timeout,
		BaseContext: func(net.Listener) context.Context { return ctx },
	}
	defer context.AfterFunc(ctx, func() { _ = web.Close() })()
	if err := web.Serve(listener); !errors.Is(err, http.ErrServerClosed) {
		return err
	}
	s.tabs.Wait()
	return nil
}

// IsPublic tells whether other machines may reach a listener.
func IsPublic(listener net.Listener) bool {
	address, ok := listener.Addr().(*net.TCPAddr)
	return !ok || !address.IP.IsLoopback()
}

func (s *server) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	header := w.Header()
	header.Set("Content-Security-Policy",
		"default-src 'self'; img-src 'self' data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'")
	header.Set("X-Content-Type-Options", "nosniff")
	header.Set("Cache-Control", "no-store")
	switch origin := r.Header.Get("Origin"); {
	case !s.answersTo(r.Host):
		http.Error(w, "unknown host: open the address that driftsim printed", http.StatusForbidden)
	case origin != "" && !strings.EqualFold(origin, "http://"+r.Host):
		http.Error(w, "other sites may not use this server", http.StatusForbidden)
	case r.Method != http.MethodGet && r.Method != http.MethodHead:
		http.Error(w, "only GET is allowed", http.StatusMethodNotAllowed)
	case r.URL.Path == "/live":
		s.serveTab(w, r)
	default:
		s.page.ServeHTTP(w, r)
	}
}

// answersTo refuses names that another site could point at this machine. Any port will do, so that
// an SSH tunnel works.
func (s *server) answersTo(host string) bool {
	name := (&url.URL{Host: host}).Hostname()
	if address, err := netip.ParseAddr(name); err == nil {
		return address.IsLoopback() || s.public
	}
	return strings.EqualFold(name, "localhost") || name != "" && strings.EqualFold(name, s.ownName)
}

func (s *server) serveTab(w http.ResponseWriter, r *http.Request) {
	s.tabs.Add(1)
	defer s.tabs.Done()
	socket, err := websocket.Accept(w, r, nil)
	if err != nil {
		return
	}
	defer socket.CloseNow() //nolint:errcheck // the tab is gone either way
	select {
	case s.slots <- struct{}{}:
		defer func() { <-s.slots }()
	default:
		_ = socket.Close(websocket.StatusTryAgainLater, "Too many tabs are open. Close one, and reload.")
		return
	}
	socket.SetReadLimit(-1) // receive keeps the limit without closing the connection

	// Reading goes on during the work, so that closing the tab stops it.
	ctx, cancel := context.WithCancel(r.Context())
	defer cancel()
	requests := make(chan []byte)
	go func() {
		defer close(requests)
		defer cancel()
		for {
			next, err := receive(ctx, socket)
			if err != nil {
				return
			}
			select {
			case requests <- next:
			case <-ctx.Done():
				return
			}
		}
	}()

	tab := s.newTab()
	defer tab.Close()
	for next := range requests {
		if send(ctx, socket, tab.Answer(ctx, next)) != nil {
			return
		}
	}
}

// receive reads one request, and discards what is beyond maxRequestSize.
func receive(ctx context.Context, socket *websocket.Conn) ([]byte, error) {
	_, message, err := socket.Reader(ctx)
	if err != nil {
		return nil, err
	}
	text, err := io.ReadAll(io.LimitReader(message, maxRequestSize))
	if err == nil && len(text) == maxRequestSize {
		_, err = io.Copy(io.Discard, message)
	}
	return text, err
}

func send(ctx context.Context, socket *websocket.Conn, answer []byte) error {
	ctx, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	return socket.Write(ctx, websocket.MessageText, answer)
}
