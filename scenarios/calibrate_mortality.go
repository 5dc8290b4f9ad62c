package scenarios

import (
	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/scenarios/internal/write"
)

// relativeMortality returns the lines of [mortality.relative].
func (c *Calibration) relativeMortality() []write.NamedPath {
	var all []write.NamedPath
	for _, sex := range demog.Sexes() {
		for _, status := range demog.Unmarried() {
			if path := c.RelativeMortality[sex][status]; len(path) > 0 {
				all = append(all, write.NamedPath{Key: sex.String() + "." + status.String(), Path: path})
			}
		}
	}
	return all
}
