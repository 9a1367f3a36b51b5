package io.leafcast.cli.internal.demo;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.leafcast.ProgressListener;
import io.leafcast.data.internal.open.Tables;
import io.leafcast.data.internal.sample.PaymentStream;
import io.leafcast.data.internal.settings.ColumnSettings;
import io.leafcast.data.internal.settings.Settings;
import io.leafcast.data.internal.table.Cursor;
import io.leafcast.data.internal.table.Table;
import io.leafcast.data.internal.table.TableEvents;
import io.leafcast.history.internal.files.HistorySettings;
import io.leafcast.kafka.internal.offsets.TopicReader;
import io.leafcast.kafka.internal.records.EventSender;
import io.leafcast.kafka.internal.records.WireFormat;
import io.leafcast.kafka.internal.topics.Deployment;
import io.leafcast.model.Model;
import io.leafcast.modeltopic.internal.checks.Overrides;
import io.leafcast.modeltopic.internal.publish.Publisher;
import io.leafcast.modeltopic.internal.publish.Releases;
import io.leafcast.modeltopic.internal.publish.RolloutMode;
import io.leafcast.schemas.internal.score.Score;
import io.leafcast.scorer.internal.run.ScoreEngine;
import io.leafcast.trainer.internal.dataset.SplitSettings;
import io.leafcast.trainer.internal.training.LocalTraining;
import io.leafcast.trainer.internal.trees.TreeSettings;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Future;
import org.apache.kafka.clients.consumer.ConsumerRecord;

/** Scores generated payments with a model that has no history, and then swaps in one that has. */
final class FraudDemo {
  private static final int CARDS = 400;
  private static final int TRAINING_ROWS = 36_000;
  private static final int ROWS_OF_A_VERSION = 9_000;
  private static final int REASONS = 3;
  private static final ObjectMapper JSON = new ObjectMapper();

  private final ScoreEngine engine;
  private final PrintWriter out;
  private final Path folder;
  private final PaymentStream payments = new PaymentStream(1, CARDS);

  FraudDemo(ScoreEngine engine, Path folder, PrintWriter out) {
    this.engine = engine;
    this.folder = folder;
    this.out = out;
  }

  void run(boolean keepRunning) throws InterruptedException, IOException {
    Table past = nextPayments("past", TRAINING_ROWS);
    Future<Model> plain = DemoServices.inBackground(() -> train(past, Settings.NONE));
    Future<Model> withHistory =
        DemoServices.inBackground(
            () ->
                train(
                    past,
                    Settings.NONE
                        .withAll(HistorySettings.BY, List.of("card", "terminal"))
                        .with(HistorySettings.LABEL_DELAY, "1d")));
    out.format(
        "Leafcast demo on generated card payments, with stolen cards and compromised"
            + " terminals%n%n");
    try (var services = new DemoServices(folder, engine, REASONS, out)) {
      services.start();
      Model second = DemoServices.result(withHistory);
      out.format(
          Locale.ROOT,
          "2. Trained two models on %,d payments. Version 1 sees each payment alone. Version 2 also"
              + " has%n   %d history features, such as \"%s\".%n",
          TRAINING_ROWS,
          second.historyColumns().size(),
          second.historyColumns().get(0));
      stream(services, past, List.of(DemoServices.result(plain), second), keepRunning);
    }
  }

  private void stream(DemoServices services, Table past, List<Model> versions, boolean keepRunning)
      throws InterruptedException, IOException {
    Deployment deployment = services.deployment;
    try (var publisher = new Publisher(deployment);
        var scores =
            new TopicReader(deployment.cluster(), deployment.topics().scores(), null, null)) {
      send(deployment, past, true, Double.POSITIVE_INFINITY);
      out.format(
          "3. The pipeline runs on %s, with a dashboard at %s%n",
          engine.kind().title, services.address());
      out.println(
          "   The training payments are in its topic, as earlier events that get no score.");
      // The payments span less than the longest window, as they did in training.
      var releases = new Releases(publisher, new Overrides(false, true, ProgressListener.SILENT));
      releases.publish(versions.get(0), null, RolloutMode.NONE);
      out.format(Locale.ROOT, "4. Version 1 scores the next %,d payments:%n", ROWS_OF_A_VERSION);
      score(services, scores, "first");
      out.println("   Here no payment looks like fraud by itself, so a model needs the history.");
      out.println("   Publishing version 2 fills its history in from the earlier payments.");
      releases.publish(versions.get(1), null, RolloutMode.NONE);
      out.format(
          Locale.ROOT,
          "5. Swapped to version 2, with no restart. It scores the next %,d:%n",
          ROWS_OF_A_VERSION);
      explain(score(services, scores, "second"));
      BurstDemo.run(services, payments.next(), out);
      if (keepRunning) {
        streamForEver(services);
      }
    }
  }

