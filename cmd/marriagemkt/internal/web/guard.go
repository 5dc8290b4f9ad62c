package web

import (
	"net"
	"net/http"
	"net/netip"
	"strings"
)

// The charts carry their colours in style attributes, and their maps as data.
const contentPolicy = "default-src 'none'; script-src 'self'; connect-src 'self'; style-src 'self' 'unsafe-inline'; " +
	"img-src data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"

var (
	errUnknownHost = &refusal{
		http.StatusForbidden, "this server does not go by that name; use its address, or give the name in --addr",
	}
	errOtherSite = &refusal{http.StatusForbidden, "requests from other sites are not taken"}
)

// guard keeps out other sites that the user's browser has open.
func (s *Server) guard(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Security-Policy", contentPolicy)
		w.Header().Set("X-Content-Type-Options", "nosniff")
		w.Header().Set("Cache-Control", "no-store")
		switch {
		case !s.knownHost(r.Host):
			refuse(w, errUnknownHost)
		case fromOtherSite(r):
			refuse(w, errOtherSite)
		default:
			r.Body = http.MaxBytesReader(w, r.Body, bodyLimit(r.URL.Path))
			next.ServeHTTP(w, r)
		}
	})
}

func bodyLimit(path string) int64 {
	if path == inspectRoute || path == calibrateRoute || path == backtestRoute {
		return maxUploadBytes + maxRequestBytes // the tables, and the form around them
	}
	return maxRequestBytes
}

// fromOtherSite says whether another site made the request. A link from one to the page itself is allowed.
func fromOtherSite(r *http.Request) bool {
	if origin := r.Header.Get("Origin"); origin != "" && origin != "http://"+r.Host {
		return true
	}
	return r.Header.Get("Sec-Fetch-Site") == "cross-site" && r.URL.Path != "/"
}

// knownHost refuses any name that another site could have pointed at this
// computer. An address in figures cannot be so pointed.
func (s *Server) knownHost(hostPort string) bool {
	host, _, err := net.SplitHostPort(hostPort)
	if err != nil {
		host = strings.Trim(hostPort, "[]")
	}
	if address, err := netip.ParseAddr(host); err == nil {
		return address.IsLoopback() || !s.loopbackOnly()
	}
	return strings.EqualFold(host, "localhost") || (host != "" && strings.EqualFold(host, s.Host))
}

func (s *Server) loopbackOnly() bool {
	address, err := netip.ParseAddr(s.Host)
	return strings.EqualFold(s.Host, "localhost") || (err == nil && address.IsLoopback())
}
