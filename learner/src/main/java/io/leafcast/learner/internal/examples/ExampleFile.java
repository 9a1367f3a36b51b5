package io.leafcast.learner.internal.examples;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.leafcast.LeafcastException;
import io.leafcast.enrich.internal.plan.Enrichment;
import io.leafcast.internal.files.AtomicFile;
import io.leafcast.kafka.internal.offsets.MonitorStatus;
import io.leafcast.kafka.internal.offsets.TopicReader;
import io.leafcast.kafka.internal.records.RecordDecoder;
import io.leafcast.kafka.internal.topics.Deployment;
import io.leafcast.model.internal.definition.Label;
import io.leafcast.model.internal.definition.ModelDefinition;
import io.leafcast.model.internal.history.HistoryDefinition;
import io.leafcast.model.internal.history.HistoryFeature;
import io.leafcast.model.internal.history.Spans;
import io.leafcast.modeltopic.internal.publish.Publisher;
import io.leafcast.schemas.internal.event.FlatFields;
import io.leafcast.schemas.internal.score.Score;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.jspecify.annotations.Nullable;

/**
 * Examples as a file of JSON Lines to train on: each event's fields as they were served, and its
 * outcome under the live model's own name and spelling for it.
 *
 * @param label also names the weight's field, if any example has a weight
 * @param history that of the live version; the examples hold its values as they were served
 * @param withoutHistory the examples that were left out, since their version lacked some of it
 * @param trainedWith the parameters of the live version's provenance
 * @param fields for each field, the count of rows that have a value in it
 * @param expectedPositives the sum of the rows' served probabilities
 */
