package source

import (
	"regexp"
	"strings"
)

// fileKeys are the keys of a scenario that take the names of files.
const fileKeys = `file|extends|couples|parity|marriages|population|adjustment|reference|table|standard`

var (
	// fileSetting finds one of those keys, with its quoted name or list of names.
	fileSetting   = regexp.MustCompile(`(?m)(?:^|[\s{,.])(?:` + fileKeys + `)\s*=\s*(?:"[^"\n]*"|\[[^\]\n]*\])`)
	quotedName    = regexp.MustCompile(`"[^"\n]*"`)
	unicodeEscape = regexp.MustCompile(`\\u[0-9a-fA-F]{4}`)
)

// forwardSlashes lets "data\tables\new.csv" be a path, where TOML would read a
// tab and a new line in it. Doubled backslashes and \u escapes keep their meaning.
func forwardSlashes(text string) string {
	return fileSetting.ReplaceAllStringFunc(text, func(setting string) string {
		return quotedName.ReplaceAllStringFunc(setting, func(name string) string {
			if !hasLoneBackslash(name) {
				return name
			}
			return strings.ReplaceAll(name, `\`, "/")
		})
	})
}

func hasLoneBackslash(name string) bool {
	name = strings.ReplaceAll(name, `\\`, "")
	name = unicodeEscape.ReplaceAllString(name, "")
	return strings.Contains(name, `\`)
}
