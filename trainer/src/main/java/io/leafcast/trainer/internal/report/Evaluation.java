package io.leafcast.trainer.internal.report;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.leafcast.LeafcastException;
import io.leafcast.model.Model;
import io.leafcast.model.internal.Figures;
import io.leafcast.model.internal.Label;
import io.leafcast.model.internal.Logistic;
import io.leafcast.model.internal.ModelDefinition;
import io.leafcast.model.internal.Quality;
import io.leafcast.model.internal.Ranking;
import io.leafcast.model.internal.Row;
import io.leafcast.model.internal.RowLayout;
import io.leafcast.model.internal.RowScorer;
import io.leafcast.schemas.internal.BadEventException;
import io.leafcast.trainer.internal.data.LabelledRows;
import io.leafcast.trainer.internal.data.ModelTables;
import io.leafcast.trainer.internal.data.Positions;
import io.leafcast.trainer.internal.data.RowBlocks;
import io.leafcast.trainer.internal.data.Table;
import io.leafcast.trainer.internal.features.ColumnSettings;
import io.leafcast.trainer.internal.features.Labels;
import io.leafcast.trainer.internal.settings.Settings;
import io.leafcast.trainer.internal.training.Contender;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Formatter;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * How a model did on labelled rows.
 *
 * @param lossAfterEachTree the log loss of the first 1, 2, 3… trees alone
 */
public record Evaluation(
    ModelDefinition model,
    Label label,
    Scoreboard board,
    Ranking ranking,
    double[] lossAfterEachTree) {
  private static final int LOSSES_SHOWN = 5;
  private static final int LONGEST_LABEL = 18;

  /** On files, whose columns an imported model may have to take in their order. */
  public static Evaluation of(
      Model model, List<Path> data, Settings settings, Consumer<String> warnings) {
    Table table = ModelTables.open(model, data, settings);
    Stream<String> others =
        Stream.of(ColumnSettings.LABEL, ColumnSettings.WEIGHT)
            .flatMap(setting -> settings.all(setting).stream());
    return of(Positions.bind(model, table, others, warnings), table, settings, warnings);
  }

  /** The settings may name another label and weight than the model's. */
  public static Evaluation of(
      Model model, Table table, Settings settings, Consumer<String> warnings) {
    ModelDefinition definition = model.definition();
    Label label = Labels.toMeasureBy(definition.label(), table, settings);
    var layout = new RowLayout(definition.features(), label);
    LabelledRows.check(table, layout.newRow(null), label, warnings);
    var trees = new Quality();
    var combined = new Quality();
    double[] leafValues = definition.forest().leafValues();
    var losses = new double[definition.forest().trees().size()];
    try (RowBlocks<Row> rows =
        LabelledRows.scored(table, model.compiled(), () -> layout.newRow(null), label)) {
      while (rows.next()) {
        Row row = rows.row();
        boolean positive = row.label() == 1;
        RowScorer scorer = rows.scored();
        int[] oneHot = scorer.oneHot();
        trees.add(scorer.treeMargin(), positive, row.weight());
        combined.add(scorer.margin(), positive, row.weight());
        double margin = definition.forest().baseMargin();
        for (int tree = 0; tree < losses.length; tree++) {
          margin += leafValues[oneHot[tree]];
          losses[tree] += row.weight() * Logistic.loss(margin, positive);
        }
      }
    }
    Ranking ranking = combined.ranking();
    if (ranking.margins().length == 0) {
      throw new LeafcastException(table.name() + " has no rows to measure on");
    }
    double weight = ranking.weight();
    var figures = new LinkedHashMap<String, Figures>();
    figures.put(Contender.TREES.key(), trees.figures(definition.provenance().baseRate()));
    figures.put(Contender.COMBINED.key(), combined.figures(definition.provenance().baseRate()));
    return new Evaluation(
        definition,
        label,
        new Scoreboard(figures),
        ranking,
        Arrays.stream(losses).map(loss -> loss / weight).toArray());
  }

  Figures figures() {
    return requireNonNull(board.figures().get(Contender.COMBINED.key()));
  }

  Ranking.Confusion confusion() {
    return ranking.confusion(model.threshold());
  }

  /**
   * The positive label and then the negative one, each with the outcomes that count it as positive.
   */
  Map<String, Ranking.Confusion> byLabel() {
    var both = new LinkedHashMap<String, Ranking.Confusion>();
    both.put(label.positive(), confusion());
    both.put(label.negative(), confusion().mirrored());
    return both;
  }

  public String text() {
    var text = new Formatter(Locale.ROOT);
    text.format(
        "%s\nPR-AUC %s. Accuracy %s at threshold %s.\n\n",
        board.table(),
        Scoreboard.cell(ranking.averagePrecision()),
        Scoreboard.cell(confusion().accuracy()),
        model.threshold());
    String row = "%-20s %12s %12s %10s %7s\n";
    text.format(row, "Label", "Rows right", "Rows wrong", "Precision", "Recall");
    byLabel()
        .forEach(
            (value, outcomes) ->
                text.format(
                    row,
                    BadEventException.printable(value, LONGEST_LABEL),
                    amount(outcomes.truePositives()),
                    amount(outcomes.falseNegatives()),
                    Scoreboard.cell(outcomes.precision()),
                    Scoreboard.cell(outcomes.recall())));
    int trees = lossAfterEachTree.length;
    if (trees > 0) {
      text.format(
          "\nLog loss after tree %s\n",
          IntStream.range(0, LOSSES_SHOWN)
              .map(step -> step * (trees - 1) / (LOSSES_SHOWN - 1))
              .distinct()
              .mapToObj(tree -> (tree + 1) + ": " + Scoreboard.cell(lossAfterEachTree[tree]))
              .collect(Collectors.joining(", ")));
    }
    return text.toString();
  }

  public ObjectNode json() {
    ObjectNode json = board.json();
    Ranking.Confusion confusion = confusion();
    json.put("prAuc", Scoreboard.defined(ranking.averagePrecision()))
        .put("threshold", model.threshold())
        .put("accuracy", Scoreboard.defined(confusion.accuracy()));
    json.putObject("confusion")
        .put("truePositives", confusion.truePositives())
        .put("falsePositives", confusion.falsePositives())
        .put("falseNegatives", confusion.falseNegatives())
        .put("trueNegatives", confusion.trueNegatives());
    ObjectNode labels = json.putObject("labels");
    byLabel()
        .forEach(
            (value, outcomes) ->
                labels
                    .putObject(value)
                    .put("precision", Scoreboard.defined(outcomes.precision()))
                    .put("recall", Scoreboard.defined(outcomes.recall())));
    ArrayNode losses = json.putArray("lossAfterEachTree");
    Arrays.stream(lossAfterEachTree).forEach(loss -> losses.add(Scoreboard.defined(loss)));
    return json;
  }

  /** A count of rows, or a sum of weights. */
  static String amount(double weight) {
    return String.format(Locale.ROOT, weight == Math.rint(weight) ? "%,.0f" : "%,.2f", weight);
  }
}
