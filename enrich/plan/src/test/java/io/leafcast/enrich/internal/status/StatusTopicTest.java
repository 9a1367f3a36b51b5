package io.leafcast.enrich.internal.status;

import static org.assertj.core.api.Assertions.assertThat;

import io.leafcast.enrich.internal.plan.HistoryPlan;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;

class StatusTopicTest {
  private static final HistoryPlan PLAN =
      new HistoryPlan(5, new HistoryPlan.Origin(7, "app", "e", "t", List.of(0L)), 1, List.of());

  private static EnrichStatus read(String plan, String progress) {
    EnrichStatus planned =
        StatusTopic.after(EnrichStatus.NONE, false, HexFormat.of().parseHex(plan));
    return StatusTopic.after(planned, true, HexFormat.of().parseHex(progress));
  }

  @Test
  void recordsOfFormat1HaveNoGroupThatIsFilling() {
    EnrichStatus status = read("02000a0e0661707002650274020000000100", "020002740a280000");

    assertThat(status.plan()).isEqualTo(PLAN);
    assertThat(status.done(0)).isEqualTo(20);
    assertThat(status.hasCaughtUp()).isTrue();
  }

  @Test
  void recordsOfFormat2AreConverted() {
    String plan = "04020600000a0e0661707002650274020000000100";
    String progress = "04180002740a280000";
    EnrichStatus status = read(plan, progress);

    assertThat(status.plan()).isEqualTo(PLAN.withFilling(List.of(3L)));
    assertThat(status.filled(0)).isEqualTo(12);
  }

  @Test
  void recordsOfFormat3AreReadAsTheyWereWritten() {
    String plan = "06000a0e0661707002650274020000020002060002" + "1069642d6669656c6404696400";
    String progress = "06180002740a280000";

    EnrichStatus status = read(plan, progress);

    assertThat(status.plan())
        .isEqualTo(
            new HistoryPlan(5, PLAN.origin(), 1, List.of(), Set.of(3L), Map.of("id-field", "id")));
    assertThat(HexFormat.of().formatHex(StatusTopic.value(status.plan(), 0))).isEqualTo(plan);
    assertThat(HexFormat.of().formatHex(StatusTopic.value(status.progress().get(0))))
        .isEqualTo(progress);
  }
}
