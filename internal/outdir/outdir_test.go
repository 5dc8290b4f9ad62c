package outdir

import (
	"context"
	"errors"
	"io"
	"maps"
	"os"
	"path/filepath"
	"testing"

	"github.com/marriagemkt/marriagemkt/demog"
)

func TestWriteIsAllOrNothing(t *testing.T) {
	full := errors.New("disk full")
	interrupted, cancel := context.WithCancel(t.Context())
	cancel()
	before, sound := map[string]string{"a": "old", "mine": "kept"}, Bytes("b", []byte("new"))
	for name, c := range map[string]struct {
		ctx    context.Context
		second File
		input  string
		err    error
		want   map[string]string
	}{
		"success":     {t.Context(), sound, "mine", nil, map[string]string{"a": "new", "b": "new", "mine": "kept"}},
		"failure":     {t.Context(), File{"b", func(io.Writer) error { return full }}, "mine", full, before},
		"interrupted": {interrupted, sound, "mine", context.Canceled, before},
		"an input":    {t.Context(), sound, "./a", demog.ErrInput, before},
	} {
		t.Run(name, func(t *testing.T) {
			dir := t.TempDir()
			for name, content := range before {
				if err := os.WriteFile(filepath.Join(dir, name), []byte(content), 0o666); err != nil {
					t.Fatal(err)
				}
			}
			if err := Write(c.ctx, dir, []File{Bytes("a", []byte("new")), c.second}, []string{dir + "/" + c.input}); !errors.Is(err, c.err) {
				t.Errorf("got the error %v, want %v", err, c.err)
			}
			if got := contents(t, dir); !maps.Equal(got, c.want) {
				t.Errorf("the folder holds %v, want %v", got, c.want)
			}
		})
	}
}
