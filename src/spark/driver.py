"""The Spark driver of `stream spark`.

It knows nothing of graphs. The program sends one JSON request a line on standard input, and gets
JSON lines back on descriptor 3. A dataset is an RDD of opaque messages, and a step is a run of the
bundled Node program on each partition. cluster.ts describes the requests, and task/main.ts the
framing. Nothing here goes through a shell, and no SQL text is built.
"""

from __future__ import annotations

import base64
import contextlib
import json
import os
import queue
import struct
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterable, Iterator
from typing import Any

import executors
from pyspark import RDD, SparkConf, SparkContext, SparkFiles
from pyspark.accumulators import Accumulator, AccumulatorParam
from storage import Storage

Json = dict[str, Any]
Message = tuple[int, bytes]

HEADER = "<iI"
END = -1
FAILED = -2
PROGRESS_SECONDS = 0.5
REPLYING = threading.Lock()


class StepFigures(AccumulatorParam[Json]):
    """For each step, sums over its tasks, and the largest value of each figure named most*."""

    def zero(self, value: Json) -> Json:
        return {}

    def addInPlace(self, value1: Json, value2: Json) -> Json:
        for step, figures in value2.items():
            total = value1.setdefault(step, {})
            for name, amount in figures.items():
                known = total.get(name, 0)
                total[name] = max(known, amount) if name.startswith("most") else known + amount
        return value1


def until_end(frames: Iterable[Message], figures: Accumulator[Json]) -> Iterator[Message]:
    """Passes a task's messages on. Output that lacks the end mark fails the task."""
    is_whole = False
    for partition, payload in frames:
        if partition == FAILED:
            raise RuntimeError(f"edgestream task failed: {payload.decode()}")
        if partition == END:
            is_whole = True
            figures.add(json.loads(payload))
        else:
            yield partition, payload
    if not is_whole:
        raise RuntimeError("edgestream task failed: its output stopped before the end")


def run_node(command: list[str], step: Json, inbox: Iterable[Message]) -> Iterator[Message]:
    """Runs one task. A step reads all its input before it writes, so the pipes cannot jam."""
    with tempfile.TemporaryFile() as errors:
        pipe = subprocess.PIPE
        try:
            node = subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=errors)
        except OSError as error:
            raise RuntimeError(f'Cannot run program "{command[0]}": {error}') from None
        assert node.stdin and node.stdout
        try:
            with contextlib.suppress(BrokenPipeError), node.stdin as stdin:
                first = json.dumps(step).encode()
                stdin.write(struct.pack(HEADER, 0, len(first)) + first)
                for _, payload in inbox:
                    stdin.write(struct.pack(HEADER, 0, len(payload)) + payload)
                stdin.write(struct.pack(HEADER, END, 0))
            size = struct.calcsize(HEADER)
            while len(header := node.stdout.read(size)) == size:
                partition, length = struct.unpack(HEADER, header)
                yield partition, node.stdout.read(length)
            if code := node.wait():
                errors.seek(0)
                words = " ".join(errors.read(1000).decode(errors="replace").split())
                cause = f"signal {-code}" if code < 0 else f"exit code {code}"
                raise RuntimeError(f"edgestream task failed: Node ended with {cause}. {words}")
        finally:
            node.kill()
            node.wait()


class Driver:
    def __init__(self, conf: list[tuple[str, str]], node: str, bundle: str) -> None:
        self.spark = SparkContext(conf=SparkConf().setAll(conf))
        self.spark.addFile(bundle)
        self.node = node
        self.bundle = os.path.basename(bundle)
        self.figures: Accumulator[Json] = self.spark.accumulator({}, StepFigures())
        self.datasets: list[RDD[Message]] = []
        self.storage = Storage(self.spark)

    def describe(self) -> Json:
        return {"cores": self.spark.defaultParallelism, "steps": self.figures.value}

    def await_executors(self) -> None:
        executors.await_registration(self.spark)

    def read(self, tasks: list[list[Json]], step: Json, partitions: int) -> int:
        fetches = [[share["fetch"] for share in task if "fetch" in share] for task in tasks]
        texts = self.storage.with_copies(list(map(json.dumps, tasks)), fetches)
        self.datasets.append(texts.map(lambda text: (0, text.encode())))
        return self.shuffle([len(self.datasets) - 1], step, partitions)

    def shuffle(self, inputs: list[int], step: Json, partitions: int) -> int:
        self.datasets.append(self._run(inputs, step).partitionBy(partitions, int))
        return len(self.datasets) - 1

    def collect(self, inputs: list[int], step: Json, only: list[int] | None = None) -> None:
        sent = self.spark.runJob(self._run(inputs, step), lambda messages: messages, only)
        send_back(payload for _, payload in sent)

    def save(self, inputs: list[int], step: Json, uri: str) -> int:
        rows = self._run(inputs, step).values()
        self.storage.write_parts(rows, uri)
        return rows.getNumPartitions()

    def progress(self) -> Json | None:
        tracker = self.spark.statusTracker()
        for stage in map(tracker.getStageInfo, tracker.getActiveStageIds()):
            if stage:
                done, total = stage.numCompletedTasks, stage.numTasks
                return {"stage": stage.stageId, "done": done, "total": total}
        return None

    def _run(self, inputs: list[int], step: Json) -> RDD[Message]:
        node, bundle, figures = self.node, self.bundle, self.figures

        def run(partition: int, inbox: Iterable[Message]) -> Iterator[Message]:
            command = [node, SparkFiles.get(bundle)]
            return until_end(run_node(command, {**step, "partition": partition}, inbox), figures)

        # Datasets with the same partitions are joined partition by partition, with no shuffle.
        joined = self.datasets[inputs[0]]
        count = joined.getNumPartitions()
        for other in inputs[1:]:
            joined = joined.union(self.datasets[other])
        assert joined.getNumPartitions() == count
        return joined.mapPartitionsWithIndex(run)


def reply(value: Json) -> None:
    with REPLYING, contextlib.suppress(OSError), open(3, "w", closefd=False) as replies:
        print(json.dumps(value), file=replies)


def send_back(messages: Iterable[bytes]) -> None:
    for message in messages:
        reply({"message": base64.b64encode(message).decode()})


def main() -> None:
    requests: queue.Queue[str] = queue.Queue()

    def serve() -> None:
        while True:
            request = json.loads(requests.get())
            try:
                call = request.pop("call")
                owner = driver if hasattr(driver, call) else driver.storage
                reply({"result": getattr(owner, call)(**request)})
            except Exception as error:
                reply({"error": str(error)})

    def watch() -> None:
        with contextlib.suppress(Exception):
            while True:
                time.sleep(PROGRESS_SECONDS)
                reply({"progress": driver.progress()})

    driver = Driver(**json.loads(sys.stdin.readline()))
    reply({"result": driver.spark.version})
    for work in (serve, watch):
        threading.Thread(target=work, daemon=True).start()
    # The input ends when the program is done or dead. Either way the job must not outlive it.
    for line in sys.stdin:
        requests.put(line)
    # Not SparkContext.stop, which then waits up to half a second for a thread that ends with us.
    driver.spark._jsc.stop()


if __name__ == "__main__":
    main()
