package chart

import (
	"bytes"
	"compress/zlib"
	"encoding/base64"
	"encoding/xml"
	"errors"
	"fmt"
	"image"
	"image/png"
	"io"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"
	"gonum.org/v1/plot"
	"pgregory.net/rapid"

	"github.com/marriagemkt/marriagemkt/internal/testkit"
)

func written(t rapid.TB, c Chart, format Format) []byte {
	t.Helper()
	var out bytes.Buffer
	testkit.NoError(t, c.Write(&out, format))
	return out.Bytes()
}

// svgTexts checks that a file is XML of harmless elements, and returns what it says.
func svgTexts(t rapid.TB, svg []byte) (texts []string) {
	t.Helper()
	for decoder := xml.NewDecoder(bytes.NewReader(svg)); ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return texts
		}
		testkit.NoError(t, err)
		switch token := token.(type) {
		case xml.StartElement:
			if !slices.Contains([]string{"svg", "g", "path", "text", "image"}, token.Name.Local) {
				t.Fatalf("the SVG has a %s", token.Name.Local)
			}
		case xml.CharData:
			if words := strings.TrimSpace(string(token)); words != "" {
				texts = append(texts, words)
			}
		}
	}
}

// pdfPage returns the drawing commands of a PDF.
func pdfPage(t *testing.T, pdf []byte) string {
	t.Helper()
	if !bytes.HasPrefix(pdf, []byte("%PDF-")) || !bytes.HasSuffix(bytes.TrimSpace(pdf), []byte("%%EOF")) {
		t.Fatal("not a whole PDF")
	}
	_, stream, _ := bytes.Cut(pdf, []byte("\nstream\n"))
	inflater, err := zlib.NewReader(bytes.NewReader(stream))
	testkit.NoError(t, err)
	page, err := io.ReadAll(inflater)
	testkit.NoError(t, err)
	return string(page)
}

func labelled(words string) Chart {
	return Chart{Title: words, Caption: words, X: Axis{Label: words}, Y: Axis{Label: words}, Body: Lines{Series: []Series{{Label: words, Colour: Blue, X: []float64{1, 2}, Y: []float64{3, 4}}}}}
}

func TestTextStaysText(t *testing.T) {
	for words, want := range map[string]string{
		`<script>a("&")</script>`:       `<script>a("&")</script>`,
		`" onload="x' ]]><!--`:          `" onload="x' ]]><!--`,
		"a\x00\x1b\u202e\uffffb\xff":    "a b\ufffd",
		"婚姻 زواج Γάμος 💍":               "婚姻 زواج Γάμος 💍",
		`$\frac{1}{$ 100%s`:             `$\frac{1}{$ 100%s`,
		strings.Repeat("long ", 1e5):    "long long",
		strings.Repeat("unbroken", 1e5): "...",
	} {
		svg := written(t, labelled(words), SVG)
		if texts := svgTexts(t, svg); !slices.ContainsFunc(texts, func(s string) bool { return strings.Contains(s, want) }) || len(svg) > 20_000 {
			t.Errorf("%.30q gives %d bytes, which say %.40q", words, len(svg), texts)
		}
		pdfPage(t, written(t, labelled(words), PDF))
	}
}

func TestWideLettersAreGivenRoom(t *testing.T) {
	for _, line := range wrap(strings.Repeat("婚姻 ", 100), textStyle(14), 280, 3) {
		if n := strings.Count(line, "婚") + strings.Count(line, "姻"); n == 0 || n > 280/14 {
			t.Errorf("%d letters of 14 points are in a line of 280", n)
		}
	}
}

func TestPDFLetters(t *testing.T) {
	says := func(c Chart, words string) bool {
		encoded, err := unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM).NewEncoder().String(words)
		testkit.NoError(t, err)
		return strings.Contains(pdfPage(t, written(t, c, PDF)), encoded)
	}
	if c := labelled("Männer Łódź Брак"); !says(c, c.Title) || says(c, lackedWords) {
		t.Error("European letters are not kept")
	}
	if c := labelled("In 日本"); !says(c, "In ??") || !says(c, lackedWords) {
		t.Error("letters that the font lacks are not marked and explained")
	}
}

func TestMapIsUprightInEveryFormat(t *testing.T) {
	c := Chart{Title: "Map", Body: Map{X1: 1, Y1: 1, At: func(x, y int) float64 { return float64(x * y) }}}
	check := func(format Format, encoded []byte) {
		img, err := png.Decode(bytes.NewReader(encoded))
		testkit.NoError(t, err)
		size := img.Bounds().Size()
		for _, p := range []image.Point{{1, 1}, {3, 1}, {1, 3}, {3, 3}} {
			if red, _, _, _ := img.At(p.X*size.X/4, p.Y*size.Y/4).RGBA(); (red < 0x8000) != (p == image.Point{3, 1}) {
				t.Errorf("%s: only the top right should be dark, but %v has red %d", format, p, red)
			}
		}
	}
	check(PNG, written(t, c, PNG))
	images := regexp.MustCompile(`data:image/png;base64,([^"]+)`).FindAllSubmatch(written(t, c, SVG), -1)
	cells, err := base64.StdEncoding.DecodeString(string(images[len(images)-1][1]))
	testkit.NoError(t, err)
	check(SVG, cells)
	// A PDF shows an image upright unless some matrix mirrors it.
	page := pdfPage(t, written(t, c, PDF))
	for _, m := range regexp.MustCompile(`(\S+) \S+ \S+ (\S+) \S+ \S+ cm`).FindAllStringSubmatch(page, -1) {
		if strings.HasPrefix(m[1], "-") != strings.HasPrefix(m[2], "-") {
			t.Errorf("pdf: %s mirrors", m[0])
		}
	}
	if strings.Count(page, " Do") != 2 {
		t.Error("pdf: the map or its key is missing")
	}
}

