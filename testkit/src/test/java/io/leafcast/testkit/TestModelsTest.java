package io.leafcast.testkit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.leafcast.WrongCallException;
import io.leafcast.model.BoundScorer;
import io.leafcast.model.Model;
import io.leafcast.model.Scorer;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TestModelsTest {
  @ParameterizedTest
  @CsvSource({
    "phone, 34.9, 0.8, 0",
    "phone, 35, 0.3, 1",
    "phone, , 0.3, 1",
    "tablet, 20, 0.1, 2",
    "watch, 20, 0.1, 2",
    ", 20, 0.1, 2"
  })
  void theClicksModelAnswersAsItsTableSays(
      String device, Double age, double probability, int leaf) {
    BoundScorer scorer = TestModels.clicks().bind(List.of("device", "age")).newScorer();

    scorer.newRow().set(0, device).set(1, age);

    assertThat(scorer.score()).isCloseTo(probability, within(1e-15));
    assertThat(scorer.leaf(0)).isEqualTo(leaf);
  }

  @Test
  void aConstantModelTakesAnyValueAndSurvivesItsFile() {
    Scorer scorer = Model.fromBytes(TestModels.constant(0.25, "a", "b").toBytes()).newScorer();

    assertThat(List.of(Map.of("a", "text"), Map.of("b", 1.5), Map.of("a", true)))
        .allSatisfy(
            row -> assertThat(scorer.score(row).probability()).isCloseTo(0.25, within(1e-15)));
    assertThatThrownBy(() -> TestModels.constant(1, "a")).isInstanceOf(WrongCallException.class);
    assertThatThrownBy(() -> TestModels.constant(0.5)).isInstanceOf(WrongCallException.class);
  }

  @Test
  void aModelDescribesItself() {
    Model model = TestModels.clicks();

    assertThat(model.describeColumns()).hasToString("[device (CATEGORY), age (NUMBER)]");
    assertThat(model.describeColumns().get(0).categories())
        .containsExactly("desktop", "phone", "tablet");
    assertThat(List.of(model.treeCount(), model.leafCount(), model.threshold()))
        .isEqualTo(List.of(1, 3, 0.5));
    assertThat(model.provenance().labelColumn()).contains("clicked");
    assertThat(model.provenance().quality()).isEmpty();
    assertThat(model.provenance().dataFingerprint()).isEmpty();
  }
}
