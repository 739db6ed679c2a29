package pipeline

import (
	"math"
	"strconv"

	"colord/internal/reason"
)

// decide gives each check its outcome, and the result the gravest of those that count.
func (j *Judge) decide(r *Result, obstacle error) {
	if obstacle != nil {
		r.withhold(reason.Of(obstacle))
		return
	}
	r.Verdict = Pass
	for i := range r.Checks {
		c := &r.Checks[i]
		var why reason.Reason
		c.Outcome, why = j.plan.outcome(i, c)
		switch {
		case c.Role == ReportOnly || c.Outcome == Pass:
		case c.Outcome == r.Verdict:
			r.Reasons = append(r.Reasons, why)
		case gravity(c.Outcome) > gravity(r.Verdict):
			r.Verdict, r.Reasons = c.Outcome, []reason.Reason{why}
		}
	}
	r.Reason = reason.Join(r.Reasons, reason.Command)
	if r.Verdict == Pass || r.Verdict == Warn {
		j.plan.noteMetamer(r)
	}
}

// gravity puts a limit that is known to fail above one that could not be computed.
func gravity(v Verdict) int {
	switch v {
	case Fail:
		return 3
	case NotJudged:
		return 2
	case Warn:
		return 1
	}
	return 0
}

func (p *plan) outcome(i int, c *Check) (Verdict, reason.Reason) {
	outside, margin := Fail, Number(c.Uncertainty)
	if c.Role == WarnOnly {
		outside = Warn
	}
	switch warn := Number(p.tolerance.Warn); {
	case !c.Value.Finite() && p.rules[i].undefined != "":
		return NotJudged, reason.Other.With(p.rules[i].undefined)
	case !c.Value.Finite(): // before the limits, since every comparison with NaN is false
		return NotJudged, reason.NotComputable.With(c.Name)
	case c.Value > c.Max:
		return outside, c.explain(reason.OverLimit, c.Max, p.rules[i].maxText)
	case c.Value < c.Min:
		return outside, c.explain(reason.UnderLimit, c.Min, p.rules[i].minText)
	case i == 0 && warn > 0 && c.Value > warn:
		return Warn, c.explain(reason.OverWarning, warn, formatBound(&p.tolerance.Warn))
	case p.tolerance.WarnUncertain && c.Value+margin > c.Max:
		return Warn, c.explain(reason.NearLimit, c.Max, p.rules[i].maxText)
	case p.tolerance.WarnUncertain && c.Value-margin < c.Min:
		return Warn, c.explain(reason.NearLimit, c.Min, p.rules[i].minText)
	}
	return Pass, reason.Reason{}
}

// explain gives the value two decimals, or as many more as it takes to tell it from the bound.
func (c *Check) explain(code reason.Code, bound Number, limit string) reason.Reason {
	decimals := 2
	for step := 0.01; decimals < 6 && math.Abs(float64(c.Value-bound)) < step; step /= 10 {
		decimals++
	}
	args := reason.Args{"check": c.Name, "value": strconv.FormatFloat(float64(c.Value), 'f', decimals, 64), "limit": limit}
	if code == reason.NearLimit {
		args["uncertainty"] = Number(c.Uncertainty).String()
	}
	return reason.Reason{Code: code, Args: args}
}
