package io.leafcast.scorer;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.leafcast.kafka.internal.records.WireFormat;
import io.leafcast.schemas.internal.envelope.EventLayout;
import io.leafcast.scorer.internal.config.ScoreContent;
import io.leafcast.scorer.internal.config.ScoreContent.Part;
import io.leafcast.scorer.internal.config.ScorerConfig;
import java.util.Map;
import java.util.Set;
import org.apache.commons.lang3.SerializationUtils;
import org.junit.jupiter.api.Test;

class ScorerSettingsTest {
  @Test
  void eachSettingKeepsTheOthers() {
    ScorerConfig scoring =
        ScorerSettings.of("clicks", Map.of("bootstrap.servers", "127.0.0.1:9"))
            .withEventRoot("after")
            .withReasons(2)
            .withModelsTopic("shared")
            .withSchemaRegistry("http://127.0.0.1:9", "out")
            .withIdFromKey()
            .withFeatures()
            .scoring();

    assertThat(scoring.topics().models()).isEqualTo("shared");
    assertThat(scoring.wire())
        .isEqualTo(new WireFormat("http://127.0.0.1:9", WireFormat.Format.AVRO, "out"));
    assertThat(scoring.content())
        .isEqualTo(new ScoreContent(Set.of(Part.LEAVES, Part.FEATURES), 2));
    assertThat(scoring.flags().layout()).isEqualTo(new EventLayout(null, true, "after"));
  }

  @Test
  void theEventRootIsCheckedAtOnceAndSurvivesSerialization() {
    ScorerSettings settings =
        ScorerSettings.of("clicks", Map.of("bootstrap.servers", "127.0.0.1:9"));

    assertThatThrownBy(() -> settings.withEventRoot("a."))
        .hasMessageStartingWith("withEventRoot takes");
    assertThat(
            SerializationUtils.roundtrip(settings.withEventRoot("a.b"))
                .scoring()
                .flags()
                .layout()
                .eventRoot())
        .isEqualTo("a.b");
  }

  @Test
  void aRegistryInTheKafkaSettingsIsUsedForBytesButLeavesScoresInJson() {
    Map<String, String> kafka =
        Map.of("bootstrap.servers", "127.0.0.1:9", "schema.registry.url", "http://127.0.0.1:9/a");
    ScorerSettings settings = ScorerSettings.of("clicks", kafka);
    ScorerConfig bytes = settings.scoring();
    ScorerConfig given = settings.withSchemaRegistry("http://127.0.0.1:9/b", "out").scoring();
    ScorerConfig records = bytes.forRecords();

    assertThat(bytes.wire().registrySettings(bytes.cluster().settings()))
        .hasToString("http://127.0.0.1:9/a");
    assertThat(bytes.wire().format()).isEqualTo(WireFormat.Format.JSON);
    assertThat(given.wire().registrySettings(given.cluster().settings()))
        .hasToString("http://127.0.0.1:9/b");
    assertThat(records.wire().registrySettings(records.cluster().settings())).isNull();
  }
}
