package io.leafcast.cli.internal;

import static org.assertj.core.api.Assertions.assertThat;

import io.leafcast.data.internal.settings.Settings;
import io.leafcast.history.History;
import io.leafcast.model.Model;
import io.leafcast.model.internal.definition.Column;
import io.leafcast.model.internal.definition.Features;
import io.leafcast.model.internal.definition.Forest;
import io.leafcast.model.internal.definition.Label;
import io.leafcast.model.internal.definition.LinearLayer;
import io.leafcast.model.internal.definition.ModelDefinition;
import io.leafcast.model.internal.definition.Provenance;
import io.leafcast.model.internal.history.Aggregation;
import io.leafcast.model.internal.history.HistoryDefinition;
import io.leafcast.model.internal.history.HistoryFeature;
import io.leafcast.model.internal.history.Spans;
import io.leafcast.model.internal.times.TimeFormat;
import io.leafcast.model.internal.values.ValueRules;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Assertions;
import org.junit.jupiter.api.Test;

class HistoryOfFilesTest extends FileCommands {
  private static final String HEADER = "id,time,card,amount,y";
  private static final List<String> NIGHT =
      List.of("01:50", "02:20", "02:50", "02:10", "02:40", "03:05");

  private final Random random = new Random(1);

  /** Saves a model that has the count and the positives of each card. */
  private void count(ValueRules rules) {
    var history =
        new HistoryDefinition(
            "time",
            TimeFormat.INFERRED,
            Map.of(),
            List.of(),
            rules,
            new HistoryDefinition.Labels("y", "1", "0", Spans.HOUR),
            Stream.of(Aggregation.COUNT, Aggregation.POSITIVES)
                .map(
                    function ->
                        new HistoryFeature(function, null, List.of("card"), Spans.DAY, null))
                .toList(),
            false,
            Map.of(),
            List.of());
    var noTrees = new Forest(0, List.of());
    List<Column> columns = history.names().stream().<Column>map(Column.Numeric::new).toList();
    new Model(
            new ModelDefinition(
                new Features(columns, false, List.of(), rules, history),
                noTrees,
                LinearLayer.of(noTrees),
                new Label("y", "1", "0", null),
                0.5,
                Provenance.UNKNOWN))
        .save(model());
  }

  private List<Integer> values(String function, Object... args) throws IOException {
    return with("predict", Stream.concat(Stream.of("--with-features"), Stream.of(args)).toArray())
        .lines()
        .stream()
        .map(score -> score.get("features").get(function + " by card over 1d").asInt())
        .toList();
  }

  private Path night(List<String> clocks) throws IOException {
    return file(
        "night.csv",
        "time,card",
        clocks.stream().map(clock -> "2026-10-25 " + clock + ",1").toList());
  }

  @Test
  void theOrderOfAFileShowsWhichPassOfARepeatedHourIsMeant() throws IOException {
    count(ValueRules.DEFAULT.withZone(ZoneId.of("Europe/Berlin")));
    var newestFirst = new ArrayList<>(NIGHT);
    Collections.reverse(newestFirst);

    assertThat(values("count", night(NIGHT))).containsExactly(0, 1, 2, 3, 4, 5);
    assertThat(values("count", night(newestFirst))).containsExactly(5, 4, 3, 2, 1, 0);
    assertThat(values("count", night(List.of("01:50", "02:50+02:00", "02:10+02:00", "03:05"))))
        .containsExactly(0, 2, 1, 3);
    assertThat(
            values(
                "count",
                night(
                    List.of(
                        "01:40", "01:50", "01:49", "01:55", "02:20", "02:19", "02:50", "02:10",
                        "03:05", "03:30", "03:40"))))
        .containsExactly(0, 2, 1, 3, 5, 4, 6, 7, 8, 9, 10);
  }

  @Test
  void sendGivesTheStreamTheSameInstants() throws IOException {
    count(ValueRules.DEFAULT.withZone(ZoneId.of("Europe/Berlin")));
    History history = History.of(Model.load(model()));
    var counts = new ArrayList<Object>();
    var times = new ArrayList<String>();
    sent(night(NIGHT), Settings.NONE, Assertions::fail)
        .table()
        .forEach(
            row -> {
              times.add(row.cell(0));
              counts.add(
                  history
                      .enrich(Map.of("time", row.cell(0), "card", 1))
                      .get("count by card over 1d"));
            });

    assertThat(times.subList(2, 5))
        .containsExactly("2026-10-25 02:50", "2026-10-25T01:10:00Z", "2026-10-25T01:40:00Z");
    assertThat(counts).containsExactly(0.0, 1.0, 2.0, 3.0, 4.0, 5.0);
  }

