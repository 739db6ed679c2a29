// Package client lets a command work through the running daemon, by its control socket.
package client

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"net"
	"net/http"
	"net/url"

	"colord/acquisition"
	"colord/internal/platform"
	"colord/internal/station"
	"colord/internal/web/api"
	"colord/store"
)

// ErrNoDaemon is wrapped by Dial's error when nothing serves the database.
var ErrNoDaemon = errors.New("no daemon is running")

// Error is a request that the daemon turned down. Status 409 is a refusal by an instrument that still works.
type Error struct {
	Status  int
	Message string
}

func (e *Error) Error() string { return e.Message }

// Client talks to one daemon. It holds no connection between calls.
type Client struct{ http http.Client }

// Dial finds the daemon that runs on the database at path.
func Dial(ctx context.Context, database string) (*Client, error) {
	dial := func(ctx context.Context, _, _ string) (net.Conn, error) {
		conn, err := platform.DialControl(ctx, database)
		if errors.Is(err, fs.ErrNotExist) {
			return nil, fmt.Errorf("%w on %s", ErrNoDaemon, database)
		}
		return conn, err
	}
	conn, err := dial(ctx, "", "")
	if err != nil {
		return nil, err
	}
	return &Client{http.Client{Transport: &http.Transport{DialContext: dial, DisableKeepAlives: true}}}, conn.Close()
}

// call makes one request. path follows the API's prefix.
func call[Out, In any](ctx context.Context, c *Client, method, path string, in In) (out Out, err error) {
	body, err := json.Marshal(in)
	if err != nil {
		return out, err
	}
	request, err := http.NewRequestWithContext(ctx, method, "http://localhost"+api.Prefix+path, bytes.NewReader(body))
	if err != nil {
		return out, err
	}
	response, err := c.http.Do(request)
	if err != nil {
		return out, fmt.Errorf("the daemon did not answer: %w", errors.Unwrap(err))
	}
	defer response.Body.Close()
	if response.StatusCode != http.StatusOK {
		problem := api.Problem{Error: "the daemon answered " + response.Status}
		_ = json.NewDecoder(response.Body).Decode(&problem) // else the status has to do
		return out, &Error{response.StatusCode, problem.Error}
	}
	err = json.NewDecoder(response.Body).Decode(&out)
	return out, err
}

func at(instrument string) string { return "/instruments/" + url.PathEscape(instrument) }

// Statuses gives every instrument's status, in the config's order.
func (c *Client) Statuses(ctx context.Context) ([]station.Status, error) {
	return call[[]station.Status](ctx, c, http.MethodGet, "/instruments", api.By{})
}

// Status gives one instrument's status.
func (c *Client) Status(ctx context.Context, instrument string) (station.Status, error) {
	return call[station.Status](ctx, c, http.MethodGet, at(instrument), api.By{})
}

// Refresh returns once the daemon's outputs follow what this process has written to the database.
func (c *Client) Refresh(ctx context.Context) error {
	_, err := call[[]station.Status](ctx, c, http.MethodPost, "/refresh", api.By{})
	return err
}

// Measure takes a reading, and returns its stored result.
func (c *Client) Measure(ctx context.Context, instrument string, label acquisition.Label) (store.Result, error) {
	return call[store.Result](ctx, c, http.MethodPost, at(instrument)+"/measure", label)
}

// BeginCalibration stops measuring, and returns the steps to take with CalibrateStep.
func (c *Client) BeginCalibration(ctx context.Context, instrument string) ([]acquisition.CalibrationStep, error) {
	p, err := call[api.Progress](ctx, c, http.MethodPost, at(instrument)+"/calibration/begin", api.By{})
	return p.Steps, err
}

// CalibrateStep takes one step, counted from 0. After the last, the calibration is recorded.
func (c *Client) CalibrateStep(ctx context.Context, instrument string, step int, by store.Author) (done bool, err error) {
	p, err := call[api.Progress](ctx, c, http.MethodPost, at(instrument)+"/calibration/step", api.StepRequest{Step: step, By: api.By(by)})
	return p.Done, err
}

// CancelCalibration lets measuring go on.
func (c *Client) CancelCalibration(ctx context.Context, instrument string) error {
	_, err := call[api.Progress](ctx, c, http.MethodPost, at(instrument)+"/calibration/cancel", api.By{})
	return err
}

// ConfirmCalibration records a calibration that was made with the instrument's own menu or software.
func (c *Client) ConfirmCalibration(ctx context.Context, instrument string, by store.Author) error {
	_, err := call[api.Progress](ctx, c, http.MethodPost, at(instrument)+"/calibration/confirm", api.By(by))
	return err
}
