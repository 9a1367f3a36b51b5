package io.leafcast.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.microsoft.ml.lightgbm.PredictionType;
import io.github.metarank.lightgbm4j.LGBMBooster;
import io.github.metarank.lightgbm4j.LGBMDataset;
import io.leafcast.data.internal.sample.PaymentStream;
import io.leafcast.kafka.internal.offsets.Offsets;
import io.leafcast.model.Model;
import io.leafcast.modeltopic.internal.checks.EventTrial;
import io.leafcast.schemas.internal.event.Event;
import io.leafcast.schemas.internal.event.MapEvent;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.RecordsToDelete;
import org.assertj.core.data.Offset;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** LightGBM learns from exported features, and the stream gives its answers for raw events. */
@Tag("slow")
@Timeout(400)
class PythonsModelIT extends OnABroker {
  private static final int ROWS = 3000;
  private static final String PARAMETERS =
      "objective=binary min_data_in_leaf=5 num_threads=1 verbosity=-1";

  @Test
  void theStreamGivesLightGbmsOwnProbabilitiesAndExplainTellsHow() throws Exception {
    Path raw = new PaymentStream(1, 60).write(site.folder.resolve("raw.csv"), ROWS);
    Path exported = site.folder.resolve("features.csv");
    Path source = site.folder.resolve("lightgbm.txt");
    Path model = site.folder.resolve("imported.model");
    Commands.run(
        "features",
        raw,
        "--label=fraud",
        "--time-column=time",
        "--id-field=id",
        "--label-delay=1d",
        "--history-by=card,terminal",
        "--history=zscore(amount) by card over 7d",
        "--history=since-first by card over 30d",
        "--derive=night=hour(time) < 6",
        "--derive=share=amount / \"sum(amount) by card over 1d\"",
        "--history=count by card over 1d where night=1",
        "--out",
        exported);
    double[] expected = trainLightGbm(exported, source);

    assertThat(Commands.attempt("import", source, "--out", model).err())
        .contains("named like history features", "--features");
    Commands.run("import", source, "--features", exported + ".features", "--out", model);
    // As a backlog, so that the markers of enrich's commits are later than the events behind them.
    Commands.run("publish", model, site.flags());
    Commands.run("send", raw, site.flags());
    try (Child pipeline = site.startPipeline("kafka-streams", "state")) {
      site.awaitCount(site.topics.scores(), ROWS);
      pipeline.terminate().succeed();
    }

    Map<String, JsonNode> scores = site.scores(site.topics.scores());
    List<String> ids =
        Files.readAllLines(raw).stream().skip(1).map(line -> line.split(",")[0]).toList();
    assertThat(
            ids.stream().mapToDouble(id -> scores.get(id).get("probability").asDouble()).toArray())
        .containsExactly(expected, Offset.offset(1e-9));
    assertThat(DoubleStream.of(expected).distinct().count()).isGreaterThan(100);
    assertExplains(ids.get(ROWS - 1), expected[ROWS - 1]);
  }

  @Test
  void publishTriesADerivedFieldByItsOperandsAlsoAsAKey() throws Exception {
    Path raw = new PaymentStream(1, 60).write(site.folder.resolve("raw.csv"), ROWS);
    Path file = site.folder.resolve("m.model");
    Commands.run(
        "train",
        raw,
        "--label=fraud",
        "--time-column=time",
        "--ignore=id,card,terminal,amount",
        "--rounds=5",
        "--derive=large=amount > 90",
        "--derive=kind=right(card, 1)",
        "--history=count by kind over 1h",
        "--out",
        file);
    IntFunction<List<Event>> events =
        amount ->
            Collections.nCopies(
                200,
                new MapEvent(
                    Map.of(
                        "time",
                        "2026-03-01",
                        "card",
                        "card-1",
                        amount == 0 ? "sum" : "amount",
                        amount)));

    EventTrial.check(Model.load(file), null, events.apply(5));
    assertThatThrownBy(() -> EventTrial.check(Model.load(file), null, events.apply(0)))
        .hasMessageContaining("\"large\" missing");
  }

