package io.leafcast.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.sun.management.ThreadMXBean;
import io.leafcast.LeafcastException;
import io.leafcast.WrongCallException;
import io.leafcast.model.internal.definition.RandomModels;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

/** Scoring by index, a row or a block at a time, is scoring a map. */
class ColumnBindingTest {
  private static final Model MODEL = new Model(RandomModels.rich(1, 30, 5));

  @Test
  void wrappersAreReadForWhatTheyHoldAndOpaqueObjectsAreRefused() {
    Scorer scorer = MODEL.newScorer();
    ObjectNode json = JsonNodeFactory.instance.objectNode().put("c", "v1").put("n", 2.5);
    Prediction expected = scorer.score(Map.of("c1", "v1", "n0", 2.5));

    assertThat(
            List.of(
                Map.of(
                    "c1", Optional.of("v1"), "n0", OptionalDouble.of(2.5), "c2", Optional.empty()),
                Map.of("c1", json.get("c"), "n0", json.get("n"), "c2", json.path("absent"))))
        .allSatisfy(
            row -> assertThat(scorer.score(row)).usingRecursiveComparison().isEqualTo(expected));
    assertThatThrownBy(() -> scorer.score(Map.of("c1", new Object())))
        .hasMessage("a java.lang.Object in column c1 is not a category");
  }

  private static void fill(RowValues row, List<String> columns, Map<String, Object> event) {
    for (int index = 0; index < columns.size(); index++) {
      Object value = event.get(columns.get(index));
      if (value instanceof Double number) {
        row.set(index, number.doubleValue());
      } else if (event.containsKey(columns.get(index))) {
        row.set(index, value);
      }
    }
  }

  @Property(tries = 25, seed = "1")
  void rowsAndBlocksScoreAsMapsDoInAnyOrderOfColumns(@ForAll long seed) {
    var random = new SplittableRandom(seed);
    var model = new Model(RandomModels.rich(seed, 12, 4));
    var columns = new ArrayList<>(model.columns());
    columns.add("unread");
    Collections.shuffle(columns, new Random(seed));
    ColumnBinding binding = model.bind(columns);
    BoundScorer scorer = binding.newScorer();
    RowBlock block = binding.newBlock();
    Scorer ofMaps = model.newScorer();

    for (int size : new int[] {300 + random.nextInt(300), 1 + random.nextInt(20)}) {
      List<Map<String, Object>> events =
          Stream.generate(() -> RandomModels.event(random)).limit(size).toList();
      block.clear();
      events.forEach(event -> fill(block.addRow(), columns, event));
      block.score();

      for (int row = 0; row < size; row++) {
        Explanation expected = ofMaps.explain(events.get(row), 3);
        fill(scorer.newRow(), columns, events.get(row));
        double probability = expected.prediction().probability();
        assertThat(new double[] {scorer.score(), block.probability(row)}).containsOnly(probability);
        assertThat(new double[] {scorer.margin(), block.margin(row)})
            .containsOnly(expected.prediction().margin());
        assertThat(new int[] {scorer.leaf(7), block.leaf(row, 7)})
            .containsOnly(expected.prediction().leaves()[7]);
        assertThat(List.of(scorer.isPositive(), block.isPositive(row)))
            .containsOnly(expected.prediction().isPositive());
        if (row < 5) {
          assertThat(List.of(scorer.explain(3), block.explain(row, 3)))
              .allSatisfy(each -> assertThat(each).usingRecursiveComparison().isEqualTo(expected));
        }
      }
    }
  }

  @Test
  void everyKindOfValueIsReadAsItsBoxIs() {
    List<String> columns = List.of("n0", "n1", "c0", "c1", "c2");
    BoundScorer scorer = MODEL.bindSome(columns).newScorer();

    scorer.newRow().set(0, 0.1f).set(1, 7).set(2, true).set(3, 'v').set(4, Double.NaN);
    scorer.score();

    assertThat(scorer.prediction())
        .usingRecursiveComparison()
        .isEqualTo(
            MODEL
                .newScorer()
                .score(Map.of("n0", 0.1f, "n1", 7, "c0", true, "c1", 'v', "c2", Double.NaN)));
    assertThat(scorer.prediction().unseen()).isEqualTo(2);
  }

