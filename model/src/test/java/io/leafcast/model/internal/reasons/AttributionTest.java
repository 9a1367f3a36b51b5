package io.leafcast.model.internal.reasons;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.leafcast.model.Model;
import io.leafcast.model.internal.definition.Column;
import io.leafcast.model.internal.definition.Features;
import io.leafcast.model.internal.definition.Forest;
import io.leafcast.model.internal.definition.LinearLayer;
import io.leafcast.model.internal.definition.ModelDefinition;
import io.leafcast.model.internal.definition.Provenance;
import io.leafcast.model.internal.definition.RandomModels;
import io.leafcast.model.internal.definition.Term;
import io.leafcast.model.internal.definition.Tree;
import io.leafcast.model.internal.definition.UnusedTransforms;
import io.leafcast.model.internal.features.FeatureRow;
import io.leafcast.model.internal.kernel.CompiledModel;
import io.leafcast.model.internal.kernel.RowScorer;
import io.leafcast.model.internal.values.ValueRules;
import io.leafcast.schemas.internal.event.MapEvent;
import io.leafcast.schemas.internal.score.Score;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class AttributionTest {
  private static FeatureRow row(CompiledModel model, Map<String, ?> event) {
    FeatureRow row = model.newRow(null);
    row.read(new MapEvent(event));
    return row;
  }

  @Property(tries = 200, seed = "1")
  void allContributionsAndTheBaseSumToTheMargin(@ForAll long seed) {
    var model = new CompiledModel(RandomModels.rich(seed, 8, 5));
    FeatureRow row = row(model, RandomModels.event(new SplittableRandom(seed)));
    RowScorer scorer = model.newScorer();
    var score = new Score();

    scorer.score(row);
    scorer.fill(row, score, false);
    scorer.explain(row, 99, score);

    assertThat(score.reasons)
        .hasSize(7)
        .isSortedAccordingTo(
            Comparator.comparingDouble(reason -> -Math.abs(reason.contribution())));
    assertThat(
            score.reasonsBase
                + score.reasons.stream().mapToDouble(Score.Reason::contribution).sum())
        .isCloseTo(score.margin, within(1e-12));
  }

  @Test
  void aSplitCreditsItsColumnWithTheStepFromTheMean() {
    var features =
        new Features(
            List.of(new Column.Numeric("idle"), new Column.Numeric("x")),
            false,
            List.of(),
            ValueRules.DEFAULT);
    var forest =
        new Forest(
            1, List.of(new Tree.Builder().atMost(1, 0, true, 0, 4).leaf(-1, 3).leaf(7, 1).build()));
    var model =
        new CompiledModel(
            new ModelDefinition(
                features, forest, LinearLayer.of(forest), null, 0.5, Provenance.UNKNOWN));
    FeatureRow row = row(model, Map.of("idle", 5, "x", 1));
    RowScorer scorer = model.newScorer();
    var score = new Score();

    scorer.score(row);
    scorer.fill(row, score, false);
    scorer.explain(row, 1, score);

    assertThat(score.reasonsBase).isEqualTo(2);
    assertThat(score.reasons).containsExactly(new Score.Reason("x", 1.0, 6));
  }

  @Property(tries = 100, seed = "2")
  void removingUnusedTransformsChangesNoScore(@ForAll long seed) {
    ModelDefinition full = RandomModels.rich(seed, 1, 2);
    var model =
        new ModelDefinition(
            full.features(),
            full.forest(),
            LinearLayer.of(full.forest()),
            null,
            0.5,
            Provenance.UNKNOWN);
    Map<String, Object> event = RandomModels.event(new SplittableRandom(seed));

    ModelDefinition lean = UnusedTransforms.remove(model);

    assertThat(lean.features().transforms()).hasSizeLessThan(4);
    assertThat(new Model(lean).newScorer().score(event).margin())
        .isEqualTo(new Model(model).newScorer().score(event).margin());
  }

  @Property(tries = 50, seed = "3")
  void aWideRowScoresTheSameSparseAndDense(@ForAll long seed) {
    var random = new SplittableRandom(seed);
    List<Column> columns =
        IntStream.range(0, 400).<Column>mapToObj(i -> new Column.Numeric("f" + i)).toList();
    List<Term> terms =
        IntStream.range(0, 400)
            .<Term>mapToObj(
                i -> new Term.OnNumber(i, random.nextGaussian(), i % 50 == 0 ? 1 : 0, 2, 0.5))
            .toList();
    var model =
        new Model(
            new ModelDefinition(
                new Features(columns, true, List.of(), ValueRules.DEFAULT),
                new Forest(0, List.of()),
                new LinearLayer(0.1, new double[0], terms),
                null,
                0.5,
                Provenance.UNKNOWN));
    var event = new HashMap<String, Object>();
    random
        .ints(20, 0, 400)
        .forEach(i -> event.put("f" + i, i % 9 == 0 ? null : random.nextDouble()));
    double sparse = model.newScorer().score(event).margin();

    columns.stream()
        .map(Column::name)
        .filter(name -> !event.containsKey(name))
        .forEach(name -> event.put(name, 0));

    assertThat(model.newScorer().score(event).margin()).isEqualTo(sparse);
  }
}
