import asyncio
import socket
from contextlib import AsyncExitStack

import aiohttp
import numpy as np
import pytest
from yarl import URL

from myosteer.armband.simulated import Wearer
from myosteer.studio.server import listening
from myosteer.studio.stream import HISTORY

HANDSHAKE = {
    "Connection": "Upgrade",
    "Upgrade": "websocket",
    "Sec-WebSocket-Version": "13",
    "Sec-WebSocket-Key": "AAAAAAAAAAAAAAAAAAAAAA==",
}


@pytest.fixture
def client(studio):
    stack = AsyncExitStack()

    async def start():
        studio.address = await stack.enter_async_context(listening(studio.workspace, 0))
        return await stack.enter_async_context(aiohttp.ClientSession())

    yield studio.run(start())
    studio.run(stack.aclose())


@pytest.fixture
def ask(studio, client):
    async def send(method, path, options):
        url = URL(studio.address + path, encoded=True)
        async with client.request(method, url, **options) as reply:
            return reply.status, "" if reply.status == 101 else await reply.text()

    return lambda method, path, **options: studio.run(send(method, path, options))


@pytest.fixture
def open_page(studio, client):
    async def connect():
        return await client.ws_connect(f"{studio.address}live")

    return lambda: studio.run(connect())


def knock(ask, headers):
    """The replies to a page load, a socket and a command."""
    return [
        ask("GET", "", headers=headers)[0],
        ask("GET", "live", headers=headers | HANDSHAKE)[0],
        ask("POST", "command/set_threshold", headers=headers, json={"threshold": 77})[0],
    ]


@pytest.mark.parametrize("name", ["127.0.0.1", "localhost"])
def test_its_own_page_is_let_in(studio, ask, name):
    host = f"{name}:{URL(studio.address).port}"
    assert knock(ask, {"Host": host, "Origin": f"http://{host}"}) == [200, 101, 204]
    assert studio["capture"]["threshold"] == 77


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "other.test"},
        {"Host": "other.test:{port}", "Origin": "http://other.test:{port}"},
        {"Host": "127.0.0.1.other.test:{port}"},
        {"Host": "localhost:{port}@other.test"},
        {"Origin": "http://other.test"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "http://127.0.0.1:{port}.other.test"},
        {"Origin": "null"},
        {"Origin": ""},
    ],
    ids=str,
)
def test_a_foreign_host_or_origin_is_refused(studio, ask, headers):
    headers = {name: text.format(port=URL(studio.address).port) for name, text in headers.items()}
    assert knock(ask, headers) == [403, 403, 403]
    assert studio["capture"]["threshold"] != 77


def test_a_command_cannot_come_from_a_link_or_a_form(ask):
    assert ask("GET", "command/disconnect")[0] == 405
    assert ask("POST", "command/disconnect", data="{}")[0] == 415


@pytest.mark.parametrize("path", ["page/../server.py", "page/%2e%2e/server.py", "analysis"])
def test_only_the_page_is_served(ask, path):
    assert ask("GET", path)[0] in (403, 404)


@pytest.mark.parametrize(
    ("name", "body", "message"),
    [
        ("close", "{}", "no command"),
        ("connect", "{", "JSON"),
        ("connect", "[]", "takes"),
        ("connect", '{"source": 1}', "will not do"),
        ("connect", '{"source": "a\\u0000"}', "will not do"),
        ("set_threshold", '{"threshold": NaN}', "will not do"),
        ("set_threshold", '{"threshold": -1}', "from 1"),
        ("analyze", '{"recordings": []}', "Tick one"),
        ("capture", '{"label": "fist"}', "No armband"),
        ("play", "{}", "No armband"),
    ],
)
def test_a_bad_command_gets_one_clear_message(ask, name, body, message):
    headers = {"Content-Type": "application/json"}
    status, text = ask("POST", f"command/{name}", data=body, headers=headers)
    assert status == 400
    assert message in text


def test_a_page_gets_every_sample_in_order_for_longer_than_the_history(studio, open_page):
    page = open_page()
    studio.run(page.receive_json())
    studio.connect()
    values = []
    while studio.band.sent <= HISTORY:
        studio.stream(25)
        while len(values) < studio.band.sent * 8:
            values += studio.run(page.receive_json()).get("samples", {"emg": []})["emg"]
    assert np.array_equal(values, Wearer(1).emg(studio.band.sent).ravel())


def test_cues_stop_when_the_last_page_has_gone(studio, open_page):
    first, second = open_page(), open_page()
    studio.connect()
    studio.do("record", gestures=["fist"], repetitions=1, hold=5, rest=1)
    studio.run(first.close())
    studio.run(asyncio.sleep(0.05))
    assert studio["recording"]["running"]
    studio.run(second.close())
    studio.until(lambda: not studio["recording"]["running"])


def test_it_listens_on_loopback_alone(studio, client):
    assert URL(studio.address).host == "127.0.0.1"


def test_a_port_in_use_is_one_clear_error(cli, project):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        done = cli("studio", "--port", taken.getsockname()[1], cwd=project, status=2)
    assert "Give another --port" in done.stderr
