"""client.py BROKERS: librdkafka as the tests' producer and administrator.

Each line of input is JSON, [method, arguments], and is answered by one line.
"""

import json
import sys
from typing import Any

from confluent_kafka import ConsumerGroupTopicPartitions, Producer, TopicPartition
from confluent_kafka.admin import AdminClient, NewPartitions, NewTopic

SETTINGS = {"bootstrap.servers": sys.argv[1], "log_level": 0, "reconnect.backoff.max.ms": 200}


def results(futures: dict[Any, Any]) -> list[Any]:
    return [future.result() for future in futures.values()]


class Client:
    def __init__(self) -> None:
        self.admin = AdminClient(SETTINGS)
        self.producers: dict[str, Any] = {}
        self.faults: list[str] = []

    def create(self, topic: str, replicas: list[list[int]], config: dict[str, str]) -> None:
        # The tests' messages are dated long ago, which retention would take for their age.
        config = {"retention.ms": "-1", **config}
        new = NewTopic(topic, len(replicas), replica_assignment=replicas, config=config)
        results(self.admin.create_topics([new]))

    def delete(self, topic: str) -> None:
        results(self.admin.delete_topics([topic]))

    def widen(self, topic: str, partitions: int) -> None:
        results(self.admin.create_partitions([NewPartitions(topic, partitions)]))

    def remove_before(self, topic: str, partition: int, offset: int) -> None:
        results(self.admin.delete_records([TopicPartition(topic, partition, offset)]))

    def leaders(self, topic: str) -> list[int]:
        partitions = self.admin.list_topics(topic, timeout=30).topics[topic].partitions
        return [partitions[index].leader for index in sorted(partitions)]

    def committed(self, group: str) -> list[int]:
        asked = [ConsumerGroupTopicPartitions(group)]
        [found] = results(self.admin.list_consumer_group_offsets(asked))
        return [it.offset for it in sorted(found.topic_partitions, key=lambda it: it.partition)]

    def produce(
        self, topic: str, messages: list[dict[str, Any]], codec: str = "none", transaction: str = ""
    ) -> None:
        """A message has `value` or `hex`, and may have `partition`, `timestamp` and `key`."""
        producer = self._producer(topic, codec, transaction)
        if transaction:
            producer.begin_transaction()
        for message in messages:
            if "hex" in message:
                message["value"] = bytes.fromhex(message.pop("hex"))
            producer.produce(topic, **message)
        self._flush(producer)

    def end(self, topic: str, transaction: str, commits: bool, codec: str = "none") -> None:
        producer = self._producer(topic, codec, transaction)
        (producer.commit_transaction if commits else producer.abort_transaction)()

    def produce_file(self, topic: str, path: str, partitions: int) -> None:
        """A line a message, dealt to the partitions in turn."""
        producer = self._producer(topic, "none", "")
        with open(path, "rb") as lines:
            for number, line in enumerate(lines):
                producer.produce(topic, line[:-1], partition=number % partitions)
                if number % 50_000 == 49_999:
                    self._flush(producer)
        self._flush(producer)

    def forget(self) -> None:
        """Producers remember a topic's partitions."""
        self.producers.clear()

    def _producer(self, topic: str, codec: str, transaction: str) -> Any:
        name = f"{topic} {codec} {transaction}"
        if name not in self.producers:
            settings = {
                **SETTINGS,
                "compression.type": codec,
                "enable.idempotence": True,
                "batch.num.messages": 2000,
                "delivery.report.only.error": True,
                "on_delivery": lambda fault, _: self.faults.append(str(fault)),
                **({"transactional.id": transaction} if transaction else {}),
            }
            self.producers[name] = Producer(settings)
            if transaction:
                self.producers[name].init_transactions()
        return self.producers[name]

    def _flush(self, producer: Any) -> None:
        if producer.flush(60) > 0 or self.faults:
            raise RuntimeError(f"not delivered: {self.faults[:1]}")


client = Client()
for request in sys.stdin:
    method, arguments = json.loads(request)
    try:
        answer = {"result": getattr(client, method)(**arguments)}
    except Exception as error:
        answer = {"error": f"{method}: {error!r}"}
    print(json.dumps(answer), flush=True)
