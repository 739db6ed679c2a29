package platform

import (
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestALongPathAndAStaleSocket(t *testing.T) {
	folder := filepath.Join(t.TempDir(), strings.Repeat("f", 150))
	database := filepath.Join(folder, strings.Repeat("d", 150))
	if err := os.Mkdir(folder, 0o700); err != nil {
		t.Fatal(err)
	}
	killed, err := listen(ControlPath(database))
	if err != nil || killed.Close() != nil {
		t.Fatal(err)
	}
	l, err := ListenControl(database)
	if err != nil {
		t.Fatal(err)
	}
	if info, err := os.Stat(ControlPath(database)); err != nil || info.Mode() != fs.ModeSocket|0o660 {
		t.Errorf("%v, %v", info, err)
	}
	conn, err := DialControl(t.Context(), database)
	if err != nil {
		t.Fatal(err)
	}
	conn.Close()
	l.Close()
	if left, _ := os.ReadDir(folder); len(left) > 0 {
		t.Errorf("%v is left", left)
	}
}

func TestAnotherFileIsNotReplaced(t *testing.T) {
	database := filepath.Join(t.TempDir(), "colord.db")
	if err := os.WriteFile(ControlPath(database), nil, 0o600); err != nil {
		t.Fatal(err)
	}
	if _, err := ListenControl(database); err == nil {
		t.Error("it was replaced")
	}
}
