package outdir

import (
	"context"
	"os"
	"time"
)

// Folder is a folder that no other run writes to until it is closed. The lock
// is the system's, so a run that is killed leaves none behind.
type Folder struct {
	dir  string
	lock *os.File
}

// Open creates a folder if need be, and waits for any other run to finish with it.
func Open(ctx context.Context, dir string) (*Folder, error) {
	if err := Check(dir, nil, nil); err != nil {
		return nil, err
	}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, failure(dir, err)
	}
	for {
		if lock, busy := tryLock(dir); !busy {
			return &Folder{dir, lock}, nil
		}
		select {
		case <-ctx.Done():
			return nil, ctx.Err()
		case <-time.After(20 * time.Millisecond):
		}
	}
}

// Close lets other runs write.
func (f *Folder) Close() {
	if f.lock != nil {
		_ = f.lock.Close() // nothing was written to it
	}
}
