package io.leafcast.system;

import org.junit.jupiter.api.Tag;

@Tag("slow")
class EngineContractOnFlinkIT extends EngineContract {
  EngineContractOnFlinkIT() {
    super("flink");
  }
}
