package tomltree

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/BurntSushi/toml"

	"github.com/marriagemkt/marriagemkt/demog"
)

// These write single values, for files whose comments and order matter.

// FormatNumber writes a number so that it reads back exactly.
func FormatNumber(v float64) string { return strconv.FormatFloat(v, 'g', -1, 64) }

// FormatText writes a string.
func FormatText(text string) string {
	encoded, _ := toml.Marshal(map[string]string{"v": strings.ToValidUTF8(text, "?")})
	return strings.TrimSpace(strings.TrimPrefix(string(encoded), "v = "))
}

// FormatNumbers writes a list.
func FormatNumbers(values []float64) string {
	items := make([]string, len(values))
	for i, v := range values {
		items[i] = FormatNumber(v)
	}
	return "[" + strings.Join(items, ", ") + "]"
}

// FormatPath writes a path, as a plain number if it is a constant.
func FormatPath(path demog.Path) string {
	if len(path) == 1 && path[0].Year == 0 {
		return FormatNumber(path[0].Value)
	}
	points := make([]string, len(path))
	for i, p := range path {
		points[i] = fmt.Sprintf("%d = %s", p.Year, FormatNumber(p.Value))
	}
	return "{ " + strings.Join(points, ", ") + " }"
}

// FormatKey writes a key, in quotes if it needs them.
func FormatKey(key string) string { return toml.Key{strings.ToValidUTF8(key, "?")}.String() }
