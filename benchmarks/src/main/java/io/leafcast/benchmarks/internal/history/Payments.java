package io.leafcast.benchmarks.internal.history;

import io.leafcast.benchmarks.internal.harness.ChildJvm;
import io.leafcast.data.internal.open.Tables;
import io.leafcast.data.internal.sample.PaymentStream;
import io.leafcast.data.internal.settings.Settings;
import io.leafcast.data.internal.table.Table;
import io.leafcast.kafka.internal.clients.Cluster;
import io.leafcast.kafka.internal.topics.TopicSetup;
import io.leafcast.kafka.internal.topics.Topics;
import io.leafcast.model.Model;
import io.leafcast.model.internal.definition.Column;
import io.leafcast.model.internal.definition.Features;
import io.leafcast.model.internal.definition.Label;
import io.leafcast.model.internal.definition.ModelDefinition;
import io.leafcast.model.internal.definition.Provenance;
import io.leafcast.model.internal.history.HistoryDefinition;
import io.leafcast.model.internal.times.TimeFormat;
import io.leafcast.model.internal.values.ValueRules;
import io.leafcast.schemas.internal.event.EventField;
import io.leafcast.schemas.internal.json.JsonEventWriter;
import io.leafcast.trainer.internal.inference.HistoryChoice;
import io.leafcast.trainer.internal.inference.Input;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.producer.ProducerRecord;

/** Generated payments, as a file to train on and as events. */
final class Payments {
  static final int CARDS = 10_000;

  private Payments() {}

  /** Trains a model on the default features of two keys, with labels. */
  static Path train(Path launcher, Path folder) throws IOException, InterruptedException {
    Path model = Files.createTempFile(folder, "payments-", ".model");
    Path data = new PaymentStream(1, CARDS / 5).write(folder.resolve("payments.csv"), 100_000);
    ChildJvm.launched(
            launcher,
            "train",
            data,
            "--label=fraud",
            "--time-column=time",
            "--ignore=id",
            "--history-by=card,terminal",
            "--label-delay=1d",
            "--effort=low",
            "--out",
            model)
        .seconds("");
    return model;
  }

  /** Makes the topics of a name, and sends the payments of so many cards to one partition. */
  @SuppressWarnings("FutureReturnValueIgnored") // The readers wait for every event.
  static Topics send(Cluster cluster, String name, int cards, int events) {
    Topics topics = Topics.named(name);
    TopicSetup.prepare(cluster, topics, true);
    var payments = new PaymentStream(2, cards);
    JsonEventWriter json = writer();
    try (var producer = cluster.producer(Map.of("batch.size", "65536", "linger.ms", "20"))) {
      for (int event = 0; event < events; event++) {
        producer.send(
            new ProducerRecord<>(
                topics.events(), json.write(payments.next().toArray(String[]::new))));
      }
    }
    return topics;
  }

  static JsonEventWriter writer() {
    return new JsonEventWriter(
        PaymentStream.COLUMNS.stream()
            .map(name -> new EventField(name, EventField.Kind.DOUBLE))
            .toList());
  }

  /**
   * Writes a model that has all the features of the settings, since a trained one may drop some.
   */
  static Path modelWithAll(Path folder, Settings settings) {
    Table table = Tables.open(new PaymentStream(1, CARDS).write(folder.resolve("sample.csv"), 10));

    HistoryDefinition history =
        new HistoryChoice(table, settings, true)
            .definition(
                List.of(new Input(new Column.Numeric("amount"))),
                List.of(),
                new Column.Time("time", TimeFormat.INFERRED, false),
                ValueRules.DEFAULT,
                new Label(PaymentStream.LABEL, "1", "0", null));
    var features =
        new Features(
            history.names().stream().<Column>map(Column.Numeric::new).toList(),
            false,
            List.of(),
            ValueRules.DEFAULT,
            history);
    Path file = folder.resolve(history.features().size() + "-features.model");
    new Model(ModelDefinition.withoutTrees(features, null, Provenance.UNKNOWN)).save(file);
    return file;
  }
}