  /** Streams payments, prints how many frauds raised an alert, and returns those alerts. */
  private List<JsonNode> score(DemoServices services, TopicReader scores, String name)
      throws InterruptedException, IOException {
    send(
        services.deployment,
        nextPayments(name, ROWS_OF_A_VERSION),
        false,
        Double.POSITIVE_INFINITY);
    var all = new ArrayList<JsonNode>();
    while (all.size() < ROWS_OF_A_VERSION) {
      services.check();
      for (ConsumerRecord<byte[], byte[]> record : scores.poll()) {
        all.add(JSON.readTree(record.value()));
      }
    }
    List<JsonNode> alerts =
        all.stream().filter(score -> score.path("prediction").asInt() == 1).toList();
    List<JsonNode> caught =
        alerts.stream().filter(score -> score.path("label").asInt() == 1).toList();
    out.format(
        "   it catches %d of %d frauds, with %d false alerts.%n",
        caught.size(),
        all.stream().filter(score -> score.path("label").asInt() == 1).count(),
        alerts.size() - caught.size());
    return caught;
  }

  private void explain(List<JsonNode> caught) {
    caught.stream()
        .max(Comparator.comparingDouble(score -> score.path("probability").asDouble()))
        .ifPresent(
            score -> {
              JsonNode fields = score.path("features");
              out.format(
                  Locale.ROOT,
                  "%nOne that it caught: %s paid %.2f at %s, with a probability of fraud of"
                      + " %s.%nIts reasons, and how far each moved the log-odds:%n",
                  fields.path("card").asText(),
                  fields.path("amount").asDouble(),
                  fields.path("terminal").asText(),
                  DemoScores.decimal(score.path("probability").asDouble()));
              for (JsonNode reason : score.path("reasons")) {
                JsonNode value = reason.path("value");
                var read =
                    new Score.Reason(
                        reason.path("column").asText(),
                        value.isNumber() ? (Object) value.asDouble() : value.textValue(),
                        reason.path("contribution").asDouble());
                out.format(Locale.ROOT, "  %+5.2f  %s%n", read.contribution(), read.text());
              }
            });
  }

  private void streamForEver(DemoServices services) throws InterruptedException {
    out.format(
        "%nPayments keep flowing until Ctrl-C. In another terminal, try:%n  leafcast tail enriched"
            + " --from now --name %s --bootstrap-servers %s%n",
        DemoServices.NAME, services.deployment.cluster());
    while (true) {
      send(services.deployment, nextPayments("more", 1000), false, 20);
      services.check();
    }
  }

  private Table nextPayments(String name, int rows) {
    return Tables.open(payments.write(folder.resolve(name + ".csv"), rows));
  }

  private static void send(Deployment deployment, Table table, boolean warmsUp, double rate)
      throws InterruptedException {
    var events = new TableEvents(table);
    try (var sender =
            new EventSender(
                deployment.cluster(),
                WireFormat.of(null, null, deployment.topics().events()),
                events.fields(),
                rate);
        Cursor rows = table.rows()) {
      if (warmsUp) {
        sender.onlyWarmUp();
      }
      while (rows.next()) {
        sender.send(0, null, events.values(rows.row()), rows.row().where());
      }
      sender.flush();
    }
  }

  /**
   * The ids of cards and terminals say nothing by themselves, and the depth is fixed to save time.
   */
  private static Model train(Table table, Settings history) {
    return LocalTraining.train(
        table,
        null,
        history
            .with(ColumnSettings.LABEL, PaymentStream.LABEL)
            .with(SplitSettings.TIME_COLUMN, "time")
            .with(SplitSettings.TEST_SHARE, 0)
            .withAll(ColumnSettings.IGNORE, List.of("id", "card", "terminal"))
            .with(TreeSettings.DEPTH, 4),
        ProgressListener.SILENT);
  }
}
