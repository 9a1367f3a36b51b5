package io.leafcast.scorer;

import static org.assertj.core.api.Assertions.assertThat;

import io.leafcast.kafka.internal.records.WireFormat;
import io.leafcast.scorer.internal.config.ScoreContent;
import io.leafcast.scorer.internal.config.ScorerConfig;
import java.util.Map;
import org.junit.jupiter.api.Test;

class ScorerSettingsTest {
  @Test
  void eachSettingKeepsTheOthers() {
    ScorerConfig scoring =
        ScorerSettings.of("clicks", Map.of("bootstrap.servers", "127.0.0.1:9"))
            .withReasons(2)
            .withModelsTopic("shared")
            .withSchemaRegistry("http://127.0.0.1:9", "out")
            .withIdFromKey()
            .withFeatures()
            .scoring();

    assertThat(scoring.modelsTopic()).isEqualTo("shared");
    assertThat(scoring.wire())
        .isEqualTo(new WireFormat("http://127.0.0.1:9", WireFormat.Format.AVRO, "out"));
    assertThat(scoring.content()).isEqualTo(new ScoreContent("clicks", null, true, true, false, 2));
  }
}