  @Test
  void aStoredModelStillTakesTheFirstPass() throws IOException {
    count(
        ValueRules.DEFAULT
            .withEdition(ValueRules.Edition.SECOND)
            .withZone(ZoneId.of("Europe/Berlin")));

    assertThat(values("count", night(NIGHT))).containsExactly(0, 2, 4, 1, 3, 5);
  }

  @Test
  void rowsThatAreAlsoInThePastCountOnce() throws IOException {
    count(ValueRules.DEFAULT);
    // Three rows share each time, and some of those differ only in their ids.
    List<String> rows =
        rows(
            220,
            row ->
                "%d,%s,c%d,%d,%d"
                    .formatted(
                        row,
                        Instant.ofEpochSecond(1_770_000_000L + row / 3 * 900L),
                        random.nextInt(2),
                        random.nextInt(2),
                        random.nextInt(2)));
    Path today = file("today.csv", HEADER, rows.subList(100, 220));
    Path clean = file("clean.csv", HEADER, rows.subList(0, 100));
    Path overlapping = file("overlapping.csv", HEADER, rows.subList(0, 120));
    Path saved =
        Files.write(
            folder.resolve("saved.jsonl"),
            rows.stream()
                .map(
                    row ->
                        row.replaceAll(
                            "(.*),(.*)Z,(.*),(.*),(.*)",
                            "{\"y\":$5,\"amount\":$4.0,\"id\":$1,\"time\":\"$2\",\"card\":\"$3\"}"))
                .toList());
    Path unlabelled =
        file(
            "unlabelled.csv",
            HEADER,
            rows.subList(100, 220).stream().map(row -> row.replaceAll(".$", "")).toList());

    for (String function : List.of("count", "positives")) {
      List<Integer> expected = values(function, file("all.csv", HEADER, rows)).subList(100, 220);
      assertThat(values(function, today, "--past", clean)).isEqualTo(expected);
      assertThat(values(function, today, "--past", overlapping)).isEqualTo(expected);
      assertThat(values(function, today, "--past", clean, "--past", overlapping))
          .isEqualTo(expected);
      assertThat(values(function, unlabelled, "--past", saved)).isEqualTo(expected);
      assertThat(values(function, today, "--past", today)).isEqualTo(values(function, today));
    }
  }

  @Test
  void equalRowsOfOneFileAreDifferentEventsAndThePastNeedsItsLabels() throws IOException {
    count(ValueRules.DEFAULT);
    String row = "1,2026-02-01 10:00,c,5,0";
    Path twice = file("twice.csv", HEADER, List.of(row, row));

    assertThat(values("count", twice, "--past", file("p.csv", HEADER, List.of(row, row, row))))
        .containsExactly(1, 2);
    assertThat(with("predict", twice, "--past", night(NIGHT)).err())
        .contains("night.csv has no column \"y\"", "--absent-columns y");
  }

  /** Random labels on whole days, with each day's positives first or in any order. */
  private List<String> days(int from, int count, boolean positivesFirst) {
    var rows = new ArrayList<String>();
    for (int day = from; day < from + count; day++) {
      LocalDate date = LocalDate.of(2026, 1, 1).plusDays(day);
      List<String> own =
          rows(
              50,
              row ->
                  "%s,s%d,%s,%d"
                      .formatted(
                          date,
                          random.nextInt(5),
                          random.nextInt(10_000) / 100.0,
                          random.nextInt(3) / 2));
      own.sort(Comparator.comparing(row -> positivesFirst && row.endsWith("0")));
      rows.addAll(own);
    }
    return rows;
  }

  @Test
  void theOrderOfRowsThatShareATimeNeverTellsTheLabel() throws IOException {
    String header = "day,shop,amount,y";
    Model model =
        train(
            file("ties.csv", header, days(0, 60, true)), "--time-column=day", "--history-by=shop");
    List<String> later = days(60, 20, true);
    List<Double> scores = probabilities(file("later.csv", header, later));
    var shuffled = new ArrayList<>(later);
    Collections.shuffle(shuffled, random);

    assertThat(model.provenance().quality().orElseThrow().auc()).isBetween(0.42, 0.58);
    assertThat(probabilities(file("shuffled.csv", header, shuffled)))
        .isEqualTo(shuffled.stream().map(row -> scores.get(later.indexOf(row))).toList());
  }

  @Test
  void withFineTimesABurstWithinOneSecondIsStillSeen() throws IOException {
    Path fine =
        file(
            "fine.csv",
            "time,card,y",
            rows(
                600,
                row ->
                    "%s,c%d,%d"
                        .formatted(
                            Instant.ofEpochSecond(1_770_000_000L + 60L * row),
                            random.nextInt(9),
                            random.nextInt(2))));
    train(fine, "--time-column=time", "--history=count by card over 1d");

    assertThat(values("count", night(List.of("10:00", "10:00", "10:00")))).containsExactly(0, 1, 2);
  }
}
