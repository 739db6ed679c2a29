// Package api is the JSON interface for programs. openapi.yaml describes it.
package api

import (
	_ "embed" // for the description
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"regexp"
	"slices"
	"strings"

	"colord/internal/app"
	"colord/internal/option"
	"colord/internal/reason"
	"colord/internal/settings"
	"colord/internal/web/access"
	"colord/internal/web/route"
	"colord/store"
)

// Prefix begins the path of every route but /healthz.
const Prefix = "/api/v1"

// API serves a station.
type API struct {
	app.App
	Barcode *regexp.Regexp // nil for the built-in forms alone
	Checker *app.Checker
	Editor  *settings.Editor
}

// Routes is the API's part of the route table.
func (a API) Routes() []route.Route {
	const instrument = Prefix + "/instruments/{name}"
	return append(slices.Concat(a.labRoutes(), a.tintRoutes(), a.settingsRoutes()),
		route.Public("GET /healthz", a.health),
		route.Viewer("GET "+Prefix+"/events", a.events),
		route.Operator("POST "+Prefix+"/refresh", change(a.refresh)),
		route.Viewer("GET "+Prefix+"/instruments", get(a.statuses)),
		route.Viewer("GET "+instrument, get(a.status)),
		route.Operator("PUT "+instrument+"/job", change(a.putJob)),
		route.Operator("POST "+instrument+"/scan", change(a.scan)),
		route.Operator("POST "+instrument+"/measure", change(a.measure)),
		route.Admin("POST "+instrument+"/measure-standard", change(a.measureStandard)),
		route.Operator("POST "+instrument+"/acknowledge", change(a.acknowledge)),
		route.Operator("POST "+instrument+"/clock-reset", change(a.resetClock)),
		route.Operator("POST "+instrument+"/calibration/begin", change(a.beginCalibration)),
		route.Operator("POST "+instrument+"/calibration/step", change(a.calibrateStep)),
		route.Operator("POST "+instrument+"/calibration/cancel", change(a.cancelCalibration)),
		route.Operator("POST "+instrument+"/calibration/confirm", change(a.confirmCalibration)),

		route.Viewer("GET "+Prefix+"/results", get(a.results)),
		route.Viewer("GET "+Prefix+"/results/{id}", get(a.result)),
		route.Viewer("GET "+Prefix+"/results/{id}/spectra", get(a.spectra)),
		route.Viewer("GET "+Prefix+"/results/{id}/nearest", get(a.nearest)),
		route.Operator("POST "+Prefix+"/results/{id}/assign", change(a.assign)),

		route.Viewer("GET "+Prefix+"/standards", get(a.standards)),
		route.Viewer("GET "+Prefix+"/standards/{name}", get(a.standard)),
		route.Admin("PUT "+Prefix+"/standards/{name}", change(a.putStandard)),
		route.Admin("POST "+Prefix+"/standards/{name}/retire", change(a.retireStandard)),

		route.Viewer("GET "+Prefix+"/export/results", a.exportResults),
		route.Viewer("GET "+Prefix+"/export/standards", a.exportStandards),
		route.Viewer("GET "+Prefix+"/rejected", get(a.rejected)),
		route.Viewer("GET "+Prefix+"/alerts", get(a.alerts)),
		route.Viewer("GET "+Prefix+"/openapi.yaml", describe),
	)
}

//go:embed openapi.yaml
var description []byte

func describe(w http.ResponseWriter, _ *http.Request) error {
	w.Header().Set("Content-Type", "application/yaml")
	_, err := w.Write(description)
	return err
}

// Problem is the body of every answer that is an error.
type Problem struct {
	Error string `json:"error"`
	reason.Reason
	// Field is the key of the setting that is wrong, if one is.
	Field string `json:"field,omitempty"`
}

// Fail answers with an error, in the words of text.
func Fail(w http.ResponseWriter, err error, text string) {
	status, why := route.Status(err), reason.Of(err)
	if why.Code == reason.Other { // it has no code of its own, so it goes by its status
		why = reason.Reason{Code: reason.Code(strings.ReplaceAll(strings.ToLower(http.StatusText(status)), " ", "-"))}
	}
	wrong, _ := errors.AsType[option.Error](err)
	_ = reply(w, status, Problem{text, why, wrong.Key}) // a string always encodes
}

func reply[T any](w http.ResponseWriter, status int, value T) error {
	body, err := json.Marshal(value)
	if err != nil {
		return err
	}
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(status)
	_, _ = w.Write(append(body, '\n')) // the client has left
	return nil
}

// get makes a handler of a function that answers a question.
func get[Out any](answer func(*http.Request) (Out, error)) route.Handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		out, err := answer(r)
		if err != nil {
			return err
		}
		return reply(w, http.StatusOK, out)
	}
}

// change makes a handler of a function that takes a JSON body, which may be left out.
func change[In, Out any](do func(*http.Request, In) (Out, error)) route.Handler {
	return get(func(r *http.Request) (out Out, err error) {
		var in In
		decoder := json.NewDecoder(r.Body)
		decoder.DisallowUnknownFields()
		decoder.UseNumber()
		if err = decoder.Decode(&in); err == nil {
			if _, err = decoder.Token(); err == nil {
				err = errors.New("there is more after the object")
			}
		}
		if err != nil && !errors.Is(err, io.EOF) {
			return out, route.Invalid(fmt.Errorf("the body is not what %s/openapi.yaml describes: %w", Prefix, err))
		}
		return do(r, in)
	})
}

// list keeps an empty list from becoming null.
func list[T any](items []T, err error) ([]T, error) { return append([]T{}, items...), err }

// By says who makes a change, and why. Who counts only where nobody signs in.
type By struct {
	Who string `json:"who,omitempty"`
	Why string `json:"why,omitempty"`
}

func (b By) author(r *http.Request) store.Author {
	return access.CallerOf(r.Context()).Author(b.Who, b.Why)
}
