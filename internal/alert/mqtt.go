package alert

import (
	"cmp"
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"net"
	"os"
	"slices"
	"strings"
	"time"
	"unicode"

	"colord/acquisition"
	"colord/config"
	"colord/internal/reason"
	"colord/internal/signal"
	"colord/internal/station"
	"colord/store"
)

type mqttKeys struct {
	URL          string           `toml:"url"`
	Topic        string           `toml:"topic"`
	ClientID     string           `toml:"client_id"`
	Username     string           `toml:"username"`
	Password     string           `toml:"password"`
	PasswordFile acquisition.Path `toml:"password_file"`
	Version      string           `toml:"version"`
	Simple       bool             `toml:"simple"`
	QoS          int              `toml:"qos"`
	tlsKeys
}

// mqtt publishes alerts, and keeps each instrument's state retained. A connection
// has only one last will, so each state has a connection of its own.
type mqtt struct {
	broker      broker
	topic       string
	clientID    string
	simple      bool     // one connection, and nothing retained
	instruments []string // for a test

	main   *lasting // its connection carries the alerts too
	states map[string]*lasting
}

// retainedState is the payload of an instrument's state topic.
type retainedState struct {
	Instrument   string          `json:"instrument"`
	Online       bool            `json:"online"`
	State        signal.State    `json:"state"`
	Reason       string          `json:"reason"`
	Reasons      []reason.Reason `json:"reasons,omitempty"`
	Alarm        bool            `json:"alarm"`
	Acknowledged bool            `json:"acknowledged"`
	Standard     string          `json:"standard"`
	Result       *store.Result   `json:"result"`
}

func (r *Receiver) readMQTT(section config.Section, cfg *config.Config, name string) (destination string, err error) {
	keys := mqttKeys{Topic: "colord", Version: "5", QoS: 1}
	if err := section.Decode(&keys); err != nil {
		return "", err
	}
	q := &mqtt{topic: keys.Topic, simple: keys.Simple}
	for _, in := range cfg.Instruments {
		if r.rule.covers(in.Name) {
			q.instruments = append(q.instruments, in.Name)
		}
	}
	if q.broker, err = keys.broker(section, &r.secrets); err != nil {
		return "", err
	}
	q.broker.timeout = r.timeout
	for level := range strings.SplitSeq(q.topic, "/") {
		if level == "" || topicLevel(level) != level {
			return "", section.Errorf("topic", `topic is where colord's topics begin, like "plant/hall-2": it has no empty level and none of + # $ %%`)
		}
	}
	// The id outlasts a restart, so that the broker drops a dead connection at once.
	// Two clients with one id would throw each other off without end.
	host, _ := os.Hostname() // the rest still tells most clients apart
	q.clientID = cmp.Or(keys.ClientID, "colord"+fingerprint(fmt.Sprint(host, string(cfg.Store.Path)+name, q.topic, r.rule)))
	q.begin()
	r.sender, r.display = q, q
	return q.broker.address + "/" + q.topic, nil
}

func (q *mqtt) begin() {
	q.main, q.states = q.newLasting(q.clientID, q.topic+"/status", []byte("offline")), map[string]*lasting{}
}

func (k mqttKeys) broker(section config.Section, hidden *secrets) (b broker, err error) {
	if b.open, b.qos = versions[k.Version], byte(k.QoS); b.open == nil {
		return b, section.Errorf("version", `version is "5" or "3.1.1", not %q`, k.Version)
	}
	if k.QoS != 0 && k.QoS != 1 {
		return b, section.Errorf("qos", "qos is 1, or 0 for a broker that acknowledges nothing")
	}
	address, err := hidden.parseURL(section, k.URL, "mqtt://127.0.0.1:1883", "mqtt", "mqtts", "tcp", "ssl")
	if err != nil {
		return b, err
	}
	if strings.Trim(address.Path, "/") != "" {
		return b, section.Errorf("url", "url names only the broker: give the topic as topic")
	}
	secure, port := address.Scheme == "mqtts" || address.Scheme == "ssl", "1883"
	if secure {
		port = "8883"
	}
	b.address = net.JoinHostPort(address.Hostname(), cmp.Or(address.Port(), port))
	if b.password, err = hidden.read(section, "password", k.Password, k.PasswordFile); err != nil {
		return b, err
	}
	inURL, _ := address.User.Password()
	b.username, b.password = cmp.Or(k.Username, address.User.Username()), cmp.Or(b.password, inURL)
	b.tls, err = k.config(section, secure)
	return b, err
}

// topicLevel percent-encodes whatever would make a name more than one plain level.
func topicLevel(name string) string {
	var level strings.Builder
	for _, r := range name {
		if unicode.IsPrint(r) && !strings.ContainsRune("/+#$%", r) {
			level.WriteRune(r)
			continue
		}
		for _, b := range []byte(string(r)) {
			fmt.Fprintf(&level, "%%%02X", b)
		}
	}
	return level.String()
}

