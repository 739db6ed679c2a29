package report

import (
	"bytes"
	"fmt"
	"image"
	_ "image/jpeg" // a logo may be one
	"image/png"
	"io"

	"golang.org/x/image/draw"

	"colord/store"
)

// ReadLogo draws a PNG or JPEG anew, small and on white, so that nothing of the file but its picture is kept.
func ReadLogo(name string, r io.Reader) ([]byte, error) {
	const mostBytes, mostPixels, longestSide = 4 << 20, 9_000_000, 600
	refusal := fmt.Errorf("%w logo %q: save it as a PNG or JPEG of at most 4 MB and 3000 × 3000 pixels", store.ErrInvalid, name)
	file, err := io.ReadAll(io.LimitReader(r, mostBytes+1))
	if err != nil {
		return nil, err
	}
	size, kind, err := image.DecodeConfig(bytes.NewReader(file))
	if err != nil || len(file) > mostBytes || kind != "png" && kind != "jpeg" || min(size.Width, size.Height) < 1 || int64(size.Width)*int64(size.Height) > mostPixels {
		return nil, refusal
	}
	given, _, err := image.Decode(bytes.NewReader(file))
	if err != nil {
		return nil, refusal
	}
	side := max(size.Width, size.Height, longestSide)
	logo := image.NewRGBA(image.Rect(0, 0, max(size.Width*longestSide/side, 1), max(size.Height*longestSide/side, 1)))
	draw.Draw(logo, logo.Bounds(), image.White, image.Point{}, draw.Src)
	draw.BiLinear.Scale(logo, logo.Bounds(), given, given.Bounds(), draw.Over, nil)
	var out bytes.Buffer
	err = png.Encode(&out, logo)
	return out.Bytes(), err
}
