package io.leafcast.system;

class StreamsEngineContractIT extends EngineContract {
  StreamsEngineContractIT() {
    super("kafka-streams");
  }
}
