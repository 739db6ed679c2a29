package format

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"strings"

	"colord/acquisition/spectrum"
	"colord/drivers/folder/format/internal/markup"
	"colord/drivers/folder/format/internal/scan"
)

// cxfObjects turns the objects into entries.
type cxfObjects struct {
	*pass
	specs     map[string]*cxfSpec
	standards map[string]string // names by Id
	grid      grids
	cells     [][]byte

	inObject bool
	kind     string
	object   entry
	tags     map[string]string
	curves   []entry
	points   entry // of a CustomSpectrum
	instead  error // why the object's colour is of no use, if it has no spectrum

	// i1Profiler lists all patches under one condition, then all under the next. They are gathered by their number.
	gathers bool
	patches map[string]int
	held    [][]entry
	values  int

	emitted int
	sawLab  bool
}

func (c *cxfObjects) open(e *markup.Element) error {
	if e.Name.Local == "Object" && e.Depth == 4 && strings.HasSuffix(e.Name.Space, "CxF3-core") {
		c.inObject, c.kind, c.tags, c.curves = true, e.Attr("ObjectType"), map[string]string{}, nil
		c.points, c.instead = entry{}, nil
		c.object = entry{line: e.Line, name: strings.TrimSpace(e.Attr("Name")), isStandard: strings.EqualFold(c.kind, "Standard")}
	}
	return nil
}

func (c *cxfObjects) closed(e *markup.Element) error {
	if !c.inObject {
		return nil
	}
	switch name := e.Name.Local; {
	case e.Depth == 4:
		c.inObject = false
		return c.finish()
	case name == "CreationDate" && e.Depth == 5:
		c.object.date = string(scan.Trim(e.Text))
	case name == "Tag" && len(c.tags) < 1000:
		c.tags[key(e.Attr("Name"))] = e.Attr("Value")
	case startsWithAny(name, "ColorCIE ColorEmissive") || among(name, "ColorSRGB ColorAdobeRGB ColorDensity CustomColorSpace"):
		c.sawLab, c.instead = true, cmp.Or(c.instead, error(errLabOnly))
	case name == "PrivateSpectrum" || name == "PrivateColorValues":
		c.instead = unusable("the spectrum is encrypted: ask for an export that is not protected")
	case name == "DeltaCIELab" || name == "DeltaCustom":
		c.object.standard = c.standards[e.Attr("StandardRef")]
	case name == "SpectralPoint":
		c.addPoint(e)
	case among(name, "ReflectanceSpectrum TransmittanceSpectrum EmissiveSpectrum CustomSpectrum"):
		curve := c.curve(e)
		if c.values += len(curve.values) + 64; c.values > maxHeld {
			return c.errorf(e.Line, "more than the limit of %d values belong together: split the export", maxHeld)
		}
		c.curves = append(c.curves, curve)
	}
	return nil
}

func (c *cxfObjects) addPoint(element *markup.Element) {
	e := &c.points
	nm, ok := c.decimal.Wavelength([]byte(element.Attr("WL")))
	if !ok {
		e.err = fmt.Errorf("%.40q is not a wavelength: export it again", element.Attr("WL"))
	} else if len(e.nm) <= maxPoints {
		e.nm, e.values = append(e.nm, nm), append(e.values, c.value(e, scan.Trim(element.Text), nm))
	}
}

// angle names the angle of a multi-angle spectrum. Where one specification lists them all, they are in its order.
func (c *cxfObjects) angle(spec *cxfSpec, name string) string {
	switch n := len(spec.angles); {
	case n == 0:
		return ""
	case n > 1 && name != "":
		return name
	default:
		return spec.angles[len(c.curves)%n]
	}
}

