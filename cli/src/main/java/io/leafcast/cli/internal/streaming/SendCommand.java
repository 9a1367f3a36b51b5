package io.leafcast.cli.internal.streaming;

import io.leafcast.LeafcastException;
import io.leafcast.WrongCallException;
import io.leafcast.cli.internal.help.HelpLayout;
import io.leafcast.cli.internal.options.SettingFlags;
import io.leafcast.cli.internal.terminal.ProgressPrinter;
import io.leafcast.data.internal.binding.AbsentColumns;
import io.leafcast.data.internal.binding.HistoryRows;
import io.leafcast.data.internal.binding.SentRows;
import io.leafcast.data.internal.binding.StreamInputs;
import io.leafcast.data.internal.file.ReadSettings;
import io.leafcast.data.internal.open.TableSource;
import io.leafcast.data.internal.settings.Settings;
import io.leafcast.data.internal.settings.ValueSettings;
import io.leafcast.data.internal.table.Table;
import io.leafcast.data.internal.table.WithoutFooter;
import io.leafcast.enrich.internal.plan.FeatureGroup;
import io.leafcast.enrich.internal.plan.HistoryPlan;
import io.leafcast.enrich.internal.status.StatusTopic;
import io.leafcast.internal.messages.UserText;
import io.leafcast.kafka.internal.clients.Cluster;
import io.leafcast.kafka.internal.offsets.SentBefore;
import io.leafcast.kafka.internal.records.EventSender;
import io.leafcast.kafka.internal.topics.TopicSetup;
import io.leafcast.model.Model;
import io.leafcast.model.internal.history.HistoryDefinition;
import io.leafcast.modeltopic.internal.entries.ModelTopicReader;
import io.leafcast.modeltopic.internal.publish.Publisher;
import io.leafcast.modeltopic.internal.settings.PipelineSetting;
import io.leafcast.modeltopic.internal.settings.SettingValues;
import io.leafcast.modeltopic.internal.settings.SettingsSchedule;
import io.leafcast.options.internal.FormatOptions;
import io.leafcast.options.internal.KafkaOptions;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.kafka.common.errors.AuthorizationException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
    name = "send",
    description = "Send each row of a file as an event.",
    footer = {"", "Example:", "  leafcast send clicks.csv --name clicks --rate 1000"})
@HelpLayout(
    common = {
      "--name",
      "--bootstrap-servers",
      "--rate",
      "--key",
      "--labels",
      "--warm-up",
      "--in-order"
    },
    topics = {"models", "events", "enriched", "labels"})
public final class SendCommand implements Callable<Integer> {

  @Parameters(
      arity = "1..*",
      paramLabel = "DATA",
      description = "Files or folders with the same columns.")
  List<Path> files;

  @Option(names = "--rate", paramLabel = "N", description = "Events a second. Default: full speed.")
  double rate = Double.POSITIVE_INFINITY;

  @Option(
      names = "--key",
      paramLabel = "COL",
      description = "The column whose value is the record's key.")
  @Nullable String key;

  @Option(
      names = "--in-order",
      description =
          "Write to partition 0 alone, so that scores keep the rows' order. Without --key, it is"
              + " the default where history is computed. For history, rows are sorted by their"
              + " time.")
  boolean inOrder;

  @Option(
      names = "--labels",
      description =
          "Send the rows as labels: --key or the stored --id-field names the event id, beside the"
              + " columns label and weight.")
  boolean labels;

  @Option(
      names = "--warm-up",
      description = "Send earlier rows that only feed the history of enrich, and get no score.")
  boolean warmUp;

  @Option(
      names = "--force",
      description =
          "Send rows that have none of the live model's columns, or with --warm-up rows that the"
              + " topic holds already.")
  boolean force;

  @Option(names = "--json", description = "Print the result as JSON.")
  boolean json;

  private CommandSpec spec;
  private SettingFlags flags;

  @Spec
  void init(CommandSpec command) {
    spec = command;
    flags =
        new SettingFlags(
            command, List.of(ReadSettings.GROUP, AbsentColumns.GROUP, ValueSettings.FOR_SCORING));
  }

  @Mixin FormatOptions format;
  @Mixin KafkaOptions kafka;

  @Override
  public Integer call() throws InterruptedException {
    if (labels && warmUp) {
      throw new WrongCallException(
          "--labels and --warm-up do not go together; rows for warming up bring their own labels");
    }
    Settings settings = flags.settings();
    try (var progress = new ProgressPrinter(spec.commandLine().getErr())) {
      send(settings, progress);
    }
    return 0;
  }

