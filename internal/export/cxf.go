package export

import (
	"bufio"
	"encoding/xml"
	"fmt"
	"slices"
	"strings"
	"time"

	"colord/acquisition"
	"colord/acquisition/spectrum"
)

// latestStartNM is the schema's limit. A spectrum that starts later repeats its first value, and a tag has its range.
const latestStartNM = 400

// cxfSpec is what a ColorSpecification says.
type cxfSpec struct {
	condition acquisition.Condition
	firstNM   int
}

// cxfWriter writes CxF3 (ISO 17972-1). What the core schema has no place for goes into tags.
type cxfWriter struct {
	*bufio.Writer
	now   time.Time
	specs []cxfSpec
	ids   map[cxfSpec]int
}

func escaped(text string) string {
	var b strings.Builder
	_ = xml.EscapeText(&b, []byte(text)) // a Builder does not fail
	return b.String()
}

func writeCxF(out *bufio.Writer, d *document) error {
	w := &cxfWriter{Writer: out, now: time.Now(), ids: map[cxfSpec]int{}}
	fmt.Fprintf(w, `<?xml version="1.0" encoding="UTF-8"?>
<cc:CxF xmlns:cc="http://colorexchangeformat.com/CxF3-core">
  <cc:FileInformation>
    <cc:Creator>colord</cc:Creator>
    <cc:CreationDate>%s</cc:CreationDate>
  </cc:FileInformation>
`, w.now.Format(time.RFC3339))
	if d.items == 0 { // the schema allows no empty collection
		_, err := fmt.Fprint(w, "</cc:CxF>\n")
		return err
	}
	fmt.Fprint(w, "  <cc:Resources>\n    <cc:ObjectCollection>\n")
	id := 0
	err := d.each(func(it *item) error {
		id++
		w.object(id, it, d.headings)
		return nil
	})
	fmt.Fprint(w, "    </cc:ObjectCollection>\n    <cc:ColorSpecificationCollection>\n")
	for i, spec := range w.specs {
		w.specification(i+1, spec)
	}
	fmt.Fprint(w, "    </cc:ColorSpecificationCollection>\n  </cc:Resources>\n</cc:CxF>\n")
	return err
}

func (w *cxfWriter) object(id int, it *item, headings []string) {
	var tags strings.Builder
	tag := func(name, value string) {
		if value != "" {
			fmt.Fprintf(&tags, "          <cc:Tag Name=\"%s\" Value=\"%s\"/>\n", escaped(name), escaped(value))
		}
	}
	tag("Batch", it.Batch)
	tag("Standard", it.Standard)
	tag("colord.Tolerance", it.Tolerance)
	for i, text := range it.Texts {
		tag(headings[i], text)
	}
	kind, created := "Trial", it.Measured
	if it.IsStandard {
		kind = "Standard"
	}
	if created.IsZero() {
		created = w.now // the schema demands one
		tag("colord.Time", "unknown")
	}
	fmt.Fprintf(w, "      <cc:Object ObjectType=%q Name=\"%s\" Id=\"o%d\">\n", kind, escaped(it.Name), id)
	fmt.Fprintf(w, "        <cc:CreationDate>%s</cc:CreationDate>\n        <cc:ColorValues>\n", created.Format(time.RFC3339Nano))
	for n, c := range it.Curves {
		if tag(fmt.Sprint("colord.UV", n+1), c.Condition.UV); c.Condition.Quantity == "" {
			tag(fmt.Sprint("colord.Quantity", n+1), "unknown")
		}
		if missing := (c.FirstNM - latestStartNM) / spectrum.StepNM; missing > 0 {
			tag(fmt.Sprint("colord.Range", n+1), fmt.Sprint(c.FirstNM, "-", c.LastNM()))
			c.FirstNM, c.R = latestStartNM, append(slices.Repeat(c.R[:1], missing), c.R...)
		}
		fmt.Fprintf(w, "          <cc:%sSpectrum StartWL=\"%d\" ColorSpecification=\"s%d\">%s</cc:%[1]sSpectrum>\n",
			cxfQuantity(c.Condition), c.FirstNM, w.specID(c), c.join(1, " "))
	}
	fmt.Fprint(w, "        </cc:ColorValues>\n")
	if tags.Len() > 0 {
		fmt.Fprintf(w, "        <cc:TagCollection Name=\"colord\">\n%s        </cc:TagCollection>\n", &tags)
	}
	fmt.Fprint(w, "      </cc:Object>\n")
}

func cxfQuantity(c acquisition.Condition) string {
	if c.Quantity == acquisition.Transmittance {
		return "Transmittance"
	}
	return "Reflectance"
}

func (w *cxfWriter) specID(c curve) int {
	spec := cxfSpec{c.Condition, c.FirstNM}
	if w.ids[spec] == 0 {
		w.specs = append(w.specs, spec)
		w.ids[spec] = len(w.specs)
	}
	return w.ids[spec]
}

func (w *cxfWriter) specification(id int, spec cxfSpec) {
	c := spec.condition
	geometry := map[acquisition.Specular]string{
		acquisition.SCI: "<cc:SphereGeometry>Specular_Included</cc:SphereGeometry>",
		acquisition.SCE: "<cc:SphereGeometry>Specular_Excluded</cc:SphereGeometry>",
		"":              "<cc:UnknownGeometry>Not stated</cc:UnknownGeometry>",
	}[c.Specular]
	fmt.Fprintf(w, `      <cc:ColorSpecification Id="s%d">
        <cc:MeasurementSpec>
          <cc:MeasurementType>Spectrum_%s</cc:MeasurementType>
          <cc:GeometryChoice>%s</cc:GeometryChoice>
          <cc:WavelengthRange StartWL="%d" Increment="%d"/>
`, id, cxfQuantity(c), geometry, spec.firstNM, spectrum.StepNM)
	if c.Aperture != "" {
		fmt.Fprintf(w, "          <cc:Aperture>%s</cc:Aperture>\n", escaped(c.Aperture))
	}
	if light := map[acquisition.Mode]string{
		acquisition.M0: "M0_Incandescent", acquisition.M1: "M1_Daylight", acquisition.M2: "M2_UVExcluded", acquisition.M3: "M3_Polarized",
	}[c.Mode]; light != "" {
		fmt.Fprintf(w, "          <cc:Device><cc:DeviceIllumination>%s</cc:DeviceIllumination></cc:Device>\n", light)
	}
	fmt.Fprint(w, "        </cc:MeasurementSpec>\n      </cc:ColorSpecification>\n")
}