func TestFilesRepeatAndKeepTheCaption(t *testing.T) {
	c := labelled("Title")
	c.Caption = "Dashed is the policy."
	for _, format := range []Format{SVG, PNG, PDF} {
		if first, again := written(t, c, format), written(t, c, format); !bytes.Equal(first, again) {
			t.Errorf("two %s files differ", format)
		}
	}
	if !slices.Contains(svgTexts(t, written(t, c, SVG)), c.Caption) || strings.Contains(c.Figure().SVG, c.Caption) {
		t.Error("a file should hold the caption, and a page's figure should not")
	}
}

func TestTicksSayWhereTheyAre(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		size := math.Pow(10, float64(rapid.IntRange(-6, 12).Draw(t, "power")))
		low := size * rapid.Float64Range(-1, 1).Draw(t, "low")
		high := low + size*rapid.Float64Range(0, 1).Draw(t, "span")
		var axis plot.Axis
		Axis{Share: rapid.Bool().Draw(t, "share")}.apply(&axis, low, high, rapid.Bool().Draw(t, "outward"))
		unit := map[string]float64{"": 1, " (%)": 0.01, " (thousands)": 1e3, " (millions)": 1e6, " (billions)": 1e9}[axis.Label.Text]
		ticks, slack := axis.Tick.Marker.Ticks(axis.Min, axis.Max), 1e-6*(axis.Max-axis.Min)
		if len(ticks) < 2 || len(ticks) > 9 || axis.Min > low+slack || axis.Max < high-slack {
			t.Fatalf("%v to %v has the ticks %v", axis.Min, axis.Max, ticks)
		}
		for _, tick := range ticks {
			if v, err := strconv.ParseFloat(strings.ReplaceAll(tick.Label, ",", ""), 64); err != nil || math.Abs(v*unit-tick.Value) > slack {
				t.Fatalf("%v is labelled %s%s", tick.Value, tick.Label, axis.Label.Text)
			}
		}
	})
}

func TestAreasStack(t *testing.T) {
	area := func(y float64) Series { return Series{Mark: Area, X: []float64{2000}, Y: []float64{y}} }
	var got []string
	for _, s := range (Lines{Series: []Series{area(2), area(-1), area(3)}}).strips() {
		got = append(got, fmt.Sprint(s.x, s.low[0], s.high[0]))
	}
	if want := []string{"[1999.7 2000.3] 0 2", "[1999.7 2000.3] 0 -1", "[1999.7 2000.3] 2 5"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestOddData(t *testing.T) {
	number := rapid.SampledFrom([]float64{0, 1, 1 + 1e-15, -3, 2030, 1e-300, 5e-324, 1e18, 1e99, math.MaxFloat64, -math.MaxFloat64, math.NaN(), math.Inf(1), math.Inf(-1)})
	notANumber := regexp.MustCompile(`NaN|Inf`)
	pictures := regexp.MustCompile(`base64,[^"]*`)
	rapid.Check(t, func(t *rapid.T) {
		values := rapid.SliceOfN(number, 4, 4)
		n := rapid.IntRange(0, 4).Draw(t, "points")
		series := rapid.SliceOfN(rapid.Custom(func(t *rapid.T) Series {
			s := Series{Label: "a", Colour: Blue, Mark: Mark(rapid.IntRange(0, 3).Draw(t, "mark")), X: values.Draw(t, "x")[:n], Y: values.Draw(t, "y")[:n]}
			if rapid.Bool().Draw(t, "band") {
				s.Low, s.High = values.Draw(t, "low")[:n], values.Draw(t, "high")[:n]
			}
			return s
		}), 0, 3).Draw(t, "series")
		v := values.Draw(t, "values")
		axis := rapid.SampledFrom([]Axis{{}, {Whole: true}, {Share: true}, {Plain: true}})
		for _, body := range []Body{
			Lines{Series: series, Zero: n%2 == 0},
			Pyramid{Layers: [2][]Series{series, series[:len(series)/2]}, Limit: v[0]},
			Map{X1: n - 1, Y1: n - 1, At: func(x, y int) float64 { return v[(x+y)%4] }, Signed: n%2 == 0, Limit: v[1]},
			Ranges{{"a", v[0], v[1]}, {"b", v[2], v[3]}}[:n/2],
		} {
			svg := written(t, Chart{Title: "Odd", X: axis.Draw(t, "x axis"), Y: axis.Draw(t, "y axis"), Body: body}, SVG)
			if svgTexts(t, svg); notANumber.Match(pictures.ReplaceAll(svg, nil)) {
				t.Fatalf("%T:\n%s", body, svg)
			}
		}
	})
	for _, body := range []Body{Lines{}, Pyramid{}, Map{X1: -1}, Ranges{}} {
		_, err := png.Decode(bytes.NewReader(written(t, Chart{Body: body}, PNG)))
		testkit.NoError(t, err)
		pdfPage(t, written(t, Chart{Body: body}, PDF))
	}
}
