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
import re
import struct
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from pyspark import RDD, SparkConf, SparkContext, SparkFiles
from pyspark.accumulators import Accumulator, AccumulatorParam
from pyspark.serializers import UTF8Deserializer

Json = dict[str, Any]
Message = tuple[int, bytes]

HEADER = "<iI"
END = -1
FAILED = -2
PROGRESS_SECONDS = 0.5
# An object store answers each request slowly, but many at once.
PARALLEL_READS = 16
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


def frame_of_line(line: bytes) -> Message:
    partition, _, payload = line.partition(b" ")
    return int(partition), base64.b64decode(payload)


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
        jvm: Any = self.spark._jvm
        self.hadoop = jvm.org.apache.hadoop
        self.hadoop_conf = self.spark._jsc.hadoopConfiguration()

    def describe(self) -> Json:
        return {"cores": self.spark.defaultParallelism, "steps": self.figures.value}

    def exists(self, path: str) -> bool:
        place = self.hadoop.fs.Path(path)
        return bool(place.getFileSystem(self.hadoop_conf).exists(place))

    def files(self, path: str) -> list[Json]:
        place = self.hadoop.fs.Path(path)
        system = place.getFileSystem(self.hadoop_conf)

        def walk(statuses: Iterable[Any], is_listing: bool) -> Iterator[Json]:
            for status in statuses:
                child = status.getPath()
                if is_listing and child.getName().startswith(("_", ".")):
                    continue
                if status.isDirectory():
                    yield from walk(system.listStatus(child), True)
                else:
                    yield {"path": child.toString(), "bytes": status.getLen()}

        if system.exists(place):
            found = walk([system.getFileStatus(place)], False)
        else:
            found = walk(system.globStatus(place) or [], True)
        return sorted(found, key=lambda file: file["path"])

    def heads(self, paths: list[str], length: int) -> list[bool]:
        codecs = self.hadoop.io.compress.CompressionCodecFactory(self.hadoop_conf)

        def head(path: str) -> tuple[bytes, bool]:
            place = self.hadoop.fs.Path(path)
            codec = codecs.getCodec(place)
            raw = place.getFileSystem(self.hadoop_conf).open(place)
            with contextlib.closing(codec.createInputStream(raw) if codec else raw) as stream:
                return stream.readNBytes(length), codec is not None

        with ThreadPoolExecutor(PARALLEL_READS) as pool:
            heads = list(pool.map(head, paths))
        send_back(data for data, _ in heads)
        return [is_compressed for _, is_compressed in heads]

    def columns(self, paths: list[str]) -> list[Json]:
        fields = self._parquet(paths).schema
        return [{"name": field.name, "type": field.dataType.simpleString()} for field in fields]

    def read_text(self, groups: list[Json], split: int, partitions: int) -> int:
        parts = [self._pipe(self._lines(group["files"], split), group["step"]) for group in groups]
        return self._keep(self.spark.union(parts) if parts else self.spark.emptyRDD(), partitions)

    def read_parquet(self, paths: list[str], ends: list[int], step: Json, partitions: int) -> int:
        from pyspark.sql import functions as sql

        table = self._parquet(paths)
        table = table.toDF(*(f"c{place}" for place in range(len(table.columns))))
        source, target = (table[place].cast("string") for place in ends)
        is_bad = source.isNull() | target.isNull() | (source == "") | (target == "")
        row = sql.to_json(sql.array(source, target, sql.when(is_bad, sql.input_file_name())))
        return self._keep(self._pipe(table.select(row)._jdf.javaRDD(), step), partitions)

    def shuffle(self, inputs: list[int], step: Json, partitions: int) -> int:
        return self._keep(self._run(inputs, step), partitions)

    def collect(self, inputs: list[int], step: Json, only: list[int] | None = None) -> None:
        sent = self.spark.runJob(self._run(inputs, step), lambda messages: messages, only)
        send_back(payload for _, payload in sent)

    def save(self, inputs: list[int], step: Json, path: str) -> None:
        # Each message is whole lines, and Spark adds the last newline itself.
        self._run(inputs, step).map(lambda message: message[1][:-1]).saveAsTextFile(path)

    def progress(self) -> Json | None:
        tracker = self.spark.statusTracker()
        for stage in map(tracker.getStageInfo, tracker.getActiveStageIds()):
            if stage:
                done, total = stage.numCompletedTasks, stage.numTasks
                return {"stage": stage.stageId, "done": done, "total": total}
        return None

    def _lines(self, files: list[Json], split: int) -> Any:
        job = self.hadoop.mapred.JobConf(self.hadoop_conf)
        paths = (literal(file["path"]).replace("\\", "\\\\").replace(",", "\\,") for file in files)
        job.set("mapreduce.input.fileinputformat.inputdir", ",".join(paths))
        job.set("mapreduce.input.fileinputformat.split.minsize", str(split))
        kinds = ("mapred.TextInputFormat", "io.LongWritable", "io.Text")
        classes = (job.getClassByName(f"org.apache.hadoop.{kind}") for kind in kinds)
        splits = sum(file["bytes"] for file in files) // split + 1
        return self.spark._jsc.hadoopRDD(job, *classes, splits)

    def _parquet(self, paths: list[str]) -> Any:
        from pyspark.sql import SparkSession

        return SparkSession(self.spark).read.parquet(*map(literal, paths))

    def _pipe(self, lines: Any, step: Json) -> RDD[Message]:
        """Pipes from the JVM, which checks the exit code: lines through Python are far slower."""
        # Executors get the bundle in their working directory, but local mode has no executors.
        is_local = self.spark._jsc.sc().isLocal()
        bundle = SparkFiles.get(self.bundle) if is_local else self.bundle
        piped = lines.pipe(
            [self.node, bundle], {"EDGESTREAM_STEP": json.dumps(step)}, False, 1 << 16, "UTF-8"
        )
        output: RDD[bytes] = RDD(piped, self.spark, UTF8Deserializer(use_unicode=False))
        figures = self.figures
        return output.mapPartitions(lambda own: until_end(map(frame_of_line, own), figures))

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

    def _keep(self, messages: RDD[Message], partitions: int) -> int:
        self.datasets.append(messages.partitionBy(partitions, int))
        return len(self.datasets) - 1


def literal(path: str) -> str:
    """Spark takes paths for glob patterns."""
    return re.sub(r"([\\*?\[\]{}])", r"\\\1", path)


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
                reply({"result": getattr(driver, request.pop("call"))(**request)})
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
    driver.spark.stop()


if __name__ == "__main__":
    main()
