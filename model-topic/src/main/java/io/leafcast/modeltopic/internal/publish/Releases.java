package io.leafcast.modeltopic.internal.publish;

import io.leafcast.LeafcastException;
import io.leafcast.kafka.internal.topics.Deployment;
import io.leafcast.model.Model;
import io.leafcast.model.internal.definition.ModelDefinition;
import io.leafcast.model.internal.file.ModelFile;
import io.leafcast.model.internal.history.HistoryDefinition;
import io.leafcast.modeltopic.internal.checks.ColumnChanges;
import io.leafcast.modeltopic.internal.checks.EventTrial;
import io.leafcast.modeltopic.internal.checks.HistoryReadiness;
import io.leafcast.modeltopic.internal.checks.LatestEvents;
import io.leafcast.modeltopic.internal.checks.Overrides;
import io.leafcast.modeltopic.internal.entries.Entry;
import io.leafcast.modeltopic.internal.entries.ReleaseHistory.Released;
import io.leafcast.modeltopic.internal.settings.PipelineSetting;
import io.leafcast.modeltopic.internal.settings.SettingValues;
import java.time.Instant;
import java.util.function.IntSupplier;
import org.jspecify.annotations.Nullable;

/** Releases models through a {@link Publisher}, once they are known to suit the pipeline. */
public record Releases(Publisher publisher, Overrides overrides) {
  /**
   * The first model gives a pipeline its ids, if it has none. This tries the model, stores it,
   * waits for its history, and releases it.
   */
  public Released publish(Model model, @Nullable Instant at, RolloutMode mode) {
    if (model.definition().provenance().parameters().containsKey("exported")) {
      throw new LeafcastException(
          "this file holds the definitions of features, and no model; give it to leafcast import,"
              + " and publish what that writes");
    }
    int seen = publisher.checkRelease(at, mode);
    publisher.prepareTopics(model.definition());
    Model live = publisher.live().map(Model::new).orElse(null);
    String id = model.definition().provenance().parameters().get("idField");
    SettingValues before = publisher.history().settings().latest();
    boolean lacksIds = id != null && !before.hasIds();
    SettingValues stored =
        lacksIds && seen == 0 ? before.with(PipelineSetting.ID_FIELD, id) : before;
    if (!overrides.force()) {
      if (live != null) {
        ColumnChanges.requireSameLabel(live, model);
      }
      HistoryReadiness.requireSameUnlabelled(model.definition(), stored);
      if (id != null && lacksIds && seen > 0) {
        requireScorersIds(id);
      }
      EventTrial.check(
          model,
          live,
          publisher.explainingFailures(
              () -> LatestEvents.read(publisher.deployment(), stored, overrides.listener())));
    }
    if (live != null) {
      ColumnChanges.warnings(live, model).forEach(overrides.listener()::warning);
    }
    if (lacksIds && seen == 0) {
      new SettingsStore(publisher)
          .change(now -> now.over(SettingValues.NONE.with(PipelineSetting.ID_FIELD, id)));
      overrides.listener().note("The model's --id-field " + id + " is stored as the pipeline's");
    }
    int version =
        withHistory(
            model.definition(),
            live,
            mode,
            () -> publisher.store(ModelFile.write(model.definition()), 0));
    return publisher.release(Entry.Release.PUBLISH, version, at, seen, mode);
  }

  public Released promote(int version, @Nullable Instant at, RolloutMode mode) {
    int seen = publisher.checkRelease(at, mode);
    // A version that scorers cannot load is never released.
    ModelDefinition model = publisher.model(version);
    withHistory(model, publisher.live().map(Model::new).orElse(null), mode, () -> version);
    return publisher.release(Entry.Release.PROMOTE, version, at, seen, mode);
  }

  /** Training counted a repeated id once, which the stream can do only where it knows the ids. */
  private void requireScorersIds(String field) {
    Deployment deployment = publisher.deployment();
    if (!publisher
        .explainingFailures(
            () -> SettingValues.statedIn(deployment.cluster(), deployment.topics().scores()))
        .hasIds()) {
      throw new LeafcastException(
          "the model was trained with --id-field %1$s, and the pipeline has no ids, so a retry would count twice; run leafcast settings set --id-field %1$s, or pass --force"
              .formatted(field));
    }
  }

  /** Has a version stored, and returns its number once the stream has its history features. */
  private int withHistory(
      ModelDefinition model, @Nullable Model live, RolloutMode mode, IntSupplier storing) {
    HistoryDefinition history = model.features().history();
    if (history == null) {
      return storing.getAsInt();
    }
    return publisher.explainingFailures(
        () -> {
          Deployment deployment = publisher.deployment();
          var readiness = new HistoryReadiness(deployment.cluster(), deployment.topics(), history);
          readiness.requireFollowers();
          if (!overrides.force()) {
            readiness.requireQuickAnswers();
          }
          int version = 0;
          String cure = "try again";
          // The very first model keeps nobody waiting, and enrich takes it up when it starts.
          if (!readiness.isServed() && (live != null || readiness.hasEnricher())) {
            version = storing.getAsInt();
            cure = "release the stored version with leafcast models promote " + version;
            publisher.append(new Entry.Prepare(version, publisher.author()));
            readiness.await(cure, overrides.listener());
          }
          if (live != null && mode.equals(RolloutMode.NONE) && !overrides.allowCold()) {
            readiness.requireWarm(live.definition().features().history(), cure);
          }
          readiness.warn(overrides.listener());
          return version == 0 ? storing.getAsInt() : version;
        });
  }
}