public record ExampleFile(
    Label label,
    long rows,
    long withoutFeatures,
    @Nullable HistoryDefinition history,
    long withoutHistory,
    Map<String, String> trainedWith,
    Map<String, Long> fields,
    long positives,
    double expectedPositives) {
  private static final int LEAST_EXPECTED = 40;
  private static final double LEAST_SHARE_OF_EXPECTED = 0.7;
  private static final String FEATURES_CURE =
      "give --with-features to leafcast run or leafcast score at every start";
  private static final ObjectMapper JSON = new ObjectMapper();

  /**
   * Writes the examples whose event time is between {@code from} and {@code until}. A null time
   * means no bound, and a null {@code labelName} means the live model's label column.
   */
  public static ExampleFile write(
      Deployment deployment,
      String topic,
      @Nullable Instant from,
      @Nullable Instant until,
      @Nullable String labelName,
      Path file)
      throws InterruptedException {
    Optional<ModelDefinition> live = live(deployment);
    Label label = live.map(ModelDefinition::label).orElse(new Label("label", "1", "0", null));
    HistoryDefinition history = live.map(model -> model.features().history()).orElse(null);
    List<String> served = history == null ? List.of() : history.names();
    Set<String> columns = new HashSet<>(served);
    live.ifPresent(model -> model.features().columns().forEach(each -> columns.add(each.name())));
    var fields = new HashMap<String, Long>();
    long withoutHistory = 0;
    String column = Objects.requireNonNullElse(labelName, label.column());
    String weight = Objects.requireNonNullElse(label.weightColumn(), "leafcast_weight");
    long first = from == null ? 0 : from.toEpochMilli();
    long end = until == null ? Long.MAX_VALUE : until.toEpochMilli();
    long rows = 0;
    var outcomes = new LostLabels();
    long withoutFeatures = 0;
    boolean weighted = false;
    // An example is written after its event, so none that is wanted lies before the start.
    try (var examples = new TopicReader(deployment.cluster(), topic, from, Instant.now());
        var decoder = new RecordDecoder(deployment.registry(), deployment.cluster());
        Writer out = Files.newBufferedWriter(file)) {
      var labels = new LatestLabels(deployment, decoder, label, from);
      while (!examples.isAtEnd()) {
        for (ConsumerRecord<byte[], byte[]> record : examples.poll()) {
          Score example = decoder.score(record);
          if (example == null
              || example.eventTime < first
              || example.eventTime >= end
              || !labels.applyTo(example)) {
            continue;
          }
          FlatFields features = ownFeatures(example, columns);
          if (features == null) {
            withoutFeatures++;
          } else if (!features.values().keySet().containsAll(served)) {
            withoutHistory++;
          } else {
            features.values().forEach((name, value) -> count(fields, name, value));
            weighted |= example.weight != 1;
            addOutcome(example, features, label, column, weight);
            out.append(JSON.writeValueAsString(features.values())).append('\n');
            rows++;
            outcomes.add(example);
          }
        }
      }
    } catch (IOException failure) {
      throw new LeafcastException(
          "cannot write " + file + ": " + AtomicFile.reason(failure), failure);
    }
    if (rows == 0) {
      throw withoutFeatures + withoutHistory > 0
          ? unusable(topic, withoutHistory)
          : new LeafcastException(
              topic + " has no examples in that time; " + cure(deployment, first));
    }
    outcomes.requireNone(topic);
    return new ExampleFile(
        new Label(column, label.positive(), label.negative(), weighted ? weight : null),
        rows,
        withoutFeatures,
        history,
        withoutHistory,
        live.map(model -> model.provenance().parameters()).orElse(Map.of()),
        fields,
        outcomes.positives(),
        outcomes.expected());
  }

  /** Says what was left out, and whether labels seem to have been lost. */
  public void warn(Consumer<String> warnings) {
    if (withoutFeatures > 0) {
      warnings.accept(
          withoutFeatures + " examples carry no features, and are left out; " + FEATURES_CURE);
    }
    if (withoutHistory > 0) {
      warnings.accept(
          withoutHistory
              + " examples were served without the live version's history, and are left out");
    }
    if (expectedPositives >= LEAST_EXPECTED
        && positives < LEAST_SHARE_OF_EXPECTED * expectedPositives) {
      warnings.accept(
          String.format(
              Locale.ROOT,
              "the examples have %,d positives where their scores expected %,.0f. An event whose"
                  + " label was late or lost counts as negative; if that happened, leave its time"
                  + " out with --from or --until",
              positives,
              expectedPositives));
    }
  }

  /**
   * Returns an example's features, or null if it has none. The keys that it carries for the history
   * are not among them. Nor is the history of another version, which would pass for a field of the
   * events.
   */
  private static @Nullable FlatFields ownFeatures(Score example, Set<String> liveColumns) {
    FlatFields features = example.features;
    boolean hadKeys =
        features != null
            && features
                .values()
                .keySet()
                .removeIf(
                    name ->
                        name.startsWith(Enrichment.KEY_PREFIX)
                            || (HistoryFeature.isName(name) && !liveColumns.contains(name)));
    return hadKeys && requireNonNull(features).values().isEmpty() ? null : features;
  }

  private static void count(Map<String, Long> fields, String name, @Nullable Object value) {
    fields.merge(name, value == null ? 0L : 1L, Long::sum);
  }

  private static void addOutcome(
      Score example, FlatFields features, Label label, String column, String weight) {
    // An outcome that came inside the event must not become a feature.
    features.values().remove(label.column());
    features.put(column, example.label == 1 ? label.positive() : label.negative());
    features.values().remove(weight);
    if (example.weight != 1) {
      features.put(weight, example.weight);
    }
  }

  private static LeafcastException unusable(String topic, long withoutHistory) {
    return new LeafcastException(
        topic
            + (withoutHistory > 0
                ? " has no examples yet that were served with the live version's history; wait for"
                    + " their labels"
                : " has examples, but they carry no features; " + FEATURES_CURE));
  }

  private static String cure(Deployment deployment, long from) {
    return MonitorStatus.read(deployment.cluster(), deployment.topics().metrics())
        .filter(
            monitor ->
                from >= System.currentTimeMillis() - monitor.labelWait()
                    || from >= monitor.waitingSince())
        .map(
            monitor ->
                "--from and --until choose by the events' time, and an event becomes an example only after the monitor's --label-wait of %s, so start earlier, as with --from -%s"
                    .formatted(
                        Spans.text(monitor.labelWait()),
                        Spans.text(
                            monitor.labelWait()
                                + Math.max(1, (System.currentTimeMillis() - from) / Spans.DAY)
                                    * Spans.DAY)))
        .orElse(
            "check --name, --from and --until, that leafcast monitor runs, and that its"
                + " --label-wait has passed");
  }

  private static Optional<ModelDefinition> live(Deployment deployment) {
    try (var publisher = new Publisher(deployment.cluster(), deployment.topics())) {
      return publisher.live();
    }
  }
}
