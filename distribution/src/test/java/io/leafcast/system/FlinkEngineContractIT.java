package io.leafcast.system;

import org.junit.jupiter.api.Tag;

@Tag("slow")
class FlinkEngineContractIT extends EngineContract {
  FlinkEngineContractIT() {
    super("flink");
  }
}
