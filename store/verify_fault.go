package store

import "fmt"

const maxFaults = 100

// Fault is a place where the database is not as colord wrote it.
type Fault struct {
	// Kind is empty for a row. Else it is "view", "index" or "trigger", with that one's name in Table, or "file".
	Kind    string `json:"kind,omitempty"`
	Table   string `json:"table"`
	ID      int64  `json:"id"`              // the row; in audit, the entry's number; 0 with a Kind
	Entry   int64  `json:"entry,omitempty"` // the audit entry that seals the row
	Problem string `json:"problem"`
}

const fileFault = "file"

func (f Fault) String() string {
	switch {
	case f.Kind == fileFault:
		return "the database file " + f.Problem
	case f.Kind != "":
		return fmt.Sprintf("the %s %s %s", f.Kind, f.Table, f.Problem)
	case f.Table == "audit":
		return fmt.Sprintf("audit entry %d %s", f.ID, f.Problem)
	}
	return fmt.Sprintf("%s row %d %s", f.Table, f.ID, f.Problem)
}

func (v *verifier) fault(f Fault) {
	if v.FaultCount++; len(v.Faults) < maxFaults {
		v.Faults = append(v.Faults, f)
	}
}

func (v *verifier) rowFault(table string, id, entry int64, problem string) {
	v.fault(Fault{Table: table, ID: id, Entry: entry, Problem: problem})
}
