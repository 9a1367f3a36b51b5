"""Writes 20 events, or prints 20 scores, with Confluent's own Avro producer and consumer."""

import json
import sys

from confluent_kafka import avro

EVENT = {
    "type": "record",
    "name": "Click",
    "fields": [
        {"name": "user", "type": {"type": "record", "name": "User", "fields": [{"name": "id", "type": "long"}]}},
        {"name": "n0", "type": ["null", "double"]},
        {"name": "n1", "type": ["null", "double"]},
        {"name": "c0", "type": {"type": "enum", "name": "Kind", "symbols": ["v0", "v1"]}},
        {"name": "extra", "type": {"type": "map", "values": "long"}},
    ],
}
COUNT = 20

brokers, registry, action, topic = sys.argv[1:]
settings = {"bootstrap.servers": brokers, "schema.registry.url": registry}

if action == "write":
    producer = avro.AvroProducer(settings, default_value_schema=avro.loads(json.dumps(EVENT)))
    for i in range(COUNT):
        event = {"user": {"id": i}, "n0": i / 4, "n1": None, "c0": f"v{i % 2}", "extra": {"clicks": i}}
        producer.produce(topic=topic, value=event)
    sys.exit(producer.flush(30))

consumer = avro.AvroConsumer({**settings, "group.id": topic, "auto.offset.reset": "earliest"})
consumer.subscribe([topic])
for _ in range(COUNT):
    print(json.dumps(consumer.poll(30).value()))
consumer.close()