func (q *mqtt) topicOf(instrument, leaf string) string {
	return q.topic + "/" + topicLevel(instrument) + "/" + leaf
}

func (q *mqtt) send(ctx context.Context, p parcel) error {
	if p.Test {
		return q.rehearse(ctx, p)
	}
	topic := q.topic + "/alert" // for what concerns the whole station
	if p.Instrument != "" {
		topic = q.topicOf(p.Instrument, "alert")
	}
	return q.main.link.publish(ctx, publication{topic: topic, payload: p.body})
}

// settleTime is how long a broker gets to throw a test's connections off.
const settleTime = 300 * time.Millisecond

// rehearse does all that the daemon does, but with ids and topics of its own, so that it disturbs no daemon and shows no verdict.
func (q *mqtt) rehearse(ctx context.Context, p parcel) error {
	own := &mqtt{broker: q.broker, topic: q.topic + "/test", clientID: q.clientID + "-" + rand.Text()[:8], simple: q.simple}
	own.begin()
	defer own.tidy(ctx)
	var lines []view
	for _, name := range q.instruments {
		lines = append(lines, view{Status: station.Status{Instrument: name, State: signal.None, Reason: "a test"}})
	}
	if err := own.show(ctx, lines); err != nil {
		return err
	}
	if err := own.main.link.publish(ctx, publication{topic: own.topic, payload: p.body}); err != nil {
		return err
	}
	pause(ctx, settleTime, nil)
	return own.checkLinks()
}

// tidy takes a test's retained messages away, as far as the broker lets it.
func (q *mqtt) tidy(ctx context.Context) {
	for _, topic := range q.topics() {
		topic.link.close(false)
	}
	defer q.main.link.close(false)
	for _, topic := range q.topics() {
		if !q.simple && !topic.published.IsZero() {
			_ = q.main.link.publish(ctx, publication{topic: topic.will.topic, retain: true})
		}
	}
}

func (q *mqtt) topics() []*lasting { return append(slices.Collect(maps.Values(q.states)), q.main) }

// show goes on after a failure, or one refused topic would freeze the others.
func (q *mqtt) show(ctx context.Context, lines []view) (err error) {
	for _, line := range lines {
		err = cmp.Or(err, q.showLine(ctx, line))
	}
	return cmp.Or(err, q.main.set(ctx, []byte("online")), q.checkLinks())
}

func (q *mqtt) checkLinks() error {
	if !slices.ContainsFunc(q.topics(), func(topic *lasting) bool { return !topic.link.upSince(time.Now()) }) {
		return nil
	}
	if q.simple {
		return errors.New("the broker closed the connection: check that no other client has this login or client_id")
	}
	return errors.New("the broker closed one of the connections, of which each instrument has its own; if it allows only one for a login, " + trySimple)
}

func (q *mqtt) showLine(ctx context.Context, line view) error {
	name := line.Instrument
	if q.states[name] == nil {
		will, err := json.Marshal(retainedState{Instrument: name, State: signal.None, Reason: "colord is not connected"})
		if err != nil {
			return err
		}
		q.states[name] = q.newLasting(q.clientID+"-"+fingerprint(name), q.topicOf(name, "state"), will)
	}
	payload, err := json.Marshal(retainedState{
		Instrument: name, Online: true, State: line.State, Reason: line.Reason, Reasons: line.Reasons,
		Alarm: line.alarm, Acknowledged: line.Acknowledged, Standard: line.Standard, Result: line.Result,
	})
	if err != nil {
		return err
	}
	return q.states[name].set(ctx, payload)
}

func (q *mqtt) rest() (err error) {
	ctx, cancel := context.WithTimeout(context.Background(), time.Second)
	defer cancel()
	for _, topic := range q.topics() {
		if topic.link.will.topic != topic.will.topic { // the broker has no will for it
			err = cmp.Or(err, topic.link.publish(ctx, topic.will))
			continue
		}
		topic.link.close(true)
	}
	return err
}

const (
	stateRefresh = 10 * time.Second
	stateExpiry  = 60 // seconds; for a broker that was down when the will was due
)

// lasting is a topic that shows the present, and is set to a will when colord goes.
type lasting struct {
	link      *link
	will      publication
	payload   string
	published time.Time
}

func (q *mqtt) newLasting(clientID, topic string, payload []byte) *lasting {
	will := publication{topic, payload, !q.simple}
	if q.simple && q.main != nil {
		return &lasting{link: q.main.link, will: will}
	}
	return &lasting{link: &link{broker: q.broker, clientID: clientID, will: will}, will: will}
}

func (l *lasting) set(ctx context.Context, payload []byte) error {
	if string(payload) == l.payload && time.Since(l.published) < stateRefresh && l.link.upSince(l.published) {
		return nil
	}
	l.payload = ""
	err := l.link.publish(ctx, publication{l.will.topic, payload, l.will.retain})
	if err == nil {
		l.payload, l.published = string(payload), time.Now()
	}
	return err
}
