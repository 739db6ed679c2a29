package pages

import (
	"cmp"
	"encoding/json"
	"net/http"
	"slices"
	"strconv"
	"strings"

	"colord/internal/language"
	"colord/internal/present"
	"colord/internal/reason"
	"colord/internal/signal"
	"colord/pipeline/tint"
)

// Word is the state as it is read from across the hall.
func (p panel) Word() string {
	switch {
	case p.OnHold():
		return p.L.T("ON HOLD")
	case p.State != signal.None:
		return p.L.T(strings.ToUpper(strings.ReplaceAll(string(p.State), "-", " ")))
	case p.Health.Calibrating:
		return p.L.T("CALIBRATING")
	case p.Measuring:
		return p.L.T("MEASURING")
	case p.Sample != nil:
		return p.L.T("{1} OF {2}", strconv.Itoa(p.Sample.Taken), strconv.Itoa(p.Sample.Of))
	}
	return p.L.T("WAITING")
}

// WordSize is the class that lets the word fit. A Chinese character is as wide as two letters.
func (p panel) WordSize() string {
	switch width := present.Columns(p.Word()); {
	case width > 11:
		return "longest"
	case width > 7:
		return "long"
	case width > 4:
		return "middling"
	}
	return ""
}

// Way says which way the result is off: under the other light, if it fails by metamerism alone.
func (p panel) Way() string {
	index := present.OnlyMetameric(&p.Result.Result)
	if index == "" {
		return p.L.Direction(p.Result.Direction)
	}
	way := p.L.T("differs under another light")
	if shift, ok := p.Result.ShiftOf(index); ok && shift.Direction != "" {
		way += ": " + p.L.T("{1} under {2}", p.L.Direction(shift.Direction), shift.Illuminant)
	}
	return way
}

// Warnings gives a short label for each kind of trouble that the station has.
func (p panel) Warnings() (labels []string) {
	words := map[reason.Code]string{reason.BackupFails: p.L.T("Backup fails"), reason.PlantAbsent: p.L.T("Plant server absent"), reason.ReceiverFails: p.L.T("Alerts not delivered")}
	for _, trouble := range p.Troubles {
		labels = append(labels, words[trouble.Code])
	}
	return slices.Compact(labels)
}

// Doses words amounts.
func (p panel) Doses(r tint.Recipe, unit string) string { return present.DosesIn(p.L, r, unit) }

// Words is the catalogue, for the script.
func (l linePage) Words() (string, error) {
	words, err := json.Marshal(l.L.Words)
	return string(words), err
}

func (l linePage) language() string { return l.L.Code }

const languageCookie = "colord-language"

func (p Pages) languageOf(r *http.Request) *language.Language {
	chosen := r.URL.Query().Get("lang")
	if cookie, err := r.Cookie(languageCookie); err == nil {
		chosen = cmp.Or(chosen, cookie.Value)
	}
	return p.Languages.Choose(chosen, r.Header.Get("Accept-Language"))
}
