package web

import (
	"context"
	"net/http"
	"sync"
)

var (
	errReplaced = &refusal{http.StatusConflict, "a newer request from the same page took this one's place"}
	errBusy     = &refusal{http.StatusServiceUnavailable, "too many runs are waiting; try again in a moment"}
	errTooLong  = &refusal{
		http.StatusGatewayTimeout,
		"the run passed the limit of one minute; download the scenario, and run it from the command line",
	}
)

// queue bounds the runs in progress and those waiting, and keeps one for each page.
type queue struct {
	// running holds a token for each run at work, and admitted for each at work or waiting.
	running, admitted chan struct{}
	// mutex guards latest, which cancels each page's newest run.
	mutex  sync.Mutex
	latest map[string]*context.CancelCauseFunc
}

func newQueue(running, waiting int) *queue {
	return &queue{
		running:  make(chan struct{}, running),
		admitted: make(chan struct{}, running+waiting),
		latest:   map[string]*context.CancelCauseFunc{},
	}
}

// do waits its turn, and works unless a later call for the same page comes first.
func (q *queue) do(ctx context.Context, page string, work func(context.Context) error) error {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	if page != "" {
		q.replace(page, &cancel)
		defer q.forget(page, &cancel)
	}
	select {
	case q.admitted <- struct{}{}:
		defer func() { <-q.admitted }()
	default:
		return errBusy
	}
	select {
	case q.running <- struct{}{}:
		defer func() { <-q.running }()
	case <-ctx.Done():
		return context.Cause(ctx)
	}
	err := work(ctx)
	if err != nil && ctx.Err() != nil {
		return context.Cause(ctx)
	}
	return err
}

func (q *queue) replace(page string, cancel *context.CancelCauseFunc) {
	q.mutex.Lock()
	defer q.mutex.Unlock()
	if earlier := q.latest[page]; earlier != nil {
		(*earlier)(errReplaced)
	}
	q.latest[page] = cancel
}

func (q *queue) forget(page string, cancel *context.CancelCauseFunc) {
	q.mutex.Lock()
	defer q.mutex.Unlock()
	if q.latest[page] == cancel {
		delete(q.latest, page)
	}
}
