package io.leafcast.model.internal.definition;

import static org.assertj.core.api.Assertions.assertThat;

import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ThresholdsTest {
  @Property(tries = 5000, seed = "1")
  void aConvertedThresholdSplitsAsTheFloatTestDoes(@ForAll int bits) {
    float limit = Float.intBitsToFloat(bits);
    if (limit > Float.NEGATIVE_INFINITY) {
      assertIsTheBoundary(limit);
    }
  }

  @ParameterizedTest
  @ValueSource(
      floats = {
        0f,
        -0f,
        1f,
        Float.MIN_VALUE,
        Float.MAX_VALUE,
        -Float.MAX_VALUE,
        Float.POSITIVE_INFINITY
      })
  void alsoAtTheEndsOfTheFloats(float limit) {
    assertIsTheBoundary(limit);
  }

  @ParameterizedTest
  @CsvSource({"0.1,0.1", "20180132,20180131", "5,5"})
  void anEventThatRoundsToTheFloatGoesRight(float limit, double event) {
    assertThat(event).isGreaterThan(Thresholds.fromFloatLessThan(limit));
  }

  private static void assertIsTheBoundary(float limit) {
    double threshold = Thresholds.fromFloatLessThan(limit);

    assertThat((float) threshold < limit).isTrue();
    assertThat((float) Math.nextUp(threshold) < limit).isFalse();
  }
}
