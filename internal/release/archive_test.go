package main

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"io"
	"io/fs"
	"testing"
)

func TestArchivesOpen(t *testing.T) {
	files := folder{"marriagemkt": {[]byte("program"), 0o755}}
	check := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	packed, err := tarball(files)
	check(err)
	unpacked, err := gzip.NewReader(bytes.NewReader(packed))
	check(err)
	archive := tar.NewReader(unpacked)
	header, err := archive.Next()
	check(err)
	if data, _ := io.ReadAll(archive); string(data) != "program" || header.Name != "marriagemkt" || header.Mode != 0o755 {
		t.Errorf("got %q in %+v", data, header)
	}
	packed, err = zipped(files)
	check(err)
	opened, err := zip.NewReader(bytes.NewReader(packed), int64(len(packed)))
	check(err)
	if data, _ := fs.ReadFile(opened, "marriagemkt"); string(data) != "program" {
		t.Errorf("got %q", data)
	}
}
