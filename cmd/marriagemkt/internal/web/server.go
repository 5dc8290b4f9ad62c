// Package web is the page of the serve command, and its JSON interface.
package web

import (
	"context"
	"embed"
	"errors"
	"io"
	"net"
	"net/http"
	"runtime"
	"time"

	"github.com/marriagemkt/marriagemkt/internal/report"
	"github.com/marriagemkt/marriagemkt/scenarios"
)

//go:embed static
var static embed.FS

// Config is what a server offers.
type Config struct {
	// First is the scenario that the page opens with. The built-ins are offered too.
	First *scenarios.Study
	// Host is the name that the server listens on, which requests may then use.
	Host    string
	Version string
}

// Server answers the page's requests. It reads no file that its scenarios do not name, and writes none.
type Server struct {
	Config
	bases   []*base
	queue   *queue
	timeout time.Duration
	handler http.Handler
}

const (
	maxRequestBytes = 64 << 10
	maxWaiting      = 16
	maxRunTime      = time.Minute
)

// New returns a server.
func New(config Config) *Server {
	s := &Server{Config: config, bases: basesFor(config.First), queue: newQueue(runtime.GOMAXPROCS(0), maxWaiting), timeout: maxRunTime}
	mux := http.NewServeMux()
	for route, name := range map[string]string{"/{$}": "index.html", "/app.js": "app.js", "/fields.js": "fields.js", "/app.css": "app.css"} {
		mux.HandleFunc("GET "+route, func(w http.ResponseWriter, r *http.Request) { http.ServeFileFS(w, r, static, "static/"+name) })
	}
	mux.HandleFunc("GET /page.css", func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", "text/css; charset=utf-8")
		_, _ = io.WriteString(w, report.Style) // the browser may have gone
	})
	mux.Handle("GET /api/scenarios", endpoint(s.list))
	mux.Handle("GET /api/scenarios/{id}", endpoint(s.describe))
	mux.Handle("POST /api/run", s.withStudy(s.run))
	mux.Handle("POST /api/toml", s.withStudy(s.toml))
	mux.Handle("POST /api/report", s.withStudy(s.report))
	s.handler = s.guard(mux)
	return s
}

func (s *Server) ServeHTTP(w http.ResponseWriter, r *http.Request) { s.handler.ServeHTTP(w, r) }

// Serve answers requests until the context ends, which also stops any run.
func (s *Server) Serve(ctx context.Context, listener net.Listener) error {
	server := &http.Server{
		Handler: s, BaseContext: func(net.Listener) context.Context { return ctx }, MaxHeaderBytes: maxRequestBytes,
		ReadHeaderTimeout: 10 * time.Second, ReadTimeout: 2 * maxRunTime, WriteTimeout: 2 * maxRunTime, IdleTimeout: time.Minute,
	}
	failed := make(chan error, 1)
	go func() { failed <- server.Serve(listener) }()
	select {
	case err := <-failed:
		return err
	case <-ctx.Done():
	}
	grace, cancel := context.WithTimeout(context.WithoutCancel(ctx), 500*time.Millisecond)
	defer cancel()
	// A browser keeps spare connections open, and they need not be waited for.
	if err := server.Shutdown(grace); !errors.Is(err, context.DeadlineExceeded) {
		return err
	}
	return server.Close()
}
