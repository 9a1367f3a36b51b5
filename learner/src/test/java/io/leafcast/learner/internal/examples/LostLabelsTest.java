package io.leafcast.learner.internal.examples;

import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.leafcast.schemas.internal.score.Score;
import java.util.Random;
import java.util.function.IntPredicate;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LostLabelsTest {
  /** One event in fifty is positive, but for those whose label is lost. */
  private static LostLabels examples(long seed, double scored, IntPredicate isLost) {
    var random = new Random(seed);
    var all = new LostLabels();
    for (int time = 0; time < 20_000; time++) {
      var example = new Score();
      example.eventTime = time;
      example.probability = scored;
      example.label = random.nextInt(50) == 0 && !isLost.test(time) ? 1 : 0;
      all.add(example);
    }
    return all;
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.02, 0.5})
  void wholeLabelsPassEvenWhereTheModelExpectsFarTooMany(double scored) {
    for (long seed = 0; seed < 20; seed++) {
      LostLabels all = examples(seed, scored, time -> false);
      assertThatCode(() -> all.requireNone("t")).doesNotThrowAnyException();
    }
  }

  @Test
  void anOutageOrNoLabelAtAllIsRefusedWithItsTime() {
    assertThatThrownBy(() -> examples(1, 0.02, time -> time >= 15_000).requireNone("t"))
        .hasMessageContainingAll("to 1970-01-01T00:00:20Z", "--until");
    assertThatThrownBy(() -> examples(1, 0.02, time -> true).requireNone("t"))
        .hasMessageContaining("expected 400");
  }
}
