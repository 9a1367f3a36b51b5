package io.leafcast.system;

class EngineContractOnFlinkIT extends EngineContract {
  EngineContractOnFlinkIT() {
    super("flink");
  }
}
