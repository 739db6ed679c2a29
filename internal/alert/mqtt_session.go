package alert

import (
	"context"
	"fmt"
	"net"
	"net/url"
	"time"

	"github.com/eclipse/paho.golang/packets"
	"github.com/eclipse/paho.golang/paho"
	paho3 "github.com/eclipse/paho.mqtt.golang"
	packets3 "github.com/eclipse/paho.mqtt.golang/packets"
)

var versions = map[string]func(context.Context, *link) (session, error){"5": open5, "3.1.1": open3}

// brokerRefusal is a broker's reason code. Those of 3.1.1 are below 0x80, and those of 5 above.
type brokerRefusal byte

const (
	refusedAccess brokerRefusal = 0x87
	refusedRetain brokerRefusal = 0x9A
	refusedQoS    brokerRefusal = 0x9B

	trySimple = "set simple = true"
)

func (code brokerRefusal) Error() string {
	switch code {
	case 1, 0x84:
		return `the broker does not speak this version of MQTT: set version to "3.1.1" or "5"`
	case 2, 0x85:
		return "the broker refuses the client id: set client_id, and if it allows only one, " + trySimple
	case 3, 0x88, 0x89:
		return "the broker is busy, or has too many connections; to need only one, " + trySimple
	case 4, 5, 0x86, 0x8C:
		return "the broker refuses the login: check username and password"
	case refusedAccess:
		return "the broker refuses the login or the topic: check username and password, and that they may publish under topic"
	case 0x8A:
		return "the broker has banned this client: ask its administrator"
	case 0x90:
		return "the broker refuses the topic's name: change topic"
	case 0x95:
		return "the broker refuses a message of this size: raise its limit"
	case 0x96, 0x97, 0x9F:
		return "the broker's limit on connections or messages is reached; to need fewer, " + trySimple
	case refusedRetain:
		return "the broker takes no retained messages: " + trySimple
	case refusedQoS:
		return "the broker does not acknowledge messages (QoS 1): allow that there, or set qos = 0"
	}
	return fmt.Sprintf("the broker refuses, and gives no reason that colord knows (code 0x%02X): see its log", byte(code))
}

// hungUp words the only refusal that many brokers have.
func hungUp(err error) error {
	return fmt.Errorf("the broker hung up (%w): check version, and that mqtts:// is used for a TLS port only; "+
		"if it limits retained messages or connections, %s; if it limits QoS, set qos = 0", err, trySimple)
}

type session5 struct {
	client *paho.Client
	qos    byte
}

func open5(ctx context.Context, l *link) (session, error) {
	client := paho.NewClient(paho.ClientConfig{Conn: packets.NewThreadSafeConn(l.conn), PacketTimeout: l.timeout})
	answer, err := client.Connect(ctx, &paho.Connect{
		ClientID: l.clientID, KeepAlive: keepAlive, CleanStart: true,
		WillMessage: &paho.WillMessage{Topic: l.will.topic, Payload: l.will.payload, QoS: l.qos, Retain: l.will.retain},
		Username:    l.username, UsernameFlag: l.username != "", Password: []byte(l.password), PasswordFlag: l.password != "",
		// Nothing is subscribed to, and the library's default buffer takes half a megabyte.
		Properties: &paho.ConnectProperties{ReceiveMaximum: new(uint16(1)), RequestProblemInfo: true},
	})
	switch {
	case err == nil:
		return session5{client, l.qos}, nil
	case answer == nil:
		return nil, hungUp(err)
	}
	return nil, brokerRefusal(answer.ReasonCode)
}

func (s session5) publish(ctx context.Context, p publication) error {
	message := &paho.Publish{Topic: p.topic, Payload: p.payload, Retain: p.retain, QoS: s.qos}
	if p.retain {
		message.Properties = &paho.PublishProperties{MessageExpiry: new(uint32(stateExpiry))}
	}
	answer, err := s.client.Publish(ctx, message)
	switch {
	case err == nil:
		return nil
	case answer == nil:
		return hungUp(err)
	}
	return brokerRefusal(answer.ReasonCode)
}

func (s session5) up() bool {
	select {
	case <-s.client.Done():
		return false
	default:
		return true
	}
}

func (s session5) end(will bool) {
	goodbye := &paho.Disconnect{}
	if will {
		goodbye.ReasonCode = packets.DisconnectDisconnectWithWillMessage
	}
	_ = s.client.Disconnect(goodbye) // it closes the connection either way
}

type session3 struct {
	client paho3.Client
	conn   net.Conn
	qos    byte
}

func open3(ctx context.Context, l *link) (session, error) {
	const version311 = 4
	conn := l.conn
	client := paho3.NewClient(paho3.NewClientOptions().AddBroker("tcp://"+l.address).SetProtocolVersion(version311).
		SetCustomOpenConnectionFn(func(*url.URL, paho3.ClientOptions) (net.Conn, error) { return conn, nil }).
		SetClientID(l.clientID).SetUsername(l.username).SetPassword(l.password).
		SetBinaryWill(l.will.topic, l.will.payload, l.qos, l.will.retain).
		SetKeepAlive(keepAlive * time.Second).SetConnectTimeout(l.timeout).SetWriteTimeout(l.timeout).SetAutoReconnect(false))
	token := client.Connect()
	err := await(ctx, token)
	if err == nil {
		return session3{client, conn, l.qos}, nil
	}
	if code := token.(*paho3.ConnectToken).ReturnCode(); code > packets3.Accepted && code <= packets3.ErrRefusedNotAuthorised {
		return nil, brokerRefusal(code)
	}
	return nil, hungUp(err)
}

func await(ctx context.Context, token paho3.Token) error {
	select {
	case <-token.Done():
		return token.Error()
	case <-ctx.Done():
		return ctx.Err()
	}
}

func (s session3) publish(ctx context.Context, p publication) error {
	if err := await(ctx, s.client.Publish(p.topic, s.qos, p.retain, p.payload)); err != nil {
		return hungUp(err)
	}
	return nil
}

func (s session3) up() bool { return s.client.IsConnectionOpen() }

// end has no goodbye that keeps the will, so it just hangs up.
func (s session3) end(will bool) {
	if !will {
		s.client.Disconnect(1000)
	}
	s.conn.Close()
}
