package io.leafcast.system;

class EngineContractOnKafkaStreamsIT extends EngineContract {
  EngineContractOnKafkaStreamsIT() {
    super("kafka-streams");
  }
}
