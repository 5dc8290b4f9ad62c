package web

import (
	"context"
	"net"
	"net/http"
	"strings"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/marriagemkt/marriagemkt/internal/testkit"
)

// endless is a run that goes on until it is stopped.
func endless(started chan<- string) func(context.Context, job) (reply, error) {
	return func(ctx context.Context, j job) (reply, error) {
		started <- j.Page
		<-ctx.Done()
		return reply{}, ctx.Err()
	}
}

func TestRunsAreBounded(t *testing.T) {
	s := serverOf(t, short)
	synctest.Test(t, func(t *testing.T) {
		s.queue = newQueue(2, 2)
		started := make(chan string, 9)
		ask := func(page string) *atomic.Int64 {
			status := new(atomic.Int64)
			go func() {
				status.Store(int64(answer(s.withStudy(endless(started)), asking(t.Context(), "/", `{"scenario":"own","page":"`+page+`"}`)).Code))
			}()
			synctest.Wait()
			return status
		}
		older, other := ask("a"), ask("b")
		newer := ask("a")
		if older.Load() != http.StatusConflict || other.Load() != 0 || newer.Load() != 0 || len(started) != 3 {
			t.Fatalf("a newer run should replace only its own page's: %d, %d, %d", older.Load(), other.Load(), newer.Load())
		}
		waiting, _, refused := ask(""), ask(""), ask("")
		if waiting.Load() != 0 || refused.Load() != http.StatusServiceUnavailable || len(started) != 3 {
			t.Fatalf("two should run, two wait and the next be refused: %d, %d, %d started", waiting.Load(), refused.Load(), len(started))
		}
		time.Sleep(maxRunTime) // the clock here is not real
		synctest.Wait()
		if other.Load() != http.StatusGatewayTimeout || waiting.Load() != http.StatusGatewayTimeout || len(s.queue.latest)+len(s.queue.admitted) != 0 {
			t.Errorf("after the limit: %d, %d, and %d pages are remembered", other.Load(), waiting.Load(), len(s.queue.latest))
		}
	})
}

func TestARealRunHeedsTheLimit(t *testing.T) {
	s := serverOf(t, short)
	s.timeout = time.Millisecond
	if w := answer(s, asking(t.Context(), "/api/report", `{"scenario":"own","draws":1000,"set":{"projection.end":2479}}`)); w.Code != http.StatusGatewayTimeout {
		t.Errorf("got %d %.200s", w.Code, w.Body)
	}
}

func TestShutdownStopsRunsAndFreesThePort(t *testing.T) {
	s, started := serverOf(t, short), make(chan string)
	s.handler = s.withStudy(endless(started))
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	testkit.NoError(t, err)
	ctx, stop := context.WithCancel(t.Context())
	served := make(chan error)
	go func() { served <- s.Serve(ctx, listener) }()
	go func() {
		<-started
		stop()
	}()
	response, err := http.Post("http://"+listener.Addr().String(), "application/json", strings.NewReader(`{"scenario":"own"}`))
	testkit.NoError(t, err)
	testkit.NoError(t, response.Body.Close())
	testkit.NoError(t, <-served)
	if _, err := listener.Accept(); err == nil || response.StatusCode != http.StatusServiceUnavailable {
		t.Errorf("the run got %d, and the listener %v", response.StatusCode, err)
	}
}
