package io.leafcast.trainer;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.leafcast.data.RandomTables;
import io.leafcast.data.internal.binding.AbsentColumns;
import io.leafcast.data.internal.binding.ModelTables;
import io.leafcast.data.internal.binding.SentRows;
import io.leafcast.data.internal.binding.StreamInputs;
import io.leafcast.data.internal.open.TableSource;
import io.leafcast.data.internal.settings.Settings;
import io.leafcast.model.BoundScorer;
import io.leafcast.model.Model;
import io.leafcast.model.ModelColumn;
import io.leafcast.model.RowValues;
import io.leafcast.model.internal.features.FeatureRow;
import io.leafcast.model.internal.kernel.RowScorer;
import io.leafcast.report.internal.predictions.Predictions;
import io.leafcast.schemas.internal.avro.AvroEvent;
import io.leafcast.schemas.internal.avro.AvroEventWriter;
import io.leafcast.schemas.internal.event.EventField;
import io.leafcast.schemas.internal.event.EventWriter;
import io.leafcast.schemas.internal.json.JsonEvent;
import io.leafcast.schemas.internal.json.JsonEventWriter;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Tables with every kind of column, in seeded spellings, score to the same bits on every path. */
class SameValuesTest {
  private static final ObjectMapper JSON = new ObjectMapper();

  static LongStream seeds() {
    return LongStream.rangeClosed(1, Long.getLong("values.seeds", 12));
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void aRowScoresAlikeInPredictInSentEventsAndInJava(long seed, @TempDir Path folder)
      throws IOException {
    var tables = new RandomTables(seed);
    Model model =
        Flags.train(
            tables.write(folder.resolve("train.csv"), tables.rows(400), false),
            tables.trainingFlags().toArray(String[]::new));
    List<Map<String, Object>> rows = tables.rows(60);
    Path today = tables.write(folder.resolve("today.csv"), rows, true);

    List<Double> inJava =
        rows.stream().map(row -> model.newScorer().score(row).probability()).toList();

    assertThat(model.describeColumns())
        .extracting(ModelColumn::kind)
        .asString()
        .startsWith("[NUMBER, NUMBER, NUMBER, TIME, TIME, TAGS, CATEGORY, CATEGORY, CATEGORY, ");
    assertThat(inJava).doesNotHaveDuplicates();
    assertThat(predicted(model, today)).isEqualTo(inJava);
    assertThat(bound(model, rows)).isEqualTo(inJava);
    assertThat(sent(model, today, false)).isEqualTo(inJava);
    assertThat(sent(model, today, true)).isEqualTo(inJava);
    assertThat(predicted(Model.fromBytes(model.toBytes()), today)).isEqualTo(inJava);
  }

  @Test
  void sendNamesTheColumnsOfAFileWithNoHeaderAsPredictDoes(@TempDir Path folder)
      throws IOException {
    IntFunction<String> cells = row -> row % 7 + "," + row % 5 + ".5";
    Path training =
        Files.write(
            folder.resolve("train.csv"),
            IntStream.range(0, 200).mapToObj(row -> row % 7 / 4 + "," + cells.apply(row)).toList());
    Path today =
        Files.write(folder.resolve("today.csv"), IntStream.range(0, 9).mapToObj(cells).toList());
    Model model =
        Flags.train(training, "--label=1", "--rounds=3", "--depth=2", "--validation-share=0");

    assertThat(sent(model, today, false))
        .isEqualTo(predicted(model, today))
        .contains(model.newScorer().score(Map.of("c2", 6, "c3", 1.5)).probability());
  }

  static List<Double> predicted(Model model, Path file) throws IOException {
    var out = new StringWriter();
    new Predictions(
            model, new Predictions.Content("m", null, false, false, 0, false), AbsentColumns.NONE)
        .write(
            ModelTables.open(model, List.of(file), Settings.NONE),
            new PrintWriter(out),
            SameValuesTest::expectOnlyOtherConventions);
    return JSON.readerFor(JsonNode.class).<JsonNode>readValues(out.toString()).readAll().stream()
        .map(score -> score.get("probability").asDouble())
        .toList();
  }

  private static List<Double> bound(Model model, List<Map<String, Object>> rows) {
    BoundScorer scorer = model.bind(model.columns()).newScorer();
    var scores = new ArrayList<Double>();
    for (Map<String, Object> row : rows) {
      RowValues values = scorer.newRow();
      for (int column = 0; column < model.columns().size(); column++) {
        values.set(column, row.get(model.columns().get(column)));
      }
      scores.add(scorer.score());
    }
    return scores;
  }

  static List<Double> sent(Model model, Path file, boolean asAvro) {
    SentRows sent =
        SentRows.forStream(
            new StreamInputs(Optional.of(model), List.of(), true),
            TableSource.of(List.of(file)),
            Settings.NONE,
            null,
            SameValuesTest::expectOnlyOtherConventions,
            SameValuesTest::expectOnlyOtherConventions);
    List<EventField> fields = sent.events().fields();
    EventWriter writer =
        asAvro ? new AvroEventWriter(fields, new byte[0]) : new JsonEventWriter(fields);
    FeatureRow row = model.compiled().newRow(null);
    RowScorer scorer = model.compiled().newScorer();
    var scores = new ArrayList<Double>();
    sent.table()
        .forEach(
            cells -> {
              byte[] event = writer.write(sent.events().values(cells));
              row.read(
                  asAvro
                      ? new AvroEvent(AvroEventWriter.schema(fields), event, 0)
                      : new JsonEvent(event));
              scorer.score(row);
              scores.add(scorer.probability());
            });
    return scores;
  }

  /** Today's file often has another decimal mark or order of dates than the training file. */
  private static void expectOnlyOtherConventions(String warning) {
    assertThat(warning).contains("unlike the training file");
  }
}
