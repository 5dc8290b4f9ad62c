package web

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
)

// reply is a whole answer, made before any of it is sent.
type reply struct {
	contentType string
	// file, if not empty, is the name to save it under.
	file string
	body []byte
}

const zipType = "application/zip"

func jsonReply[T any](value T) (reply, error) {
	body, err := json.Marshal(value)
	return reply{contentType: "application/json", body: body}, err
}

// endpoint turns a reply or an error into a response.
type endpoint func(*http.Request) (reply, error)

func (e endpoint) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	answer, err := e(r)
	if err != nil {
		refuse(w, err)
		return
	}
	answer.send(w, http.StatusOK)
}

func (r reply) send(w http.ResponseWriter, status int) {
	if r.contentType != zipType {
		r.contentType += "; charset=utf-8"
	}
	w.Header().Set("Content-Type", r.contentType)
	if r.file != "" {
		w.Header().Set("Content-Disposition", fmt.Sprintf("attachment; filename=%q", r.file))
	}
	w.WriteHeader(status)
	_, _ = w.Write(r.body) // the browser may have gone
}

// refusal is an error with a status of its own.
type refusal struct {
	status  int
	message string
}

func (r *refusal) Error() string { return r.message }

// problem is one error, with the setting that it is about if there is one.
type problem struct {
	Key     string `json:"key"`
	Message string `json:"message"`
}

type problems struct {
	Errors []problem `json:"errors"`
}

func refuse(w http.ResponseWriter, err error) {
	status := http.StatusInternalServerError
	if r, ok := errors.AsType[*refusal](err); ok {
		status = r.status
	} else if errors.Is(err, demog.ErrInput) {
		status = http.StatusUnprocessableEntity
	} else if errors.Is(err, context.Canceled) {
		status = http.StatusServiceUnavailable
		err = errors.New("the server is stopping") // or the caller has gone
	}
	var all problems
	for _, one := range input.Split(err) {
		if e, ok := errors.AsType[*input.Error](one); ok && e.Key != "" {
			all.Errors = append(all.Errors, problem{e.Key, e.Message})
		} else {
			all.Errors = append(all.Errors, problem{Message: one.Error()})
		}
	}
	answer, _ := jsonReply(all) // text always encodes
	answer.send(w, status)
}
