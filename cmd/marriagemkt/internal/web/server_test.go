package web

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/marriagemkt/marriagemkt/cmd/marriagemkt/internal/view"
	"github.com/marriagemkt/marriagemkt/internal/testkit"
	"github.com/marriagemkt/marriagemkt/scenarios"
)

func prepared(t testing.TB, name string) *scenarios.Study {
	t.Helper()
	scenario, err := scenarios.Load(name)
	testkit.NoError(t, err)
	study, err := scenario.Prepare(t.Context())
	testkit.NoError(t, err)
	return study
}

// short is quick to run.
const short = "extends = 'austria-1979'\nprojection.end = 1984\n"

func saved(t testing.TB, toml string) string {
	t.Helper()
	file := filepath.Join(t.TempDir(), "mine.toml")
	testkit.NoError(t, os.WriteFile(file, []byte(toml), 0o666))
	return file
}

func serverOf(t testing.TB, toml string) *Server {
	return New(Config{First: prepared(t, saved(t, toml)), Host: "127.0.0.1"})
}

// asking is a GET if it has no body. It never touches the network.
func asking(ctx context.Context, path, body string) *http.Request {
	r := httptest.NewRequestWithContext(ctx, map[bool]string{true: "GET", false: "POST"}[body == ""], "http://127.0.0.1:8080"+path, strings.NewReader(body))
	r.Header.Set("Content-Type", "application/json")
	return r
}

func answer(h http.Handler, r *http.Request) *httptest.ResponseRecorder {
	w := httptest.NewRecorder()
	h.ServeHTTP(w, r)
	return w
}

func fetch(t testing.TB, s *Server, path, body string) string {
	t.Helper()
	w := answer(s, asking(t.Context(), path, body))
	if w.Code != http.StatusOK {
		t.Fatalf("%s %s: %d %s", path, body, w.Code, w.Body)
	}
	return w.Body.String()
}

func decoded[T any](t testing.TB, text string) (value T) {
	t.Helper()
	testkit.NoError(t, json.Unmarshal([]byte(text), &value))
	return value
}

func encoded(t testing.TB, value any) string {
	text, err := json.Marshal(value)
	testkit.NoError(t, err)
	return string(text)
}

func TestHostAndOrigin(t *testing.T) {
	s := serverOf(t, short)
	for _, c := range []struct {
		listens, host, origin, site string
		want                        int
	}{
		{"127.0.0.1", "127.0.0.1:8080", "", "", 200},
		{"127.0.0.1", "localhost:8080", "http://localhost:8080", "same-origin", 200},
		{"::1", "[::1]:8080", "http://[::1]:8080", "", 200},
		{"127.0.0.1", "other.test:8080", "", "", 403},
		{"127.0.0.1", "localhost.other.test", "", "", 403},
		{"127.0.0.1", "192.0.2.1:8080", "", "", 403},
		{"127.0.0.1", "", "", "", 403},
		{"127.0.0.1", "127.0.0.1:8080", "http://other.test", "", 403},
		{"127.0.0.1", "127.0.0.1:8080", "http://127.0.0.1:9000", "same-site", 403},
		{"127.0.0.1", "127.0.0.1:8080", "null", "", 403},
		{"127.0.0.1", "127.0.0.1:8080", "", "cross-site", 403},
		{"", "192.0.2.1:8080", "", "", 200},
		{"", "other.test:8080", "http://other.test:8080", "", 403},
		{"office.test", "Office.test:8080", "", "", 200},
	} {
		for path, body := range map[string]string{"/api/scenarios": "", "/api/toml": `{"scenario":"own"}`} {
			r := asking(t.Context(), path, body)
			s.Host, r.Host = c.listens, c.host
			r.Header.Set("Origin", c.origin)
			r.Header.Set("Sec-Fetch-Site", c.site)
			if w := answer(s, r); w.Code != c.want || w.Header().Get("Access-Control-Allow-Origin") != "" || !strings.Contains(w.Header().Get("Content-Security-Policy"), "default-src 'none'") {
				t.Errorf("%s %+v: got %d %v", path, c, w.Code, w.Header())
			}
		}
	}
}

