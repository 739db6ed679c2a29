package web

import (
	"fmt"
	"html"
	"regexp"
	"strings"
	"testing"

	"colord/internal/testkit/storetest"
	"colord/internal/testkit/testenv"
	"colord/store"
)

func TestTheAuditTrailIsPagedAndFiltered(t *testing.T) {
	r := newRig(t, anyPort)
	storetest.Write(t, r.db, func(tx *store.Tx) (err error) {
		for i := 1; i <= 60 && err == nil; i++ {
			_, err = tx.SetJob("bench", "Green-1", "", store.Author{Who: "Ida", Why: fmt.Sprintf("order %d.", i)})
		}
		return err
	})
	first := r.call("GET /audit?who=Ida", "").want(200, "order 60.", "order 11.").lacks("order 10.", "Newest")
	older := html.UnescapeString(regexp.MustCompile(`rel="next" href="([^"]*)"`).FindStringSubmatch(first.body)[1])
	r.call("GET "+older, "").want(200, "order 10.", "order 1.", "Newest").lacks("order 11.", "Older", "/standards/1")
	r.call("GET /audit?kind=standard", "").want(200, `href="/standards/1"`).lacks("order 60.")
	r.call("GET /audit?since=soon", "").want(400)
	if got := decode[[]store.Change](r.call("GET /api/v1/audit?text=ORDER+5&limit=2", "")); len(got) != 2 || got[1].Why != "order 59." {
		t.Errorf("%+v", got)
	}
}

func TestTheChainCheckShowsItsHeadAndFindsAnEdit(t *testing.T) {
	r := newRig(t, anyPort)
	r.sendShades("B-1", 0.8, 1)
	check := func(heads string) answer {
		r.post("/audit/check", "heads", heads).want(303)
		testenv.Eventually(t, "the check", func() bool { return !strings.Contains(r.call("GET /api/v1/audit/check", "").body, "running") })
		return r.call("GET /audit/check", "")
	}
	head := storetest.Verified(t, r.db).Head.String()
	check("").want(200, "intact", head)
	check(head).want(200, "lies on the chain")
	check("1:"+strings.Repeat("0", 64)).want(200, "broken", "is not the kept head").lacks("lies on the chain")
	r.post("/audit/check", "heads", "12").want(400, "not a head")

	storetest.SQL(t, r.db.Path(), `UPDATE results SET verdict = 'pass' WHERE id = 1`)
	check("").want(200, "broken", "Results row 1 was changed").lacks(head)
	r.call("GET /audit", "").want(200, "broken")
}

func TestAlertsAreQueuedAgainOrDiscarded(t *testing.T) {
	r := newRig(t, anyPort)
	storetest.Write(t, r.db, func(tx *store.Tx) error {
		err := tx.SetReceivers([]store.Receiver{{Name: "mes", Type: "webhook"}, {Name: "mail", Type: "email"}})
		for _, receiver := range []string{"mes", "mail"} {
			if err == nil {
				err = tx.AddAlert(store.Alert{Receiver: receiver, Summary: "for " + receiver, Body: "{}"})
			}
		}
		if err != nil {
			return err
		}
		return tx.SettleAlert(1, "too large")
	})
	settle := func(action, why string) answer {
		return r.post("/station/alerts", "receiver", "mes", "action", action, "who", "Ida", "why", why)
	}
	r.call("GET /station", "").want(200, "set aside: too large", "Queue again")
	settle("retry", "").want(303)
	settle("discard", "").want(400, "reason")
	r.call("GET /station", "").want(200, "for mes").lacks("too large")
	settle("discard", "obsolete").want(303)
	r.call("GET /station", "").want(200, "for mail").lacks("for mes")
	r.call("GET /audit?kind=alert", "").want(200, "Ida", "obsolete")
}
