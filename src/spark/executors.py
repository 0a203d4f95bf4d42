"""Waits for a standalone cluster's executors, whose cores count only once they have registered.

On YARN and Kubernetes, Spark waits by itself before it gives out a context.
"""

from __future__ import annotations

import sys
import time
from typing import Any

from py4j.protocol import Py4JError  # type: ignore[import-untyped]
from pyspark import SparkContext

POLL_SECONDS = 0.02
# Executors start side by side, so after such a pause the other cores are another application's.
QUIET_SECONDS = 3.0
# Then the job starts all the same, and Spark says what it is waiting for.
LONGEST_SECONDS = 30.0


def offered_cores(spark: SparkContext) -> float:
    """The most that the application could get. A master does not tell what it has granted."""
    jvm: Any = spark._jvm
    conf = spark.getConf()
    step = int(conf.get("spark.executor.cores", "1"))
    most = float(conf.get("spark.cores.max", "inf"))
    rpc = spark._jsc.sc().env().rpcEnv()
    question = getattr(jvm.org.apache.spark.deploy, "DeployMessages$RequestMasterState$")
    any_answer = jvm.scala.reflect.ClassTag.AnyRef()
    for address in str(spark.master).removeprefix("spark://").split(","):
        try:
            place = jvm.org.apache.spark.rpc.RpcAddress.fromSparkURL(f"spark://{address}")
            master = rpc.setupEndpointRef(place, "Master")
            state = master.askSync(getattr(question, "MODULE$"), any_answer)
        except Py4JError:
            continue
        if state.status().toString() == "ALIVE":
            return min(most, sum(worker.cores() // step * step for worker in state.workers()))
    return most


def await_registration(spark: SparkContext) -> None:
    conf = spark.getConf()
    is_on_demand = conf.get("spark.dynamicAllocation.enabled", "false").lower() == "true"
    is_sized = conf.contains("spark.default.parallelism")
    if not str(spark.master).startswith("spark://") or is_on_demand or is_sized:
        return
    offered = offered_cores(spark)
    context = spark._jsc.sc()
    backend = context.schedulerBackend()
    known, deadline = 0, time.monotonic() + LONGEST_SECONDS
    # Not defaultParallelism, which is never below 2.
    while (cores := backend.totalCoreCount()) < offered and not context.isStopped():
        if cores > known:
            known, deadline = cores, time.monotonic() + QUIET_SECONDS
        if time.monotonic() > deadline:
            break
        time.sleep(POLL_SECONDS)
    # For the log, which --verbose shows.
    print(f"{cores} of {offered:g} cores have registered", file=sys.stderr, flush=True)