func TestBadRequests(t *testing.T) {
	s := serverOf(t, short)
	const good = `{"name":"a.b","lever":"births","from":1980,"multiply":1.1}`
	for _, c := range []struct {
		fields string
		status int
		key    string
	}{
		{`"sett":{}`, 400, ""},
		{`"year":1980}{"year":1981`, 400, ""},
		{`"page":"` + strings.Repeat("x", maxRequestBytes) + `"`, 413, ""},
		{`"year":-1`, 422, "year"},
		{`"draws":1`, 422, "draws"},
		{`"draws":1001`, 422, "draws"},
		{`"set":{"fertility.marriage_effect":2}`, 422, "fertility.marriage_effect"},
		{`"set":{"fertility.marriage_effect":null}`, 422, "fertility.marriage_effect"},
		{`"set":{"fertility.marriage_effect":"0,5"}`, 422, "fertility.marriage_effect"},
		{`"set":{"projection.end":2480}`, 422, "projection.end"},
		{`"set":{"projection.end":1990.5}`, 422, "projection.end"},
		{`"policies":[` + strings.Repeat(good+",", maxPolicies) + good + `]`, 422, "policies"},
		{`"policies":[null]`, 422, "policy.1.lever"},
		{`"policies":[{"lever":"births","from":1980,"multiply":{"1980":null}}]`, 422, "policy.1.multiply"},
		{`"policies":[` + good + `,{"name":"a.b","lever":"births","from":1980,"multiply":-1}]`, 422, "policy.2.multiply"},
		{`"policies":[{"name":"2","lever":"births","from":1999,"multiply":1},` + good + `]`, 422, "policy.1.from"},
	} {
		w := answer(s, asking(t.Context(), "/api/run", `{"scenario":"own",`+c.fields+`}`))
		if got := decoded[problems](t, w.Body.String()).Errors; w.Code != c.status || len(got) == 0 || got[0].Key != c.key || got[0].Message == "" {
			t.Errorf("%.100s: got %d %v, want %d at %q", c.fields, w.Code, got, c.status, c.key)
		}
	}
	form := asking(t.Context(), "/api/run", `{"scenario":"own"}`)
	form.Header.Set("Content-Type", "text/plain")
	if got, get := answer(s, form).Code, answer(s, asking(t.Context(), "/api/run", "")).Code; got != 415 || get != 405 {
		t.Errorf("a form gets %d, and a GET %d", got, get)
	}
}

func TestNoRequestNamesOrWritesAFile(t *testing.T) {
	s, other := serverOf(t, short), saved(t, short+"name = 'Private'")
	dir, path := filepath.Dir(other), encoded(t, other)
	t.Chdir(dir)
	t.Setenv("TMPDIR", dir)
	for _, c := range [][2]string{
		{"/mine.toml"}, {"/static/app.js"}, {"/api/scenarios/mine.toml"}, {"/api/scenarios/.%2Fmine.toml"},
		{"/api/run", `{"scenario":"mine.toml"}`}, {"/api/run", `{"scenario":` + path + `}`},
		{"/api/run", `{"scenario":"own","extends":` + path + `}`}, {"/api/report", `{"scenario":"own","out":"here"}`},
		{"/api/run", `{"scenario":"own","set":{"extends":` + path + `}}`},
		{"/api/run", `{"scenario":"own","set":{"fertility.reference":` + path + `}}`},
		{"/api/run", `{"scenario":"own","set":{"fertility.reference = 'mine.toml'\nprojection.end":1985}}`},
		{"/api/run", `{"scenario":"own","policies":[{"file":"mine.toml"}]}`},
		{"/api/run", `{"scenario":"own","policies":[{"multiply":{"1 = 1 }\n[fertility]\nreference = 'mine.toml' #":1}}]}`},
	} {
		if w := answer(s, asking(t.Context(), c[0], c[1])); w.Code/100 != 4 || strings.Contains(w.Body.String(), "Private") {
			t.Errorf("%s: got %d %.200s", c, w.Code, w.Body)
		}
	}
	// A name that looks like more TOML stays a name.
	name := "x\"\"\"\n[fertility]\nreference = 'mine.toml' # \\"
	body := `{"scenario":"own","policies":[{"name":` + encoded(t, name) + `,"lever":"births","from":1980,"multiply":1.1}]}`
	fetch(t, s, "/api/run", body)
	fetch(t, s, "/api/report", body)
	toml := fetch(t, s, "/api/toml", body)
	if files, err := os.ReadDir(dir); err != nil || len(files) != 1 {
		t.Errorf("the folder now holds %v (%v)", files, err)
	}
	if got := prepared(t, saved(t, toml)).Policies[0].Name; got != name {
		t.Errorf("the name became %q", got)
	}
}

// agrees checks that the downloaded scenario has the effect that the page shows.
func agrees(t *testing.T, s *Server, request map[string]any) view.Page {
	t.Helper()
	shown := decoded[view.Page](t, fetch(t, s, "/api/run", encoded(t, request)))
	result, err := prepared(t, saved(t, fetch(t, s, "/api/toml", encoded(t, request)))).Run(t.Context())
	testkit.NoError(t, err)
	if (result.Policy == nil) != (shown.Effect == nil) || (result.Policy != nil && *shown.Effect != view.PageEffect(scenarios.EffectOf(result.Baseline, result.Policy))) {
		t.Errorf("%v: the download differs from the page's %+v", request, shown.Effect)
	}
	return shown
}

