package download

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"time"

	"github.com/marriagemkt/marriagemkt/internal/input"
)

const (
	// replyTime and replyBytes are many times what one country's table needs.
	replyTime  = 2 * time.Minute
	replyBytes = 64 << 20
	// A queued request is repeated after firstWait, and then half as often, down to once in longestWait.
	firstWait   = 3 * time.Second
	longestWait = time.Minute
	queueTime   = 5 * time.Minute
	// mostRedirects stops a loop.
	mostRedirects = 5
)

// fewerYears are the spans to ask for in turn, while a table is too big. The first is all that calibrate reads.
var fewerYears = []int{40, 25, 15, 8, 4}

// client asks one server about one country.
type client struct {
	server  *url.URL
	country country
	// lastYear is where a span of fewerYears ends.
	lastYear int
	progress func(string)

	// Tests replace these.
	timeLimit time.Duration
	sizeLimit int64
	wait      func(context.Context, time.Duration) error
}

// published is a table as it came.
type published struct {
	*dataset
	body       []byte
	address    string
	downloaded time.Time
	// updated is the day of its last revision, or empty.
	updated string
	// since is the first year asked for, or 0 for all.
	since int
	cells []cell
}

func newClient(request Request) (*client, error) {
	place, err := findCountry(request.Country)
	if err != nil {
		return nil, err
	}
	server, err := url.Parse(request.Server)
	isWeb := err == nil && server.Host != "" && (server.Scheme == "https" || server.Scheme == "http")
	// The address goes into files that are passed on, so it may hold no secret.
	if !isWeb || server.User != nil || server.RawQuery != "" {
		return nil, input.Keyf("--server", "must be a web address with no password or query, such as %s", Eurostat)
	}
	c := &client{
		server:    server,
		country:   place,
		lastYear:  time.Now().Year(),
		progress:  request.Progress,
		timeLimit: replyTime,
		sizeLimit: replyBytes,
		wait:      sleep,
	}
	if request.Year == 0 {
		return c, nil
	}
	const eurostatBegins = 1960
	years := input.Range{Min: eurostatBegins, Max: float64(c.lastYear)}
	c.lastYear = request.Year
	return c, years.Check("--year", float64(request.Year))
}

func sleep(ctx context.Context, d time.Duration) error {
	select {
	case <-ctx.Done():
		return ctx.Err()
	case <-time.After(d):
		return nil
	}
}

// fetch gets all of a table's years, or as many as the server will send.
func (c *client) fetch(ctx context.Context, d *dataset) (*published, error) {
	got, err := c.fetchSince(ctx, d, 0)
	for _, years := range fewerYears {
		if !errors.Is(err, errTooBig) {
			break
		}
		since := c.lastYear - years
		c.progress(fmt.Sprintf("%s is too big to send; asking for the years from %d", d.code, since))
		got, err = c.fetchSince(ctx, d, since)
		if errors.Is(err, errNoData) {
			return nil, fmt.Errorf("the whole table is too big to send, and it has no data from %d; "+
				"try an earlier --year", since)
		}
	}
	return got, err
}

// fetchSince repeats a request for as long as it is queued.
func (c *client) fetchSince(ctx context.Context, d *dataset, since int) (*published, error) {
	filters := append(slices.Clone(d.filters), filter{geoDimension, []string{c.country.code}})
	got := &published{dataset: d, address: c.address(d, filters, since), since: since}
	var waited time.Duration
	for pause := firstWait; ; pause = min(2*pause, longestWait) {
		status, body, err := c.get(ctx, got.address)
		if err != nil {
			return nil, err
		}
		err = refusalIn(status, body)
		if err == nil {
			got.body = body
			got.downloaded = time.Now().UTC()
			return got, got.decode(filters)
		}
		if !errors.Is(err, errQueued) || waited >= queueTime {
			return nil, err
		}
		c.progress(fmt.Sprintf("%s is queued; asking again in %.0f seconds", d.code, pause.Seconds()))
		if err := c.wait(ctx, pause); err != nil {
			return nil, err
		}
		waited += pause
	}
}

func (c *client) address(d *dataset, filters []filter, since int) string {
	query := url.Values{"format": {"JSON"}, "lang": {"EN"}}
	for _, f := range filters {
		query[f.dimension] = f.codes
	}
	if since != 0 {
		query.Set("sinceTimePeriod", strconv.Itoa(since))
	}
	address := c.server.JoinPath("statistics/1.0/data", d.code)
	address.RawQuery = query.Encode()
	return address.String()
}

// get makes one request, within the limits.
func (c *client) get(ctx context.Context, address string) (status int, body []byte, err error) {
	ctx, cancel := context.WithTimeout(ctx, c.timeLimit)
	defer cancel()
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, address, nil)
	if err != nil {
		return 0, nil, err
	}
	request.Header.Set("User-Agent", "marriagemkt")
	// The default transport follows HTTPS_PROXY, HTTP_PROXY and NO_PROXY.
	web := http.Client{CheckRedirect: c.checkRedirect}
	response, err := web.Do(request)
	if err != nil {
		return 0, nil, c.explain(ctx, "cannot be reached", err)
	}
	defer func() { _ = response.Body.Close() }()
	body, err = io.ReadAll(io.LimitReader(response.Body, c.sizeLimit+1))
	if err != nil {
		return 0, nil, c.explain(ctx, "broke off its reply", err)
	}
	if int64(len(body)) > c.sizeLimit {
		return 0, nil, fmt.Errorf("the reply is over the limit of %d MiB, which no country's table needs; "+
			"check --server", c.sizeLimit>>20)
	}
	return response.StatusCode, body, nil
}

var errRedirected = errors.New("the server sends the request elsewhere, or round in circles; " +
	"if the service has moved, give its new address with --server")

// checkRedirect keeps to the server that the files will name as their source.
func (c *client) checkRedirect(next *http.Request, earlier []*http.Request) error {
	if next.URL.Scheme != c.server.Scheme || next.URL.Host != c.server.Host || len(earlier) > mostRedirects {
		return errRedirected
	}
	return nil
}

// explain words a failure of the connection.
func (c *client) explain(ctx context.Context, what string, err error) error {
	if errors.Is(ctx.Err(), context.DeadlineExceeded) {
		return fmt.Errorf("%s sent no whole reply in %.0f seconds; try again later",
			c.server.Host, c.timeLimit.Seconds())
	}
	if errors.Is(err, errRedirected) {
		return errRedirected
	}
	if inner, ok := errors.AsType[*url.Error](err); ok {
		err = inner.Err
	}
	return fmt.Errorf("%s %s (%s); check the connection and any proxy (HTTPS_PROXY), and try again",
		c.server.Host, what, serverText(err.Error()))
}
