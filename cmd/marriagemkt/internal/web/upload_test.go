package web

import (
	"bytes"
	"mime/multipart"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/marriagemkt/marriagemkt/internal/testkit"
)

func TestUploadsAreGuarded(t *testing.T) {
	s := serverOf(t, short)
	for _, c := range []struct {
		route, part, name, origin string
		size, status              int
		want                      string
	}{
		{inspectRoute, "population", `..\..\etc/passwd`, "", 10, http.StatusOK, `"passwd: `},
		{inspectRoute, "population", "..", "", 10, http.StatusOK, `"table: `},
		{inspectRoute, "population", "a.csv", "", maxUploadBytes + 2*maxRequestBytes, http.StatusRequestEntityTooLarge, "32 MiB"},
		{inspectRoute, "scenario", "a.toml", "", 10, http.StatusBadRequest, "a part is not"},
		{inspectRoute, "population", "a.csv", "http://other.example", 10, http.StatusForbidden, "other sites"},
		{calibrateRoute, "population", "a.csv", "", 10, http.StatusUnprocessableEntity, "mortality is missing"},
	} {
		var body bytes.Buffer
		form := multipart.NewWriter(&body)
		testkit.Must(testkit.Must(form.CreateFormFile(c.part, c.name)).Write(bytes.Repeat([]byte("x"), c.size)))
		testkit.NoError(t, form.Close())
		r := httptest.NewRequestWithContext(t.Context(), http.MethodPost, "http://localhost"+c.route, &body)
		r.Header.Set("Content-Type", form.FormDataContentType())
		if c.origin != "" {
			r.Header.Set("Origin", c.origin)
		}
		w := httptest.NewRecorder()
		s.ServeHTTP(w, r)
		if w.Code != c.status || !strings.Contains(w.Body.String(), c.want) {
			t.Errorf("%s %s gave %d %.300s", c.route, c.name, w.Code, w.Body)
		}
	}
}

func TestABacktestStartsAboutTenYearsBack(t *testing.T) {
	for want, counts := range map[int][]int{2001: {1981, 1991, 2001, 2011}, 2006: {2005, 2006, 2007, 2011}, 0: {2001, 2011}} {
		if got, err := backtestYear(counts, 2011); got != want || (err != nil) != (want == 0) {
			t.Errorf("%v gave %d, %v", counts, got, err)
		}
	}
}
