package scenarios

import (
	"regexp"
	"strings"
)

// fileSetting finds the quoted names that follow a key which takes files.
var (
	fileSetting = regexp.MustCompile(`(?m)(?:^|[\s{,.])(?:file|extends|couples|parity|marriages|population|adjustment|reference|table|standard)\s*=\s*(?:"[^"\n]*"|\[[^\]\n]*\])`)
	quotedName  = regexp.MustCompile(`"[^"\n]*"`)
)

// forwardSlashes lets "data\tables\new.csv" be a path, where TOML would read a
// tab and a new line in it. Doubled backslashes and \u escapes keep their meaning.
func forwardSlashes(text string) string {
	return fileSetting.ReplaceAllStringFunc(text, func(setting string) string {
		return quotedName.ReplaceAllStringFunc(setting, func(name string) string {
			if !strings.Contains(unicodeEscape.ReplaceAllString(strings.ReplaceAll(name, `\\`, ""), ""), `\`) {
				return name
			}
			return strings.ReplaceAll(name, `\`, "/")
		})
	})
}

var unicodeEscape = regexp.MustCompile(`\\u[0-9a-fA-F]{4}`)
