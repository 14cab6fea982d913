"""Runs cells in a real Deno kernel, as a front end does: test_kernel.py DENO CELLS.json

A cell is {"code", "stopAfter"}. Stop is pressed so many seconds after its first output. Prints, for each cell, its
status, its messages, and how long it went on after Stop.
"""
import json
import queue
import sys
import time

from jupyter_client.kernelspec import KernelSpec
from jupyter_client.manager import KernelManager


def execute(manager, client, cell):
    request = client.execute(cell["code"])
    messages, due, stopped = [], None, None
    deadline = time.time() + 120
    while manager.is_alive() and time.time() < deadline:
        if due and not stopped and time.time() >= due:
            manager.interrupt_kernel()
            stopped = time.time()
        try:
            message = client.get_iopub_msg(timeout=0.02)
        except queue.Empty:
            continue
        if message["parent_header"].get("msg_id") != request or message["msg_type"] == "execute_input":
            continue
        if message["msg_type"] != "status":
            messages.append({"type": message["msg_type"], **message["content"]})
            if "stopAfter" in cell and not due:
                due = time.time() + cell["stopAfter"]
        elif message["content"]["execution_state"] == "idle":
            lag = stopped and time.time() - stopped
            failed = any(message["type"] == "error" for message in messages)
            return {"status": "error" if failed else "ok", "messages": messages, "lag": lag}
    return {"status": "dead or hung", "messages": messages}


manager = KernelManager()
manager._kernel_spec = KernelSpec(argv=[sys.argv[1], "jupyter", "-q", "--kernel", "--conn", "{connection_file}"])
manager.start_kernel(stdout=sys.stderr)
try:
    client = manager.client()
    client.start_channels()
    client.wait_for_ready(timeout=120)
    with open(sys.argv[2]) as cells:
        print(json.dumps([execute(manager, client, cell) for cell in json.load(cells)]))
finally:
    manager.shutdown_kernel(now=True)