  @Test
  void theReasonsOfAllColumnsSumToTheMargin() {
    Explanation why = MODEL.newScorer().explain(RandomModels.event(new SplittableRandom(1)), 100);

    assertThat(why.reasons()).hasSameSizeAs(MODEL.columns());
    assertThat(why.base() + why.reasons().stream().mapToDouble(Reason::contribution).sum())
        .isCloseTo(why.prediction().margin(), within(1e-9));
  }

  @Test
  void scoringAllocatesNothing() {
    ColumnBinding binding = MODEL.bindSome(List.of("n0", "n1", "c1"));
    BoundScorer scorer = binding.newScorer();
    RowBlock block = binding.newBlock();
    var threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    long least = Long.MAX_VALUE;

    for (int round = 0; round < 3; round++) {
      long before = threads.getCurrentThreadAllocatedBytes();
      block.clear();
      for (int row = 0; row < 1000; row++) {
        scorer.newRow().set(0, row * 0.5).set(1, row).set(2, "v3");
        scorer.score();
        block.addRow().set(0, scorer.margin()).set(1, scorer.leaf(0)).set(2, "v1");
      }
      block.score();
      least = Math.min(least, threads.getCurrentThreadAllocatedBytes() - before);
    }

    assertThat(least).as("bytes for 2,000 rows").isLessThan(1000);
  }

  @Test
  void aListThatCouldMisleadIsRefused() {
    assertThatThrownBy(() -> MODEL.bind(List.of("n0", "N1")))
        .isInstanceOf(WrongCallException.class)
        .hasMessageContainingAll("\"n1\"", "bindSome");
    assertThatThrownBy(() -> MODEL.bindSome(List.of("other"))).hasMessageContaining("\"n0\"");
    assertThatThrownBy(() -> MODEL.bindSome(List.of("n0", "n0"))).hasMessageContaining("twice");
  }

  @Test
  void noResultIsGivenForARowThatWasRefusedOrChanged() {
    BoundScorer scorer = MODEL.bindSome(List.of("n0", "n1")).newScorer();
    RowValues row = scorer.newRow().set(0, 1.0);
    double probability = scorer.score();

    row.set(1, 2.0);
    assertThatThrownBy(scorer::margin).hasMessageContaining("call score first");
    assertThatThrownBy(() -> row.set(1, "word"))
        .hasMessage("\"word\" in column n1 is not a number");
    assertThatThrownBy(scorer::score).hasMessageContaining("was refused");
    assertThatThrownBy(() -> scorer.newRow().set(2, 1)).hasMessageContaining("no column 2");
    assertThatThrownBy(() -> scorer.newRow().set(0, List.of())).hasMessageContaining("a list");
    scorer.newRow();
    assertThatThrownBy(scorer::score).hasMessageContaining("none of the model's columns");

    scorer.newRow().set(0, 1.0);
    assertThat(scorer.score()).isEqualTo(probability);
    assertThatThrownBy(() -> scorer.explain(-1))
        .hasMessageStartingWith("the count of reasons is -1");
  }

  @Test
  void aBlockNamesItsBadRowAndCanGoOnWithoutIt() {
    RowBlock block = MODEL.bindSome(List.of("n0")).newBlock();
    block.addRow().set(0, 1.0);
    assertThatThrownBy(() -> block.addRow().set(0, "word")).isInstanceOf(LeafcastException.class);

    assertThatThrownBy(block::score).hasMessageStartingWith("row 1 of the block");
    assertThatThrownBy(() -> block.probability(1)).hasMessageContaining("call score first");
    block.removeLastRow();
    block.score();

    assertThat(block.size()).isOne();
    assertThat(block.probability(0))
        .isEqualTo(MODEL.newScorer().score(Map.of("n0", 1.0)).probability());
    assertThatThrownBy(() -> block.probability(1)).isInstanceOf(IndexOutOfBoundsException.class);
    block.clear();
    block.addRow().set(0, 2.0);
    assertThatThrownBy(() -> block.probability(0)).hasMessageContaining("call score first");
  }
}
