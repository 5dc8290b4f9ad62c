package web

import (
	"encoding/json"
	"errors"
	"io"
	"math"
	"net/http"
	"regexp"
	"slices"
	"strings"
	"testing/fstest"

	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/sheet"
	"github.com/marriagemkt/marriagemkt/internal/table"
	"github.com/marriagemkt/marriagemkt/scenarios"
)

// maxUploadBytes is for all the tables of one request. The page and the refusal quote it.
const maxUploadBytes = 32 << 20

var errTooLarge = &refusal{
	http.StatusRequestEntityTooLarge,
	"the tables are past the limit of 32 MiB; cut them to one country, or use marriagemkt calibrate",
}

// uploadKinds holds the tables that a request may send, by the names of their parts.
var uploadKinds = map[string]table.Kind{
	"population": table.Population, "mortality": table.Mortality, "fertility": table.Fertility,
	"events": table.Events, "cohabiting": table.Cohabiting,
}

// upload is a request with tables. They stay in memory, and only for as long as it lasts.
type upload struct {
	Year           int     `json:"year"`
	Date           string  `json:"date"`
	UnmarriedShare float64 `json:"unmarried_share"`
	// Options is by the names of the tables, as files is.
	Options map[string]tableOptions `json:"options"`

	files map[string]uploadedFile
}

// tableOptions are the answers to the reader's questions.
type tableOptions struct {
	Where   []string `json:"where"`
	Sum     []string `json:"sum"`
	Labels  []string `json:"label"`
	Decimal string   `json:"decimal"`
	Unit    string   `json:"unit"`
	Measure string   `json:"measure"`
}

type uploadedFile struct {
	// name is only for messages. It is the one entry of a file system of its own.
	name string
	fsys fstest.MapFS
}

var unsafeInName = regexp.MustCompile(`[^\pL\pN._-]+`)

// shownName keeps of a file's name only a short last part, of letters, digits and plain marks.
func shownName(name string) string {
	const longest = 60
	name = name[strings.LastIndexAny(name, `/\`)+1:]
	letters := []rune(strings.Trim(unsafeInName.ReplaceAllString(name, "_"), "._-"))
	if len(letters) == 0 {
		return "table"
	}
	return string(letters[max(len(letters)-longest, 0):])
}

// readUpload takes the parts of a form one by one, since the library's own parser would put large ones on the disk.
func readUpload(r *http.Request) (*upload, error) {
	parts, err := r.MultipartReader()
	if err != nil {
		return nil, &refusal{http.StatusUnsupportedMediaType, "send the tables as multipart/form-data"}
	}
	u := &upload{files: map[string]uploadedFile{}}
	for {
		part, err := parts.NextPart()
		if errors.Is(err, io.EOF) && !strings.Contains(err.Error(), "multipart") {
			return u, nil
		}
		if err == nil {
			err = u.add(part.FormName(), part.FileName(), part)
		}
		if _, tooLarge := errors.AsType[*http.MaxBytesError](err); tooLarge {
			return nil, errTooLarge
		}
		if err != nil {
			return nil, &refusal{http.StatusBadRequest, "the request cannot be read: " + err.Error()}
		}
	}
}

func (u *upload) add(role, file string, content io.Reader) error {
	if role == "settings" {
		decoder := json.NewDecoder(content)
		decoder.DisallowUnknownFields()
		return decoder.Decode(u)
	}
	if _, known := uploadKinds[role]; !known {
		return errors.New("a part is not settings, population, mortality, fertility, events or cohabiting")
	}
	data, err := io.ReadAll(content)
	name := shownName(file)
	u.files[role] = uploadedFile{name: name, fsys: fstest.MapFS{name: {Data: data}}}
	return err
}

// table returns the zero table for one that was not sent.
func (u *upload) table(role string) scenarios.Table {
	file, sent := u.files[role]
	if !sent {
		return scenarios.Table{}
	}
	o := u.Options[role]
	t := scenarios.Table{
		File: file.name, Where: o.Where, Sum: o.Sum, Labels: o.Labels, Decimal: o.Decimal, Unit: o.Unit, Measure: o.Measure,
	}
	return t.In(file.fsys)
}

func (u *upload) read(role string) (*table.Table, error) {
	file, o := u.files[role], u.Options[role]
	source := table.Source{
		Path: file.name, FS: file.fsys,
		Where: o.Where, Sum: o.Sum, Labels: o.Labels, Decimal: o.Decimal, Unit: o.Unit, Measure: o.Measure,
	}
	return table.Read(source, uploadKinds[role])
}

// understanding is how one table was read.
type understanding struct {
	Read     []string `json:"read"`
	Warnings []string `json:"warnings"`
	// Problems is empty if the table can be used.
	Problems []string `json:"problems"`
	// Answers are the options that the problems and warnings offer.
	Answers []offer `json:"answers"`
	Years   []int   `json:"years"`
}

type offer struct {
	Option string `json:"option"`
	Value  string `json:"value"`
}

var offeredOption = regexp.MustCompile(`--(where|sum|label|decimal|unit|measure) ("[^"]*"|'[^']*'|[^\s,;)]+)`)

func (u *upload) understand(role string) understanding {
	t, err := u.read(role)
	all := understanding{Read: t.Understood}
	if err == nil {
		all.Read = slices.Concat(all.Read, t.Summary(), t.Assumed)
		all.Years = t.Years()
		// A year that is faulty may never be used, so it does not stop the table.
		for _, fault := range input.Split(t.Faults(0, math.MaxInt)) {
			t.Warnings = append(t.Warnings, fault.Error())
		}
	}
	all.Warnings = t.Warnings
	for _, problem := range input.Split(err) {
		all.Problems = append(all.Problems, problem.Error())
	}
	for _, m := range offeredOption.FindAllStringSubmatch(strings.Join(slices.Concat(all.Problems, all.Warnings), "\n"), -1) {
		one := offer{Option: m[1], Value: strings.Trim(strings.TrimSuffix(m[2], "."), `"'`)}
		if !slices.Contains(all.Answers, one) {
			all.Answers = append(all.Answers, one)
		}
	}
	for _, lines := range [][]string{all.Read, all.Warnings, all.Problems} {
		for i, line := range lines {
			lines[i] = sheet.Printable(line)
		}
	}
	return all
}