  private void assertExplains(String id, double probability) throws Exception {
    site.send(site.topics.labels(), null, id, "1").get();
    JsonNode audit =
        Commands.JSON.readTree(Commands.attempt("explain", id, "--json", site.flags()).out());

    assertThat(audit.get("agrees").asBoolean()).as("%s", audit).isTrue();
    assertThat(audit.get("probabilityAgain").asDouble())
        .isCloseTo(probability, Offset.offset(1e-9));
    assertThat(audit.at("/event/id").asText()).isEqualTo(id);
    assertThat(audit.at("/history/count by card over 30d").asInt()).isGreaterThan(20);
    assertThat(audit.at("/labels/0/label").asText()).isEqualTo("1");
    assertThat(audit.get("reasons")).hasSize(5).anyMatch(reason -> reason.get("value").isNumber());
    assertThat(Commands.run("explain", id, site.flags()))
        .contains("by release 1", "count by card over 30d: ", "gives the same bits");
    assertThat(Commands.attempt("explain", id, "--until=-1d", site.flags()).err())
        .contains("has no score with the id", "widen");
    remove(site.topics.enriched());
    Commands.Result partly = Commands.attempt("explain", id, site.flags());
    assertThat(partly.out()).contains("Probability", "retention has removed its history");
    assertThat(partly.code()).isOne();
    remove(site.topics.scores());
    assertThat(Commands.attempt("explain", id, site.flags()).err())
        .contains("retention has removed all its scores");
  }

  private void remove(String topic) throws Exception {
    try (Admin admin = site.cluster.admin();
        var offsets = new Offsets(site.cluster, topic)) {
      admin
          .deleteRecords(
              offsets.latest().keySet().stream()
                  .collect(
                      Collectors.toMap(
                          partition -> partition, partition -> RecordsToDelete.beforeOffset(-1))))
          .all()
          .get();
    }
  }

  /** Returns LightGBM's probabilities for the file's rows. */
  private static double[] trainLightGbm(Path file, Path saved) throws Exception {
    List<List<String>> lines =
        Files.readAllLines(file).stream().map(line -> List.of(line.split(",", -1))).toList();
    List<String> header = lines.get(0);
    String[] inputs =
        header.stream()
            .filter(name -> !name.matches("id|time|card|terminal|fraud"))
            .toArray(String[]::new);
    double[] cells =
        lines.stream()
            .skip(1)
            .flatMap(row -> Stream.of(inputs).map(name -> row.get(header.indexOf(name))))
            .mapToDouble(cell -> cell.isEmpty() ? Double.NaN : Double.parseDouble(cell))
            .toArray();
    var labels = new float[ROWS];
    for (int row = 0; row < ROWS; row++) {
      labels[row] = Float.parseFloat(lines.get(row + 1).get(header.indexOf("fraud")));
    }
    try (var data = LGBMDataset.createFromMat(cells, ROWS, inputs.length, true, PARAMETERS, null)) {
      data.setField("label", labels);
      data.setFeatureNames(inputs);
      try (var booster = LGBMBooster.create(data, PARAMETERS + " feature_fraction=0.2")) {
        for (int round = 0; round < 60; round++) {
          booster.updateOneIter();
        }
        Files.writeString(
            saved, booster.saveModelToString(0, 0, LGBMBooster.FeatureImportanceType.GAIN));
        assertThat(
                booster
                    .featureImportance(0, LGBMBooster.FeatureImportanceType.SPLIT)[
                    List.of(inputs).indexOf("share")])
            .isPositive();
        return booster.predictForMat(
            cells, ROWS, inputs.length, true, PredictionType.C_API_PREDICT_NORMAL, "num_threads=1");
      }
    }
  }
}
