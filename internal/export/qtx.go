package export

import (
	"bufio"
	"fmt"
	"slices"
	"strings"

	"colord/acquisition"
	"colord/acquisition/spectrum"
	"colord/internal/textenc"
)

// writeQTX writes a section for each curve. Datacolor's keys hold one plain line
// each, and keys that start with COLORD_ keep the exact texts and the rest.
func writeQTX(out *bufio.Writer, d *document) error {
	var standards, batches int
	line := func(key string, value any) { fmt.Fprintf(out, "%s=%v\r\n", key, value) }
	own := func(key, text string) {
		if text != "" {
			line("COLORD_"+key, textenc.Escape(text, ",;"))
		}
	}
	return d.each(func(it *item) error {
		for n, c := range it.Curves {
			name, prefix := plainLine(it.Name), "BAT_"
			if n > 0 { // the names of standards must differ
				name += " " + string(c.Condition.Specular) + string(c.Condition.Mode)
			}
			if it.IsStandard {
				fmt.Fprintf(out, "[STANDARD_DATA %d]\r\n", standards)
				standards, batches, prefix = standards+1, 0, "STD_"
			} else {
				fmt.Fprintf(out, "[BATCH_DATA %d]\r\n", batches)
				line("STD_NAME", plainLine(it.Standard))
				batches++
			}
			line(prefix+"NAME", name)
			line(prefix+"DATETIME", fmt.Sprint(max(it.Measured.Unix(), 0), ","))
			line(prefix+"REFLPOINTS", fmt.Sprint(len(c.R), ","))
			line(prefix+"REFLINTERVAL", fmt.Sprint(spectrum.StepNM, ","))
			line(prefix+"REFLLOW", fmt.Sprint(c.FirstNM, ","))
			line(prefix+"VIEWING", viewing(c.Condition))
			line("COLORD_CURVE", n+1)
			own("NAME", it.Name)
			own("BATCH", it.Batch)
			own("STANDARD", it.Standard)
			own("APERTURE", c.Condition.Aperture)
			own("UV", c.Condition.UV)
			own("TOLERANCE", it.Tolerance)
			for i, text := range it.Texts {
				if n == 0 {
					own("RESULT_"+identifier(d.headings[i]), text)
				}
			}
			line(prefix+"R", c.join(100, ",")+",")
		}
		return nil
	})
}

// plainLine has no line break, and nothing that could start a formula if a spreadsheet split it into cells.
func plainLine(text string) string {
	parts := strings.Split("="+strings.Join(strings.Fields(text), " "), ",")
	for i, part := range parts {
		parts[i] = textenc.Guard(part)
	}
	return strings.Join(parts, ",")[len("'="):] // its start follows the key, and needs no guard
}

func viewing(c acquisition.Condition) string {
	words := []string{map[acquisition.Quantity]string{acquisition.Reflectance: "%R", acquisition.Transmittance: "%T"}[c.Quantity]}
	if slices.Contains([]string{"XLAV", "LAV", "MAV", "SAV", "USAV"}, c.Aperture) {
		words = append(words, c.Aperture)
	}
	words = append(words, string(c.Specular), string(c.Mode), datacolorUV(c.UV))
	return strings.Join(strings.Fields(strings.Join(words, " ")), " ")
}

// datacolorUV gives Datacolor's words for a filter, whichever a driver or a file had for it.
func datacolorUV(uv string) string {
	if uv == "UV Exc" {
		return uv
	}
	same := slices.DeleteFunc([]string{"UV Inc", "UV Cal", "UV 400", "UV 420", "UV 460"}, func(words string) bool {
		return !acquisition.Condition{UV: uv}.Fits(acquisition.Condition{UV: words})
	})
	if len(same) != 1 { // one that is not stated fits them all
		return ""
	}
	return same[0]
}
