package survey

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/table/cells"
	"github.com/marriagemkt/marriagemkt/internal/tomltree"
	"github.com/marriagemkt/marriagemkt/scenarios"
	"github.com/marriagemkt/marriagemkt/schedules"
)

// TOML returns the fitted parameters as a file that --parameters can load.
func (r *Result) TOML() []byte {
	var b strings.Builder
	fmt.Fprintf(&b, "# Fitted to %s. Load it with: fit schedule FILE --parameters schedule.toml\n", r.Sample)
	fmt.Fprintf(&b, "format = %d\n", scenarios.Format)
	if r.MarriedOnly {
		b.WriteString("ever_married_only = true # so the level is not known, and is not held on loading\n")
	}
	if r.Standard != (schedules.Standard{}) {
		fmt.Fprintf(&b, "standard = %s\n", tomltree.FormatNumber(r.Standard.Lambda()))
	}
	if z, xi := r.Adjustment.Table(); z != nil {
		fmt.Fprintf(&b, "adjustment.z = %s\nadjustment.xi = %s\n", tomltree.FormatNumbers(z), tomltree.FormatNumbers(xi))
	}
	for _, o := range r.Outcomes {
		if !o.converged() {
			continue
		}
		fmt.Fprintf(&b, "\n[[schedule]]\nmodel = %q\n", o.Model)
		if r.Grouped {
			fmt.Fprintf(&b, "group = %s\n", tomltree.FormatText(o.Group))
		}
		b.WriteString("[schedule.parameters]\n")
		for _, e := range o.Fit.Estimates {
			fmt.Fprintf(&b, "%s = %s # %s\n", tomltree.FormatKey(e.Name), tomltree.FormatNumber(e.Value), e.Remark())
		}
	}
	return []byte(b.String())
}

// The ranges of saved numbers. They are far wider than any fit gives, and only catch slips.
var (
	lambdaRange    = input.Range{Min: -4, Max: 3}
	zRange         = input.Range{Min: -100, Max: 100}
	xiRange        = input.Range{Min: -1, Max: 1}
	parameterRange = input.Range{Min: -1e9, Max: 1e9}
)

// savedFits is a schedule.toml. A nil one holds nothing.
type savedFits struct {
	file        string
	fits        []savedFit
	marriedOnly bool // the saved sample could not tell the level
}

type savedFit struct {
	group, model string
	values       []demog.Fixed
}

// load reads the saved parameters, and asks for their models unless the request names one.
func (r *Result) load(request *Request) (*savedFits, error) {
	saved := &savedFits{file: request.Parameters}
	tree, hash, err := readTOML(saved.file)
	if err != nil {
		return nil, err
	}
	r.Inputs = append(r.Inputs, scenarios.Input{File: saved.file, SHA256: hash})
	var problems input.List
	top := tomltree.Open(tree, &problems)
	top.Int("format", input.Range{Min: 1, Max: scenarios.Format}, scenarios.Format)
	saved.marriedOnly = top.Bool("ever_married_only", false)
	if top.Has("standard") {
		r.Standard = schedules.NewStandard(top.Number("standard", lambdaRange, 0))
	}
	if s := top.Section("adjustment"); s.Present() {
		r.Adjustment, err = schedules.NewAdjustment(s.Numbers("z", zRange), s.Numbers("xi", xiRange))
		s.Add(err)
	}
	top.Need("schedule", "[...]")
	var models []string
	for _, s := range top.List("schedule") {
		s.Need("model", `"glg"`)
		fit := savedFit{
			group: s.Text("group", ""),
			model: tomltree.Choice(s, "model", schedules.Models(r.Standard)...).Name,
		}
		parameters := s.Section("parameters")
		for _, name := range parameters.Keys() {
			value := parameters.Number(name, parameterRange, 0)
			fit.values = append(fit.values, demog.Fixed{Name: name, Value: value})
		}
		saved.fits = append(saved.fits, fit)
		if !slices.Contains(models, fit.model) {
			models = append(models, fit.model)
		}
	}
	top.Close()
	request.Model = cmp.Or(request.Model, strings.Join(models, ","))
	return saved, problems.Err()
}

// readTOML returns a file's tree and its SHA-256.
func readTOML(path string) (*tomltree.Node, string, error) {
	const limit = 16 << 20 // room for maxGroups fits
	file, err := os.Open(path)
	if err != nil {
		return nil, "", input.Unreadable(path, err)
	}
	defer func() { _ = file.Close() }()
	data, err := io.ReadAll(io.LimitReader(file, limit+1))
	if err != nil {
		return nil, "", input.Unreadable(path, err)
	}
	if len(data) > limit {
		return nil, "", input.At(path, 0, "is larger than the limit of 16 MiB for saved parameters")
	}
	text, err := cells.Decode(data)
	if err != nil {
		return nil, "", input.InFile(path, err)
	}
	tree, err := tomltree.Parse(text, &tomltree.Origin{Name: path})
	return tree, fmt.Sprintf("%x", sha256.Sum256(data)), err
}

// values returns the parameters saved for a group, or else those saved for all.
func (s *savedFits) values(group string, model schedules.Model, marriedOnly bool) ([]demog.Fixed, error) {
	if s == nil {
		return nil, nil
	}
	for _, name := range []string{group, ""} {
		for _, fit := range s.fits {
			if fit.group == name && fit.model == model.Name {
				return s.known(slices.Clone(fit.values), model, marriedOnly)
			}
		}
	}
	return nil, input.At(s.file, 0,
		"has no parameters of %s for the group %q; give the --by and --model that it was saved with", model, group)
}

// known leaves out a level that the saved sample could not tell.
func (s *savedFits) known(values []demog.Fixed, model schedules.Model, marriedOnly bool) ([]demog.Fixed, error) {
	var heights []schedules.Parameter
	for _, p := range model.Parameters {
		if p.Role == schedules.Height {
			heights = append(heights, p)
		}
	}
	switch {
	case s.marriedOnly && len(heights) == 1:
		return slices.DeleteFunc(values, func(v demog.Fixed) bool { return v.Name == heights[0].Name }), nil
	case s.marriedOnly && !marriedOnly:
		return nil, input.At(s.file, 0, "was fitted to the ever married, and the level of %s cannot be freed "+
			"apart from its shape; try it on a sample of the ever married", model)
	}
	return values, nil
}
