package alert

import (
	"crypto/tls"
	"crypto/x509"
	"os"

	"colord/acquisition"
	"colord/config"
)

type tlsKeys struct {
	CAFile   acquisition.Path `toml:"ca_file"`
	CertFile acquisition.Path `toml:"cert_file"`
	KeyFile  acquisition.Path `toml:"key_file"`
}

// config is nil for a plain connection.
func (k tlsKeys) config(section config.Section, secure bool) (*tls.Config, error) {
	if !secure {
		if k != (tlsKeys{}) {
			return nil, section.Errorf("url", "certificates are given, but url does not use TLS: begin it with https://, mqtts:// or smtps://")
		}
		return nil, nil
	}
	c := &tls.Config{MinVersion: tls.VersionTLS12}
	if k.CAFile != "" {
		pem, err := os.ReadFile(string(k.CAFile))
		if err != nil {
			return nil, section.Errorf("ca_file", "ca_file: %w", err)
		}
		c.RootCAs = x509.NewCertPool()
		if !c.RootCAs.AppendCertsFromPEM(pem) {
			return nil, section.Errorf("ca_file", "%s holds no certificate: it must be in PEM form", k.CAFile)
		}
	}
	if k.CertFile != "" || k.KeyFile != "" {
		pair, err := tls.LoadX509KeyPair(string(k.CertFile), string(k.KeyFile))
		if err != nil {
			return nil, section.Errorf("cert_file", "cert_file and key_file must be a matching pair in PEM form: %w", err)
		}
		c.Certificates = []tls.Certificate{pair}
	}
	return c, nil
}
