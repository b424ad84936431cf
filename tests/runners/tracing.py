"""Which addresses a command uses, by strace."""

import re
import shutil

import pytest


def traced(name):
    if not shutil.which("strace"):
        pytest.skip("needs strace")
    calls = "trace=connect,bind,sendto,sendmsg,sendmmsg,execve"
    return ["strace", "-f", "-qq", "--seccomp-bpf", "-s", "80", "-e", calls, "-e", "signal=none", "-o", name]


def addresses(trace):
    return set(re.findall(r'(?:inet_addr\(|inet_pton\(AF_INET6, )"(?:::ffff:)?([^"]+)"', trace.read_text()))
