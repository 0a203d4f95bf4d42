"""Hadoop's file systems, as far as listing names and moving bytes.

Which files count and what their bytes mean is decided in Node, by the local commands' own code.
"""

from __future__ import annotations

import tempfile
import zipfile
from concurrent.futures import ThreadPoolExecutor
from functools import cached_property
from pathlib import Path
from typing import Any

from py4j.protocol import Py4JJavaError  # type: ignore[import-untyped]
from pyspark import RDD, SparkContext
from pyspark.serializers import NoOpSerializer, UTF8Deserializer

Json = dict[str, Any]

# An object store answers each request slowly, but many at once.
PARALLEL_REQUESTS = 16
S3A_COMMITTER = "fs.s3a.committer.name"


def entry_of(status: Any) -> Json:
    return {
        "name": status.getPath().getName(),
        "isFolder": status.isDirectory(),
        "size": status.getLen(),
        "modified": status.getModificationTime(),
    }


def figures_of(fetch: Json) -> str:
    return " ".join(map(str, [fetch["size"], *(end for span in fetch["spans"] for end in span)]))


class Storage:
    def __init__(self, spark: SparkContext) -> None:
        self.spark = spark
        jvm: Any = spark._jvm
        self.jvm = jvm
        self.hadoop = self.jvm.org.apache.hadoop
        self.conf = spark._jsc.hadoopConfiguration()

    def working_folder(self) -> str:
        return str(self.hadoop.fs.FileSystem.get(self.conf).getWorkingDirectory().toString())

    def temporary_folder(self) -> str:
        return str(tempfile.mkdtemp(dir=self.spark._temp_dir))

    def entry(self, uri: str) -> Json | None:
        system, path = self._locate(uri)
        try:
            return entry_of(system.getFileStatus(path))
        except Py4JJavaError as error:
            if error.java_exception.getClass().getName() == "java.io.FileNotFoundException":
                return None
            raise

    def children(self, uris: list[str]) -> list[list[Json]]:
        def listing(uri: str) -> list[Json]:
            system, path = self._locate(uri)
            return list(map(entry_of, system.listStatus(path)))

        with ThreadPoolExecutor(PARALLEL_REQUESTS) as pool:
            return list(pool.map(listing, uris))

    def fetch(self, fetches: list[Json]) -> None:
        copy = self._java.fetch
        with ThreadPoolExecutor(PARALLEL_REQUESTS) as pool:
            list(
                pool.map(lambda it: copy(self.conf, it["uri"], figures_of(it), it["into"]), fetches)
            )

    def remove(self, uri: str) -> None:
        system, path = self._locate(uri)
        system.delete(path, False)

    def with_copies(self, notes: list[str], fetches: list[list[Json]]) -> RDD[str]:
        """A partition for each note: the note, then the paths of copies that last for the task."""
        orders = [
            "\0".join([note, *(field for it in own for field in (it["uri"], figures_of(it)))])
            for note, own in zip(notes, fetches, strict=True)
        ]
        texts = self.spark._jsc.parallelize(orders, len(orders))
        if any(fetches):
            texts = texts.map(self._java.FetchAll(self.conf))
        joined: RDD[str] = RDD(texts, self.spark, UTF8Deserializer())
        return joined.flatMap(lambda text: text.split("\0"))

    def write_parts(self, lines: RDD[bytes], uri: str) -> None:
        """Each value is whole lines. Hadoop adds the last line break itself."""
        records = lines.map(lambda own: own[:-1])
        factories = self.hadoop.mapreduce.lib.output.PathOutputCommitterFactory
        factory = factories.getCommitterFactory(self.hadoop.fs.Path(uri), self.conf)
        # The older API knows this one committer alone, but spares the job a run of the compiler.
        if factory.getClass().getSimpleName() == "FileOutputCommitterFactory":
            records.saveAsTextFile(uri)
            return
        conf = self.hadoop.conf.Configuration(self.conf)
        # Hadoop's own default commits by renaming, which on S3 is a copy that can stop half way.
        if list(conf.getPropertySources(S3A_COMMITTER) or []) in ([], ["core-default.xml"]):
            conf.set(S3A_COMMITTER, "magic")
        pairs = records._reserialize(NoOpSerializer())._jrdd.mapToPair(self._java.AsPair())
        io = "org.apache.hadoop.io"
        kinds = (f"{io}.NullWritable", f"{io}.Text", "edgestream.Storage$Parts")
        pairs.saveAsNewAPIHadoopFile(uri, *map(conf.getClassByName, kinds), conf)

    def _locate(self, uri: str) -> tuple[Any, Any]:
        path = self.hadoop.fs.Path(uri)
        return path.getFileSystem(self.conf), path

    @cached_property
    def _java(self) -> Any:
        """Storage.java, compiled and known to the driver and the executors."""
        loader = self.jvm.Thread.currentThread().getContextClassLoader()
        compiler = self.jvm.org.codehaus.janino.SimpleCompiler()
        compiler.setParentClassLoader(loader)
        compiler.cook(Path(__file__).with_name("Storage.java").read_text())
        jar = Path(self.temporary_folder(), "edgestream-storage.jar")
        with zipfile.ZipFile(jar, "w") as archive:
            for name, code in compiler.getBytecodes().items():
                archive.writestr(f"{name.replace('.', '/')}.class", code)
        loader.addURL(self.jvm.java.net.URL(jar.as_uri()))
        self.spark._jsc.addJar(jar.as_uri())
        return self.jvm.edgestream.Storage
