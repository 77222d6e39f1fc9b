"""Lets in only the browser that has this run's address."""

import hmac
from collections.abc import Iterable
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; connect-src 'self'; "
    "form-action 'self'; frame-ancestors 'none'; base-uri 'none'"
)
_HEADERS = [
    ("Content-Security-Policy", _POLICY),
    ("Cache-Control", "no-store"),
    ("Referrer-Policy", "same-origin"),
    ("X-Content-Type-Options", "nosniff"),
    ("Cross-Origin-Resource-Policy", "same-origin"),
]


class Guard:
    """The token starts every path. A cookie would also be sent to every other server on this machine."""

    def __init__(self, application: WSGIApplication, token: str) -> None:
        self.application, self.token = application, token

    def _refusal(self, environ: WSGIEnvironment, token: str) -> str | None:
        host, port = environ.get("HTTP_HOST", "").lower(), environ["SERVER_PORT"]
        own = [f"{name}{'' if port == '80' else f':{port}'}" for name in ("127.0.0.1", "localhost")]
        if host not in own:
            return "This server answers only under its own address."
        if environ.get("HTTP_ORIGIN", f"http://{host}") != f"http://{host}":
            return "This server does not answer other sites."
        if not hmac.compare_digest(token.encode("utf-8", "replace"), self.token.encode()):
            return "Open the whole address that `sifverify serve` printed. It is new for each run."
        return None

    def __call__(self, environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        token, _, rest = environ.get("PATH_INFO", "").removeprefix("/").partition("/")
        if refusal := self._refusal(environ, token):
            start_response("403 Forbidden", [("Content-Type", "text/plain; charset=utf-8"), *_HEADERS])
            return [refusal.encode()]
        environ |= {"SCRIPT_NAME": f"/{self.token}", "PATH_INFO": f"/{rest}"}
        return self.application(
            environ, lambda status, headers, *more: start_response(status, headers + _HEADERS, *more)
        )
