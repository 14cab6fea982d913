"""Runs cells in a real Deno kernel, as a front end does: test_kernel.py DENO CELLS.json

A cell is {"code", "stopAfter", "queued"}. Stop is pressed so many seconds after its first output. A queued cell is sent
together with the one before, as by Run All; any other after a user's pause. Prints each cell's status and messages.
"""
import json
import queue
import sys
import time

from jupyter_client.kernelspec import KernelSpec
from jupyter_client.manager import KernelManager


def run_together(manager, client, cells):
    replies = {client.execute(cell["code"]): {"status": "dead or hung", "messages": []} for cell in cells}
    stops = {request: cell["stopAfter"] for request, cell in zip(replies, cells) if "stopAfter" in cell}
    due, deadline = None, time.time() + 120
    while manager.is_alive() and time.time() < deadline and list(replies.values())[-1]["status"] == "dead or hung":
        if due and time.time() >= due:
            manager.interrupt_kernel()
            due = None
        try:
            message = client.get_iopub_msg(timeout=0.02)
        except queue.Empty:
            continue
        request = message["parent_header"].get("msg_id")
        if request not in replies or message["msg_type"] == "execute_input":
            continue
        messages = replies[request]["messages"]
        if message["msg_type"] != "status":
            messages.append({"type": message["msg_type"], **message["content"]})
            if request in stops:
                due = time.time() + stops.pop(request)
        elif message["content"]["execution_state"] == "idle":
            replies[request]["status"] = "error" if any(sent["type"] == "error" for sent in messages) else "ok"
    if any(reply["status"] != "ok" for reply in replies.values()) or any("stopAfter" in cell for cell in cells):
        time.sleep(0.6)
    return list(replies.values())


def run_all(manager, client, cells):
    starts = [i for i, cell in enumerate(cells) if not cell.get("queued")]
    groups = [cells[start:end] for start, end in zip(starts, starts[1:] + [None])]
    return [reply for group in groups for reply in run_together(manager, client, group)]


manager = KernelManager()
manager._kernel_spec = KernelSpec(argv=[sys.argv[1], "jupyter", "-q", "--kernel", "--conn", "{connection_file}"])
manager.start_kernel(stdout=sys.stderr)
try:
    client = manager.client()
    client.start_channels()
    client.wait_for_ready(timeout=120)
    with open(sys.argv[2]) as cells:
        print(json.dumps(run_all(manager, client, json.load(cells))))
finally:
    manager.shutdown_kernel(now=True)
