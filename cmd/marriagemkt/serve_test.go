package main

import (
	"bufio"
	"context"
	"io"
	"net"
	"strings"
	"testing"

	"github.com/marriagemkt/marriagemkt/internal/testkit"
)

// serving runs the serve command on a free port until the test ends, and returns its address.
func serving(t *testing.T, args ...string) string {
	t.Helper()
	ctx, interrupt := context.WithCancel(t.Context())
	reader, stdout := io.Pipe()
	var stderr strings.Builder
	code := make(chan int, 1)
	go func() {
		code <- execute(ctx, append([]string{"serve", "--addr", "127.0.0.1:0"}, args...), stdout, &stderr)
		_ = stdout.Close()
	}()
	t.Cleanup(func() {
		if interrupt(); <-code != 0 || stderr.Len() > 0 {
			t.Errorf("serve did not stop cleanly: %s", &stderr)
		}
	})
	line, err := bufio.NewReader(reader).ReadString('\n')
	testkit.NoError(t, err)
	return strings.Fields(line)[1]
}

func TestServeWarnsOffLoopback(t *testing.T) {
	if got := serveCommand().Flag("addr").DefValue; got != "127.0.0.1:8080" {
		t.Errorf("the default is %s", got)
	}
	for _, c := range []struct {
		ip, opens string
		warns     bool
	}{{"127.0.0.1", "127.0.0.1:80", false}, {"::1", "[::1]:80", false}, {"0.0.0.0", "127.0.0.1:80", true}, {"::", "127.0.0.1:80", true}, {"192.0.2.1", "192.0.2.1:80", true}} {
		if opens, warning := advertise(&net.TCPAddr{IP: net.ParseIP(c.ip), Port: 80}); opens.String() != c.opens || (warning != "") != c.warns {
			t.Errorf("%+v: got %s and %q", c, opens, warning)
		}
	}
}

func TestServeExplainsABadAddress(t *testing.T) {
	taken := strings.Trim(strings.TrimPrefix(serving(t, "austria-1979"), "http:"), "/")
	for addr, want := range map[string]int{taken: exitFailure, "8080": exitBadInput} {
		var stderr strings.Builder
		if code := execute(t.Context(), []string{"serve", "austria-1979", "--addr", addr}, io.Discard, &stderr); code != want || !strings.Contains(stderr.String(), "--addr") {
			t.Errorf("%s: exit %d, %s", addr, code, &stderr)
		}
	}
}