func (c *cxfObjects) curve(element *markup.Element) entry {
	e := c.points
	c.points, e.line, e.scale, e.date = entry{}, element.Line, spectrum.Factor, element.Attr("MeasureDate")
	spec := c.specs[element.Attr("ColorSpecification")]
	if spec == nil {
		e.err = fmt.Errorf("its specification %.40q is not in the file, so its wavelengths are not known: export it again", element.Attr("ColorSpecification"))
		return e
	}
	e.name, e.condition = c.angle(spec, element.Attr("Name")), spec.condition
	e.condition.Quantity = cmp.Or(conditionIn(element.Name.Local).Quantity, spec.condition.Quantity)
	if strings.HasSuffix(c.kind, "_Measurement") {
		e.condition.Mode = cmp.Or(e.condition.Mode, conditionIn(c.kind).Mode)
	}
	if element.Name.Local == "CustomSpectrum" {
		e.arrange()
	} else {
		c.readList(&e, element, spec)
	}
	if spec.emissive || element.Name.Local == "EmissiveSpectrum" {
		e.err = cmp.Or(c.refuses(errEmission), e.err)
	}
	return e
}

func (c *cxfObjects) readList(e *entry, element *markup.Element, spec *cxfSpec) {
	first := spec.first
	if own, ok := c.decimal.Number([]byte(element.Attr("StartWL"))); ok {
		first = own
	}
	if first == 0 || spec.step == 0 {
		e.err = errors.New("its specification has no WavelengthRange, so its wavelengths are not known: export it again")
		return
	}
	c.cells = c.cells[:0]
	for cell := range bytes.FieldsSeq(element.Text) {
		if c.cells = append(c.cells, cell); len(c.cells) > maxPoints {
			break
		}
	}
	c.grid.list(c.pass, e, first, spec.step, c.cells)
}

func (c *cxfObjects) finish() error {
	o, tags := c.object, c.tags
	o.batch = cmp.Or(tags["batch"], tags["lot"], tags["lotid"])
	o.standard = cmp.Or(tags["standard"], tags["standardname"], o.standard)
	if own := tags["colordtolerance"]; own != "" {
		o.tolerance = &Tolerance{Own: own}
	}
	if tags["colordtime"] == "unknown" {
		o.date = ""
	}
	// A chart's targets are aims and not readings, but any other colour must not go missing unnoticed.
	if len(c.curves) == 0 && c.instead != nil && !strings.EqualFold(c.kind, "Target") {
		c.curves = []entry{{line: o.line, err: c.instead}}
	}
	for i, curve := range c.curves {
		e := o
		e.date = cmp.Or(curve.date, o.date)
		e.nm, e.values, e.scale, e.condition, e.err = curve.nm, curve.values, curve.scale, curve.condition, curve.err
		if e.condition.UV = tags[fmt.Sprint("colorduv", i+1)]; tags[fmt.Sprint("colordquantity", i+1)] == "unknown" {
			e.condition.Quantity = ""
		}
		if span := tags[fmt.Sprint("colordrange", i+1)]; span != "" {
			e.unpad(span)
		}
		if e.err != nil {
			e.line = curve.line
		}
		if curve.name != "" && len(c.curves) > 1 {
			if e.name += " @" + curve.name; e.standard != "" {
				e.standard += " @" + curve.name
			}
		}
		c.curves[i] = e
	}
	number, isPatch := strings.CutPrefix(o.name, c.kind)
	if !c.gathers || !isPatch || !strings.HasSuffix(c.kind, "_Measurement") || len(c.curves) == 0 {
		if len(c.held) == 0 {
			c.values = 0
		}
		return c.emitAll(c.curves)
	}
	at, known := c.patches[number]
	if !known {
		c.patches[number], c.held = len(c.held), append(c.held, c.curves)
		return nil
	}
	for _, e := range c.curves {
		e.name = c.held[at][0].name
		c.held[at] = append(c.held[at], e)
	}
	return nil
}

func (c *cxfObjects) emitAll(curves []entry) error {
	for i := range curves {
		curves[i].fresh = i == 0
		c.emitted++
		if err := c.emit(&curves[i]); err != nil {
			return err
		}
	}
	return nil
}
