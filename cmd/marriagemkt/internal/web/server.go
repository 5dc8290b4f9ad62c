// Package web is the page of the serve command, and its JSON interface.
package web

import (
	"context"
	"embed"
	"errors"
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
	Host string
	// Version is the program's, for reports.
	Version string
}

// Server answers the page's requests. It reads no file that its scenarios do not name, and writes none.
type Server struct {
	Config
	bases      []*base
	calibrated recentBases
	queue      *queue
	// timeout bounds a request's wait and its run together.
	timeout time.Duration
	handler http.Handler
}

const (
	// maxRequestBytes is far more than the page sends. The refusal quotes it.
	maxRequestBytes = 64 << 10
	// maxWaiting is the runs that may queue behind those at work.
	maxWaiting = 16
	// maxRunTime is quoted by errTooLong.
	maxRunTime = time.Minute
	// These drop connections that say nothing.
	maxHeaderTime = 10 * time.Second
	maxIdleTime   = time.Minute
	// shutdownGrace lets cancelled runs send their refusals.
	shutdownGrace = 500 * time.Millisecond
)

// staticFiles gives the file behind each fixed route.
var staticFiles = map[string]string{
	"/{$}":       "static/index.html",
	"/app.js":    "static/app.js",
	"/fields.js": "static/fields.js",
	"/server.js": "static/server.js",
	"/tables.js": "static/tables.js",
	"/app.css":   "static/app.css",
}

// These routes take tables, and so larger requests.
const (
	inspectRoute   = "/api/inspect"
	calibrateRoute = "/api/calibrate"
	backtestRoute  = "/api/backtest"
)

func fixed(contentType, text string) endpoint {
	return func(*http.Request) (reply, error) { return reply{contentType: contentType, body: []byte(text)}, nil }
}

// New returns a server.
func New(config Config) *Server {
	s := &Server{
		Config:  config,
		bases:   basesFor(config.First),
		queue:   newQueue(runtime.GOMAXPROCS(0), maxWaiting),
		timeout: maxRunTime,
	}
	mux := http.NewServeMux()
	for route, file := range staticFiles {
		mux.HandleFunc("GET "+route, func(w http.ResponseWriter, r *http.Request) {
			http.ServeFileFS(w, r, static, file)
		})
	}
	mux.Handle("GET /page.css", fixed("text/css", report.Style))
	mux.Handle("GET /reader.js", fixed("text/javascript", report.Script))
	mux.Handle("GET /api/evidence", endpoint(listEvidence))
	mux.Handle("POST "+inspectRoute, s.withUpload(s.inspect))
	mux.Handle("POST "+calibrateRoute, s.withUpload(s.calibrate))
	mux.Handle("POST "+backtestRoute, s.withUpload(s.backtest))
	mux.Handle("POST /api/study", s.withStudy(s.archive))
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
		Handler:           s,
		BaseContext:       func(net.Listener) context.Context { return ctx },
		MaxHeaderBytes:    maxRequestBytes,
		ReadHeaderTimeout: maxHeaderTime,
		// A run that passes its limit must still be able to say so.
		ReadTimeout:  2 * maxRunTime,
		WriteTimeout: 2 * maxRunTime,
		IdleTimeout:  maxIdleTime,
	}
	failed := make(chan error, 1)
	go func() { failed <- server.Serve(listener) }()
	select {
	case err := <-failed:
		return err
	case <-ctx.Done():
	}
	grace, cancel := context.WithTimeout(context.WithoutCancel(ctx), shutdownGrace)
	defer cancel()
	// A browser keeps spare connections open, and they need not be waited for.
	if err := server.Shutdown(grace); !errors.Is(err, context.DeadlineExceeded) {
		return err
	}
	return server.Close()
}
