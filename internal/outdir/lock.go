package outdir

import (
	"context"
	"os"
	"time"
)

// lockRetry is too short for a user to notice, and long enough to leave the processor idle.
const lockRetry = 20 * time.Millisecond

// Folder is a folder that no other run writes to until it is closed. The lock
// is the system's, so a run that is killed leaves none behind.
type Folder struct {
	dir  string
	lock *os.File // nil on a file system without locks
	// rename is [os.Rename], except where a test makes it fail.
	rename func(from, to string) error
}

// Open creates a folder if need be, waits for any other run to finish with it,
// and tidies up after one that was killed.
func Open(ctx context.Context, dir string) (*Folder, error) {
	if err := Check(dir, nil, nil); err != nil {
		return nil, err
	}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, failure(dir, err)
	}
	for {
		if lock, busy := tryLock(dir); !busy {
			f := &Folder{dir: dir, lock: lock, rename: os.Rename}
			if err := f.settle(); err != nil {
				f.Close()
				return nil, err
			}
			return f, nil
		}
		select {
		case <-ctx.Done():
			return nil, ctx.Err()
		case <-time.After(lockRetry):
		}
	}
}

// Close lets other runs write.
func (f *Folder) Close() {
	if f.lock != nil {
		_ = f.lock.Close() // nothing was written to it
	}
}
