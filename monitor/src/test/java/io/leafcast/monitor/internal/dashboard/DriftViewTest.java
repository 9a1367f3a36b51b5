package io.leafcast.monitor.internal.dashboard;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.MissingNode;
import io.leafcast.model.internal.definition.Provenance;
import io.leafcast.model.internal.definition.Review;
import io.leafcast.monitor.internal.health.Check;
import io.leafcast.monitor.internal.health.ModelHealth;
import io.leafcast.monitor.internal.pooled.Pool;
import io.leafcast.monitor.internal.pooled.TimeSpan;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;

class DriftViewTest {
  private static final String WEEKLY = "count by card over 7d";

  /**
   * In training each column had half its rows in either bin. Now the count has all in the first.
   */
  private static JsonNode drift(List<String> cold) throws IOException {
    var even = new Provenance.Distribution(new double[] {1}, new double[] {0.5, 0.5}, 0);
    var seen =
        new Provenance(
            Map.of(),
            "",
            Map.of(),
            0.1,
            Map.of(),
            even,
            new double[0],
            Map.of(WEEKLY, even, "amount", even),
            Review.NONE,
            new long[0],
            null);
    var releases =
        new ModelTopicView(
            MissingNode.getInstance(),
            new int[] {0, 1},
            Set.of(),
            List.of(),
            List.of(),
            List.of(),
            Map.of(1, new ModelTopicView.Training(true, seen, List.of(WEEKLY), List.of())));
    JsonNode record =
        new ObjectMapper()
            .readTree(
                """
                {"scored": 2000, "drift": {"scoreCounts": [1900, 100, 0],
                  "featureCounts": {"%s": [2000, 0, 0], "amount": [1000, 1000, 0]}}}\
                """
                    .formatted(WEEKLY));
    return new DriftView(releases, time -> cold).json(1, new Pool().add(record).traffic());
  }

  @Test
  void aWarmFeatureThatDiffersFromTrainingHasDrifted() throws IOException {
    Check check = ModelHealth.drift(1, drift(List.of("count by shop over 30d")), TimeSpan.EMPTY);

    assertThat(check.state()).isEqualTo(Check.State.WARNING);
    assertThat(check.text()).endsWith(WEEKLY);
  }

  @Test
  void coldHistoryIsNoDriftOfItsColumnOrOfTheScore() throws IOException {
    JsonNode drift = drift(List.of(WEEKLY));

    assertThat(drift.findValuesAsText("column")).containsExactly("amount", WEEKLY);
    assertThat(drift.findValuesAsText("cold")).containsExactly("false", "true");
    assertThat(ModelHealth.drift(1, drift, TimeSpan.EMPTY).state()).isEqualTo(Check.State.GOOD);
  }
}
