"""A real SMTP server for the tests. It prints each mail as a line of JSON.

Arguments: port, one of starttls, implicit and plain, certificate, key.
"""
import email, email.policy, json, ssl, sys

from aiosmtpd.controller import Controller
from aiosmtpd.smtp import AuthResult

port, mode, certificate, key = sys.argv[1:]


class Printer:
    async def handle_RCPT(self, server, session, envelope, address, options):
        if address.startswith("nobody@"):
            return "550 no such user"
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):
        mail = email.message_from_bytes(envelope.content, policy=email.policy.default)
        print(json.dumps({"To": envelope.rcpt_tos, "Subject": mail["Subject"].strip(), "Body": mail.get_content()}), flush=True)
        return "250 OK"


def log_in(server, session, envelope, mechanism, given):
    return AuthResult(success=(given.login, given.password) == (b"qc", b"s3cret"), handled=False)


tls = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
tls.load_cert_chain(certificate, key)
options = {
    "starttls": dict(tls_context=tls, require_starttls=True, authenticator=log_in, auth_required=True),
    "implicit": dict(ssl_context=tls, authenticator=log_in, auth_require_tls=False),
    "plain": {},
}[mode]
Controller(Printer(), hostname="127.0.0.1", port=int(port), ready_timeout=60, **options).start()
print("{}", flush=True)
sys.stdin.read()