  private void send(Settings settings, ProgressPrinter progress) throws InterruptedException {
    TableSource data = progress.counting(TableSource.of(files));

    // A mistake in the call is reported before the brokers are waited for.
    Table early =
        labels || !files.stream().allMatch(Files::exists)
            ? data.open(settings, key == null ? List.of() : List.of(key))
            : null;
    Cluster cluster = kafka.cluster();
    String topic = labels ? kafka.topics().labels() : kafka.topics().events();
    if (labels && early != null) {
      requireLabels(early);
    }
    SettingsSchedule schedule = storedSettings(cluster);
    SettingValues stored = schedule.latest();
    chooseKey(stored);
    Optional<Model> live = labels ? Optional.empty() : liveModel(cluster, progress);
    List<HistoryDefinition> histories = labels ? List.of() : computed(cluster, live);
    warnOfDisorder(histories, progress);
    SentRows sent =
        labels && early != null
            ? SentRows.asTheyAre(early, key)
            : SentRows.forStream(
                new StreamInputs(live, histories, !warmUp),
                data,
                settings,
                key,
                progress::warning,
                force || stored.get(PipelineSetting.EVENT_ROOT) != null
                    ? progress::warning
                    : SendCommand::refuseUnsuited);
    WithoutFooter.leftOut(sent.table()).ifPresent(progress::warning);
    Optional<HistoryRows> history =
        !histories.isEmpty()
            ? Optional.of(HistoryRows.of(sent.table(), histories))
            : labels || live.isPresent()
                ? Optional.empty()
                : HistoryRows.forAnyModel(sent.table(), !inOrder);
    boolean keepsOrder = inOrder || (key == null && (warmUp || history.isPresent()));
    if (labels) {
      TopicSetup.prepareFeedback(cluster, kafka.topics());
    } else {
      TopicSetup.prepare(cluster, kafka.topics(), key == null && history.isPresent());
    }
    try (var sender =
        new EventSender(cluster, format.wireFormat(kafka, topic), sent.events().fields(), rate)) {
      if (warmUp) {
        sender.onlyWarmUp();
        refuseRepeats(sent, sender, schedule);
      }
      progress.stopCountingRows();
      var count = new AtomicLong();
      sent.encode(
          sender::newWriter,
          history.orElse(HistoryRows.AS_THEY_ARE),
          row -> {
            progress.count(
                labels ? "labels" : "events", count.getAndIncrement(), sent.events().rowCount());
            sender.send(
                keepsOrder ? (Integer) 0 : null, row.key(), row.value(), row.blanks(), row.where());
          });
      progress.close();
      String result =
          json
              ? "{\"sent\":%d,\"topic\":\"%s\"}%n"
              : "Sent %,d " + (labels ? "labels" : "events") + " to %s%n";
      spec.commandLine().getOut().format(Locale.ROOT, result, sender.flush(), topic);
    }
  }

  /**
   * History tells a repeated row by its id. Events from before the id's field was stored would
   * count twice.
   */
  private void refuseRepeats(SentRows sent, EventSender sender, SettingsSchedule stored)
      throws InterruptedException {
    if (force) {
      return;
    }
    String topic = kafka.topics().events();
    String id = stored.latest().get(PipelineSetting.ID_FIELD);
    long until = System.currentTimeMillis();
    for (int i = stored.changes().size() - 1;
        id != null
            && sent.table().columns().contains(id)
            && i >= 0
            && id.equals(stored.changes().get(i).values().get(PipelineSetting.ID_FIELD));
        i--) {
      until = stored.changes().get(i).from();
    }
    var rows = new SentBefore(sent.events().rowCount());
    sent.encode(sender::newWriter, HistoryRows.AS_THEY_ARE, row -> rows.offer(row.value()));
    long repeats = rows.countIn(kafka.cluster(), topic, Instant.ofEpochMilli(until));
    if (repeats > 0) {
      throw new WrongCallException(
          String.format(
              Locale.ROOT,
              "%s already holds %,d of these rows, and the history would count them twice; nothing"
                  + " was sent. Send only the other rows, or pass --force",
              topic,
              repeats));
    }
  }

  /** Labels need their events' ids as keys, and so do events whose ids come from their keys. */
  private void chooseKey(SettingValues stored) {
    if (labels && key == null) {
      key = stored.get(PipelineSetting.ID_FIELD);
    }
    if (key == null && (labels || (!warmUp && stored.get(PipelineSetting.ID_FROM_KEY) != null))) {
      throw new WrongCallException(
          (labels ? "--labels" : "the stored setting --id-from-key")
              + " needs --key for the column with event ids");
    }
  }

  private static void refuseUnsuited(String why) {
    throw new WrongCallException(why + ". Nothing was sent; --force sends them as they are");
  }

  private static void requireLabels(Table table) {
    if (!table.columns().contains("label")) {
      throw new WrongCallException(
          "--labels needs a column named label, and %s has %s; rename the one with the outcomes"
              .formatted(table.name(), UserText.list(table.columns())));
    }
  }

  private void warnOfDisorder(List<HistoryDefinition> histories, ProgressPrinter progress) {
    if (key != null
        && !inOrder
        && histories.stream()
            .flatMap(history -> history.keys().stream())
            .anyMatch(columns -> columns.stream().noneMatch(key::equalsIgnoreCase))) {
      progress.warning(
          "only rows with the same --key keep their order, so history by other keys may differ from"
              + " the file's; --in-order keeps it for all");
    }
  }

  /** Before enrich has first run, the live version tells what it will compute. */
  private List<HistoryDefinition> computed(Cluster cluster, Optional<Model> live) {
    HistoryPlan plan = StatusTopic.read(cluster, kafka.topics()).plan();
    return plan == null || plan.groups().isEmpty()
        ? live.map(model -> model.definition().historyFamily()).stream().toList()
        : plan.groups().stream().map(FeatureGroup::history).toList();
  }

  /** A user who may only write has no right to see them. */
  private SettingsSchedule storedSettings(Cluster cluster) {
    cluster.checkReachable();
    try (var topic = new ModelTopicReader(cluster, kafka.topics().models())) {
      return topic.exists() ? topic.readToEnd().settings() : SettingsSchedule.NONE;
    } catch (AuthorizationException hidden) {
      return SettingsSchedule.NONE;
    }
  }

  /** A user who may only write events has no right to see the model. */
  private Optional<Model> liveModel(Cluster cluster, ProgressPrinter progress) {
    try (var topic = new Publisher(cluster, kafka.topics())) {
      return topic.live().map(Model::new);
    } catch (LeafcastException unreadable) {
      progress.warning(
          "the live model cannot be read, so columns are sent under the file's own names: "
              + unreadable.getMessage());
      return Optional.empty();
    }
  }
}
