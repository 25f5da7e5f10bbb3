package server

import (
	"context"
	"net"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/coder/websocket"
)

type echo struct{}

func (echo) Answer(_ context.Context, request []byte) []byte { return request }
func (echo) Close()                                          {}

func serve(t *testing.T) string {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	go func() { _ = Serve(t.Context(), listener, "127.0.0.1", func() Tab { return echo{} }) }()
	return listener.Addr().String()
}

func TestForeignHostsAndOriginsAreRefused(t *testing.T) {
	own := serve(t)
	port := own[strings.LastIndex(own, ":"):]
	for _, c := range []struct {
		path, host, origin string
		status             int
	}{
		{"/", own, "", http.StatusOK},
		{"/main.js", "localhost" + port, "http://localhost" + port, http.StatusOK},
		{"/", "[::1]:9000", "", http.StatusOK},
		{"/", "foreign.example" + port, "", http.StatusForbidden},
		{"/", "localhost.foreign.example", "", http.StatusForbidden},
		{"/", "192.0.2.1" + port, "", http.StatusForbidden},
		{"/live", "foreign.example" + port, "http://foreign.example" + port, http.StatusForbidden},
		{"/live", own, "http://foreign.example", http.StatusForbidden},
		{"/live", own, "http://127.0.0.1:1", http.StatusForbidden},
		{"/live", own, "null", http.StatusForbidden},
		{"/page.go", own, "", http.StatusNotFound},
		{"/../lessons/walk.toml", own, "", http.StatusNotFound},
	} {
		// Only the headers are foreign: every request goes to the test's own server.
		r, err := http.NewRequestWithContext(t.Context(), http.MethodGet, "http://"+own+c.path, nil)
		if err != nil {
			t.Fatal(err)
		}
		if r.Host = c.host; c.origin != "" {
			r.Header.Set("Origin", c.origin)
		}
		response, err := http.DefaultClient.Do(r)
		if err != nil {
			t.Fatal(err)
		}
		response.Body.Close()
		if response.StatusCode != c.status {
			t.Errorf("%+v: status %d", c, response.StatusCode)
		}
	}
}

func TestAPublicServerAnswersToAddressesAndItsOwnName(t *testing.T) {
	s := &server{public: true, ownName: "lectern.example",
		page: http.HandlerFunc(func(http.ResponseWriter, *http.Request) {})}
	for host, want := range map[string]int{"192.0.2.1:8642": http.StatusOK, "Lectern.example:8642": http.StatusOK,
		"foreign.example:8642": http.StatusForbidden} {
		response := httptest.NewRecorder()
		if s.ServeHTTP(response, httptest.NewRequest(http.MethodGet, "http://"+host+"/", nil)); response.Code != want {
			t.Errorf("%s: status %d, want %d", host, response.Code, want)
		}
	}
}

func TestTabsAndRequestsAreLimited(t *testing.T) {
	host := serve(t)
	for tab := range maxTabs + 1 {
		socket, _, err := websocket.Dial(t.Context(), "ws://"+host+"/live", nil) //nolint:bodyclose // the socket owns it
		if err != nil {
			t.Fatal(err)
		}
		t.Cleanup(func() { _ = socket.CloseNow() })
		if tab == maxTabs {
			if _, _, err := socket.Read(t.Context()); websocket.CloseStatus(err) != websocket.StatusTryAgainLater {
				t.Errorf("one tab too many gets %v", err)
			}
			return
		}
		for _, length := range []int{maxRequestSize + 9000, 5}[min(tab, 1):] {
			socket.SetReadLimit(-1)
			_ = socket.Write(t.Context(), websocket.MessageText, make([]byte, length))
			if _, answer, err := socket.Read(t.Context()); len(answer) != min(length, maxRequestSize) {
				t.Fatalf("the tab got %d of %d bytes: %v", len(answer), length, err)
			}
		}
	}
}
