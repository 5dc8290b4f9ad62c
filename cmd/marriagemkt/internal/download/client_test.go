package download

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/marriagemkt/marriagemkt/cmd/marriagemkt/internal/download/standin"
	"github.com/marriagemkt/marriagemkt/internal/realdata"
	"github.com/marriagemkt/marriagemkt/internal/testkit"
)

// clientOf returns a client of a stand-in, and the waits that it skips.
func clientOf(t *testing.T, place string, handler http.Handler) (*client, *[]time.Duration) {
	c := testkit.Must(newClient(Request{Country: place, Server: standin.Start(t, handler), Progress: func(string) {}}))
	var waits []time.Duration
	c.wait = func(_ context.Context, d time.Duration) error {
		waits = append(waits, d)
		return nil
	}
	return c, &waits
}

func replying(status int, body string) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) {
		w.WriteHeader(status)
		_, _ = fmt.Fprint(w, body)
	}
}

func wantWords(t *testing.T, text string, words ...string) {
	t.Helper()
	for _, w := range words {
		if !strings.Contains(text, w) {
			t.Errorf("%q is not in: %s", w, text)
		}
	}
}

const (
	queuedReply = `{"warning":{"status":413,"label":"ASYNCHRONOUS_RESPONSE. Wait."}}`
	tooBigReply = `{"error":[{"status":413,"id":413,"label":"EXTRACTION_TOO_BIG: no"}]}`
	smallCube   = `{"id":["indic_de","geo","time"],"size":[1,1,2],"value":{"1":7},"dimension":{` +
		`"indic_de":{"category":{"index":{"DIV":0}}},"geo":{"category":{"index":["MT"]}},` +
		`"time":{"category":{"index":{"2020":1,"2019":0}}}}}`
)

func TestEachReplyHasItsMessage(t *testing.T) {
	changed := func(from, to string) string { return strings.Replace(smallCube, from, to, 1) }
	for _, c := range []struct {
		status     int
		body, want string
	}{
		{200, changed("[1,1,2]", "[1,0,2]"), "does not know this country"},
		{200, changed("[1,1,2]", "[0,1,2]"), "does not know the code DIV"},
		{200, changed(`{"1":7}`, "{}"), "no data"},
		{200, changed(`{"1":7}`, "[null,null]"), "no data"},
		{200, changed("MT", "CY"), "no data"},
		{400, `{"error":{"status":"400","id":"100","label":"x"}}`, "no data"},
		{404, "<html>", "no such table"},
		{400, `{"error":[{"status":400,"id":150,"label":"a\u001b[2Jb"}]}`, `asked for (status 400, "a [2Jb")`},
		{413, tooBigReply, "too big"},
		{413, `{"error":{"status":413,"label":"ASYNCHRONOUS_RESPONSE"}}`, "still queued"},
		{200, queuedReply, "still queued"},
		{200, `{"warning":{"status":"413"}}`, "still queued"},
		{503, "", "busy or out of order (status 503)"},
		{403, `{"error":"no"}`, `refused (status 403, "no")`},
		{200, "<html>", "not JSON-stat"},
		{200, smallCube[:90], "cut short"},
		{200, changed(`"1":7`, `"2":7`), "outside the 2 positions"},
		{200, changed(`"1":7`, `"1":-7`), "is -7, in 2020"},
		{200, changed(`"1":7`, `"1":"many"`), "wrong kind"},
		{200, changed(`"2019":0`, `"2019":1`), "codes once each"},
		{200, changed("2020", "2020-Q1"), "not a year"},
		{200, strings.ReplaceAll(smallCube, "indic_de", "other"), `lacks the dimension "indic_de"`},
	} {
		client, _ := clientOf(t, "MT", replying(c.status, c.body))
		_, err := client.fetch(t.Context(), divorces)
		wantWords(t, fmt.Sprint(err), c.want)
	}
}

func TestRecordedReplies(t *testing.T) {
	fetch := func(place, file string, status int) (*published, error) {
		body := testkit.Must(os.ReadFile(realdata.Path(t, "eurostat/"+file)))
		c, _ := clientOf(t, place, replying(status, string(body)))
		return c.fetch(t.Context(), divorces)
	}
	greece := testkit.Must(fetch("Greece", "demo-ndivind-el-cy.json", 200))
	want := []cell{{year: 2023, value: 15114}, {year: 2024, value: 15532}}
	if !slices.Equal(greece.cells, want) || greece.updated != "2026-04-09" {
		t.Errorf("got %v, updated %s", greece.cells, greece.updated)
	}
	for _, c := range []struct {
		file   string
		status int
		want   error
	}{
		{"demo-ndivind-el-cy.json", 200, errNoData},
		{"empty.json", 200, errUnknownCountry},
		{"error-not-found.json", 404, errUnknownTable},
		{"error-too-big.json", 413, errTooBig},
	} {
		if _, err := fetch("Cyprus", c.file, c.status); !errors.Is(err, c.want) {
			t.Errorf("%s: got %v, want %v", c.file, err, c.want)
		}
	}
}

func TestQueuedIsRepeatedAndTooBigIsNot(t *testing.T) {
	replies := []string{queuedReply, queuedReply, tooBigReply, tooBigReply, smallCube}
	asked := make(chan string, len(replies))
	c, waits := clientOf(t, "MT", http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		reply := replies[len(asked)]
		asked <- r.URL.Query().Get("sinceTimePeriod")
		_, _ = fmt.Fprint(w, reply)
	}))
	c.lastYear = 2020
	got := testkit.Must(c.fetch(t.Context(), divorces))
	for _, want := range []string{"", "", "", "1980", "1995"} {
		if since := <-asked; since != want {
			t.Errorf("asked since %q, want %q", since, want)
		}
	}
	if !slices.Equal(*waits, []time.Duration{3 * time.Second, 6 * time.Second}) || got.cells[0].value != 7 {
		t.Errorf("waited %v, and got %v", *waits, got.cells)
	}
}

func TestLimits(t *testing.T) {
	failure := func(c *client) string {
		_, err := c.fetch(t.Context(), divorces)
		return fmt.Sprint(err)
	}
	long, _ := clientOf(t, "MT", replying(200, smallCube))
	long.sizeLimit = 10
	wantWords(t, failure(long), "over the limit")

	silent, _ := clientOf(t, "MT", http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		<-r.Context().Done()
	}))
	silent.timeLimit = time.Millisecond
	wantWords(t, failure(silent), "no whole reply")

	elsewhere := standin.Start(t, replying(200, smallCube))
	moved, _ := clientOf(t, "MT", http.RedirectHandler(elsewhere, http.StatusFound))
	wantWords(t, failure(moved), "elsewhere")
}

func TestFindCountry(t *testing.T) {
	for text, want := range map[string]string{
		"at": "AT", "GR": "EL", " the  netherlands": "NL", "türkiye": "TR", "Czech Republic": "CZ", "de_tot": "DE_TOT",
	} {
		if got, err := findCountry(text); err != nil || got.code != want {
			t.Errorf("%q: got %v, %v", text, got, err)
		}
	}
	_, err := findCountry("Germny")
	wantWords(t, fmt.Sprint(err), "Germany")
}
