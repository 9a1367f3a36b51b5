package io.leafcast.monitor.internal.pooled;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class LabelOutagesTest {
  private final LabelOutages outages = new LabelOutages();
  private final Pool pool = new Pool();

  /** Adds a second with 100 labelled events, of which the scores expect 15 to be positive. */
  private void add(int second, int positives) {
    ObjectNode record =
        JsonNodeFactory.instance
            .objectNode()
            .put("windowStart", 1000 * second)
            .put("windowEnd", 1000 * second + 1000)
            .put("scored", 100)
            .put("labelled", 100)
            .put("positives", positives);
    record.putObject("sums").put("expected", 15);
    outages.add(record, List.of(pool));
  }

  private long labelled() {
    return new Pool().merge(pool).quality(Pool.FINAL).labelled();
  }

  @Test
  void aShortRunWithNoPositiveCountsAtOnceAndOnlyOnce() {
    add(0, 0);
    add(1, 0);
    assertThat(labelled()).isEqualTo(200);

    add(2, 9);
    add(3, 0);

    assertThat(labelled()).isEqualTo(400);
    assertThat(outages.all()).isEmpty();
  }

  @Test
  void aLongRunIsTakenBackFromItsStartButKeepsItsEvents() {
    add(0, 9);
    IntStream.rangeClosed(1, 5).forEach(second -> add(second, 0));
    assertThat(outages.current()).contains(new TimeSpan(1000, 6000));

    add(6, 9);

    assertThat(List.of(labelled(), pool.traffic().scored())).containsExactly(200L, 700L);
    assertThat(outages.current()).isEmpty();
    assertThat(outages.all()).containsExactly(new TimeSpan(1000, 6000));
  }
}
