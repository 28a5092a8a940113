"""nginx on loopback, with the configuration that we ship. Only its ports and its paths are changed."""

import shutil
import socket
import subprocess
import time
from contextlib import contextmanager

from tests.servers import free_port
from tests.support import REPOSITORY, require

NAME = "plans.example.org"
_PROGRAM = shutil.which("nginx") or shutil.which("/usr/sbin/nginx")
# A stand-in for the organisation's sign-on service, which knows one person by a cookie.
_SIGN_ON = """server { listen 127.0.0.1:%d; location / {
    if ($cookie_session != "bens") { return 401; }
    add_header X-Auth-Request-User ben; add_header X-Auth-Request-Groups staff; return 204;
} }"""


@contextmanager
def nginx(folder, upstream, *, signs_on=False):
    """Gives its port. It can write no temporary file, so whatever would need one fails."""
    require(_PROGRAM and shutil.which("openssl"), "nginx or openssl is not installed.")
    port, sign_on = free_port(), free_port()
    certificate = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout burdenscope.key"
    subject = f"-out burdenscope.pem -subj /CN={NAME}"
    subprocess.run(["openssl", *certificate.split(), *subject.split()], cwd=folder, check=True, capture_output=True)
    site = (REPOSITORY / "deploy" / "nginx.conf").read_text()
    changes = {"listen 443": f"listen 127.0.0.1:{port}", ":8050": f":{upstream}", ":4180": f":{sign_on}"}
    changes |= dict.fromkeys(("/etc/ssl/certs", "/etc/ssl/private", "/var/log/nginx"), str(folder))
    changes |= {"auth_request off": "auth_request /sign-in-check"} if signs_on else {}
    for old, new in changes.items():
        assert old in site
        site = site.replace(old, new)
    temporary = [folder / kind for kind in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")]
    paths = "".join(f"{path.name}_temp_path {path};" for path in temporary)
    main = f"daemon off; master_process off; pid {folder}/pid; events {{}}"
    (folder / "nginx.conf").write_text(f"{main} http {{ access_log off; {paths}\n{site}\n{_SIGN_ON % sign_on} }}")
    with subprocess.Popen([_PROGRAM, "-e", "stderr", "-c", folder / "nginx.conf"]) as process:
        try:
            while not ((folder / "pid").exists() and _is_listening(port)):
                assert process.poll() is None
                time.sleep(0.02)
            for path in temporary:
                path.rmdir()
            yield port
        finally:
            process.terminate()


def _is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0
