package alert

import (
	"cmp"
	"context"
	"crypto/rand"
	"encoding/json"
	"fmt"
	"net"
	"os"
	"strings"
	"time"
	"unicode"

	"github.com/eclipse/paho.golang/paho"

	"colord/acquisition"
	"colord/config"
	"colord/internal/reason"
	"colord/internal/signal"
	"colord/store"
)

type mqttKeys struct {
	URL          string           `toml:"url"`
	Topic        string           `toml:"topic"`
	ClientID     string           `toml:"client_id"`
	Username     string           `toml:"username"`
	Password     string           `toml:"password"`
	PasswordFile acquisition.Path `toml:"password_file"`
	tlsKeys
}

// mqtt publishes alerts, and keeps each instrument's state retained. A connection
// has only one last will, so each state has a connection of its own.
type mqtt struct {
	broker   broker
	topic    string
	clientID string

	main   *retained // its connection carries the alerts too
	states map[string]*retained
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

func (r *Receiver) readMQTT(section config.Section, identity string) (destination string, err error) {
	keys := mqttKeys{Topic: "colord"}
	if err := section.Decode(&keys); err != nil {
		return "", err
	}
	q := &mqtt{topic: keys.Topic, states: map[string]*retained{}}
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
	q.clientID = cmp.Or(keys.ClientID, "colord"+fingerprint(fmt.Sprint(host, identity, q.topic, r.rule)))
	q.main = newRetained(q.broker, q.clientID, q.topic+"/status", []byte("offline"))
	r.sender, r.display = q, q
	return q.broker.address + "/" + q.topic, nil
}

func (k mqttKeys) broker(section config.Section, hidden *secrets) (b broker, err error) {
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
	if !p.Test {
		topic := q.topic + "/alert" // for what concerns the whole station
		if p.Instrument != "" {
			topic = q.topicOf(p.Instrument, "alert")
		}
		return q.main.link.publish(ctx, &paho.Publish{Topic: topic, Payload: p.body})
	}
	// The daemon's id would throw the daemon off the broker.
	own := &link{broker: q.broker, clientID: q.clientID + "-" + rand.Text()[:8]}
	defer own.close()
	return own.publish(ctx, &paho.Publish{Topic: q.topic + "/test", Payload: p.body})
}

// show goes on after a failure, or one refused topic would freeze the others.
func (q *mqtt) show(ctx context.Context, lines []view) (err error) {
	for _, line := range lines {
		err = cmp.Or(err, q.showLine(ctx, line))
	}
	return cmp.Or(err, q.main.set(ctx, []byte("online")))
}

func (q *mqtt) showLine(ctx context.Context, line view) error {
	name := line.Instrument
	if q.states[name] == nil {
		will, err := json.Marshal(retainedState{Instrument: name, State: signal.None, Reason: "colord is not connected"})
		if err != nil {
			return err
		}
		q.states[name] = newRetained(q.broker, q.clientID+"-"+fingerprint(name), q.topicOf(name, "state"), will)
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

func (q *mqtt) rest() error {
	for _, state := range q.states {
		state.link.close()
	}
	q.main.link.close()
	return nil
}

const (
	stateRefresh = 10 * time.Second
	stateExpiry  = 60 // seconds; for a broker that was down when the will was due
)

// retained is a retained topic, which the broker sets to a will when its connection ends.
type retained struct {
	link      *link
	payload   string
	published time.Time
}

func newRetained(b broker, clientID, topic string, will []byte) *retained {
	return &retained{link: &link{broker: b, clientID: clientID, will: &paho.WillMessage{Topic: topic, Payload: will, QoS: 1, Retain: true}}}
}

func (r *retained) set(ctx context.Context, payload []byte) error {
	if string(payload) == r.payload && time.Since(r.published) < stateRefresh && r.link.upSince(r.published) {
		return nil
	}
	r.payload = ""
	err := r.link.publish(ctx, &paho.Publish{
		Topic: r.link.will.Topic, Payload: payload, Retain: true, Properties: &paho.PublishProperties{MessageExpiry: new(uint32(stateExpiry))},
	})
	if err == nil {
		r.payload, r.published = string(payload), time.Now()
	}
	return err
}