func TestEveryBuiltinKeepsItsPolicies(t *testing.T) {
	s := serverOf(t, short)
	ids := decoded[struct{ Scenarios []string }](t, fetch(t, s, "/api/scenarios", "")).Scenarios
	if !slices.Equal(ids, append([]string{"own"}, scenarios.Builtins()...)) {
		t.Fatalf("got %v", ids)
	}
	for _, id := range ids {
		t.Run(id, func(t *testing.T) {
			t.Parallel()
			d := decoded[description](t, fetch(t, s, "/api/scenarios/"+id, ""))
			set := map[string]int{"projection.end": d.Start + 12}
			untouched := decoded[view.Page](t, fetch(t, s, "/api/run", encoded(t, map[string]any{"scenario": id, "set": set})))
			if resent := agrees(t, s, map[string]any{"scenario": id, "set": set, "policies": d.Policies}); !slices.Equal(resent.Finding, untouched.Finding) {
				t.Errorf("sending the policies back turns %q into %q", untouched.Finding, resent.Finding)
			}
		})
	}
}

func TestEverySliderRunsAtBothEnds(t *testing.T) {
	s := serverOf(t, short)
	d := decoded[description](t, fetch(t, s, "/api/scenarios/own", ""))
	for _, l := range d.Levers {
		t.Run(l.Name, func(t *testing.T) {
			t.Parallel()
			with := func(size float64) map[string]any {
				return map[string]any{"scenario": "own", "policies": []any{map[string]any{"lever": l.Name, "from": 1979, l.Size.Key: size}}}
			}
			low, high := agrees(t, s, with(l.Size.Min)), agrees(t, s, with(l.Size.Max))
			if l.Name != "sex_ratio" && math.Abs(low.Effect.Marriages-high.Effect.Marriages)+math.Abs(low.Effect.Births-high.Effect.Births) < 1 {
				t.Errorf("both ends give %+v", low.Effect)
			}
		})
	}
	for _, c := range d.Controls {
		for _, value := range []float64{c.Min, min(c.Max, 1990)} {
			if shown := agrees(t, s, map[string]any{"scenario": "own", "set": map[string]float64{c.Key: value}, "policies": []any{}, "year": 3000}); shown.Year != shown.End {
				t.Errorf("%s at %v shows %d, and ends in %d", c.Key, value, shown.Year, shown.End)
			}
		}
	}
}

func TestUnchangedPolicyKeepsItsDoubt(t *testing.T) {
	const effect = "fertility.marriage_effect = { uniform = [0, 1] }\n"
	inSection := short + "[uncertainty]\npolicy.'Grant on first marriage'.multiply = { uniform = [1, 1.2] }\n" + effect
	carried := short + "[[policy]]\nname = 'Own'\nlever = 'marriage'\nfrom = 1981\nmultiply = 1.1\n" +
		"uncertainty.multiply = { uniform = [1, 1.2] }\n[uncertainty]\n" + effect
	for _, c := range []struct {
		file, name string
		size       float64
		drawn      bool
	}{
		{inSection, "Grant on first marriage", 1.1, true},
		{inSection, "Grant on first marriage", 1.3, false},
		{carried, "Own", 1.1, true},
		{carried, "Renamed", 1.1, true},
		{carried, "Own", 1.3, false},
	} {
		body := fmt.Sprintf(`{"scenario":"own","draws":100,"set":{"projection.end":1982},"policies":[{"name":%q,"lever":"marriage","from":1981,"multiply":%v}]}`, c.name, c.size)
		page := fetch(t, serverOf(t, c.file), "/api/report", body)
		drawn := strings.Contains(page, "policy."+c.name+".multiply")
		warned := strings.Contains(page, "leave out all doubt")
		if drawn != c.drawn || warned == c.drawn {
			t.Errorf("%s at %v: drawn is %v and warned is %v", c.name, c.size, drawn, warned)
		}
	}
}

func TestPageNeedsNothingFromOutside(t *testing.T) {
	server := httptest.NewServer(serverOf(t, short))
	defer server.Close()
	for path, kind := range map[string]string{"/": "text/html", "/app.js": "text/javascript", "/fields.js": "text/javascript", "/app.css": "text/css", "/page.css": "text/css"} {
		response, err := server.Client().Get(server.URL + path)
		testkit.NoError(t, err)
		body, err := io.ReadAll(response.Body)
		testkit.NoError(t, err)
		if testkit.NoError(t, response.Body.Close()); !strings.HasPrefix(response.Header.Get("Content-Type"), kind) || len(body) == 0 || strings.Contains(string(body), "://") {
			t.Errorf("%s is %s of %d bytes", path, response.Header.Get("Content-Type"), len(body))
		}
	}
}
