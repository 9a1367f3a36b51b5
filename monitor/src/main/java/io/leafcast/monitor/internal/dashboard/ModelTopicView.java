package io.leafcast.monitor.internal.dashboard;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import io.leafcast.model.internal.definition.ModelDefinition;
import io.leafcast.model.internal.definition.Provenance;
import io.leafcast.model.internal.expression.Formula;
import io.leafcast.model.internal.history.HistoryDefinition;
import io.leafcast.modeltopic.internal.entries.ReleaseHistory;
import io.leafcast.modeltopic.internal.listing.VersionListing;
import io.leafcast.modeltopic.internal.publish.Publisher;
import io.leafcast.monitor.internal.pooled.VersionGroup;
import io.leafcast.monitor.internal.verdict.Trial;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * What the dashboard needs of the model topic, as of one read. It is immutable.
 *
 * @param listing the latest versions and releases
 * @param trees by version, the version whose trees it has
 * @param tried the versions that were ever a canary or a shadow
 * @param applied the releases that have taken effect, the oldest first
 * @param changes the latest, the newest first
 * @param training by the version that has the trees, for those that were asked for
 */
record ModelTopicView(
    JsonNode listing,
    int[] trees,
    Set<Integer> tried,
    List<ReleaseHistory.Released> applied,
    List<JsonNode> changes,
    List<Trial> trials,
    Map<Integer, Training> training) {
  static final ModelTopicView NONE =
      new ModelTopicView(
          JsonNodeFactory.instance.objectNode(),
          new int[0],
          Set.of(),
          List.of(),
          List.of(),
          List.of(),
          Map.of());

  private static final int MOST_LISTED = 50;

  /** What is kept of a model. One that is pruned or damaged is not readable. */
  record Training(
      boolean isReadable,
      Provenance provenance,
      List<String> historyFeatures,
      List<Formula> formulas) {
    static final Training UNREADABLE =
        new Training(false, Provenance.UNKNOWN, List.of(), List.of());

    static Training of(ModelDefinition model) {
      HistoryDefinition history = model.features().history();
      return new Training(
          true,
          model.provenance(),
          history == null ? List.of() : history.names(),
          model.features().formulas());
    }

    /** Those of some history features that it has, and the fields that it derives from them. */
    Set<String> columnsUsing(List<String> features) {
      return Stream.concat(
              features.stream().filter(historyFeatures::contains),
              formulas.stream()
                  .filter(formula -> features.stream().anyMatch(formula::reads))
                  .map(Formula::name))
          .collect(Collectors.toSet());
    }
  }

  /**
   * Reads the topic. Of the models that are in use or shown, it loads those that this one lacks.
   */
  ModelTopicView next(Publisher publisher, Set<Integer> shown) {
    ReleaseHistory history = publisher.history();
    long now = System.currentTimeMillis();
    int[] treesOf =
        IntStream.rangeClosed(0, history.versions().size()).map(history::treesOf).toArray();
    var loaded = new HashMap<>(training);
    IntStream.concat(
            history.releases().isEmpty() ? IntStream.empty() : history.inEffect(now).versions(),
            shown.stream().mapToInt(Integer::intValue))
        .filter(history::has)
        .forEach(
            version ->
                loaded.computeIfAbsent(
                    treesOf[version],
                    own -> publisher.readable(own).map(Training::of).orElse(Training.UNREADABLE)));
    return new ModelTopicView(
        new VersionListing(history, Instant.ofEpochMilli(now)).json(MOST_LISTED),
        treesOf,
        history.releases().stream()
            .flatMap(each -> Stream.of(each.release().canary(), each.release().shadow()))
            .collect(Collectors.toSet()),
        history.applying().stream().filter(each -> each.effectiveAt() <= now).toList(),
        Changes.latest(history),
        Trial.running(history, now),
        loaded);
  }

  /** A version that is live, or was on trial, is never pooled with another. */
  VersionGroup groupOf(int version) {
    return treesOf(version) == version || version == live() || tried.contains(version)
        ? VersionGroup.of(version)
        : new VersionGroup(treesOf(version), true);
  }

  int treesOf(int version) {
    return version > 0 && version < trees.length ? trees[version] : version;
  }

  /** It is empty until the model has been loaded. */
  Optional<Training> trainingOf(int version) {
    return version < 1 || version >= trees.length
        ? Optional.of(Training.UNREADABLE)
        : Optional.ofNullable(training.get(trees[version]));
  }

  /** The live version, or 0. */
  int live() {
    return listing.path("live").asInt();
  }

  /** "live", "canary", "shadow" or "past". */
  String role(VersionGroup group) {
    return group.areLearnt()
        ? "past"
        : group.version() == live()
            ? "live"
            : trials.stream()
                .filter(trial -> trial.challenger() == group.version())
                .map(Trial::role)
                .findFirst()
                .orElse("past");
  }

  /** The history features of the versions in use. */
  Set<String> historyFeatures() {
    return Stream.concat(Stream.of(live()), trials.stream().map(Trial::challenger))
        .flatMap(version -> trainingOf(version).stream())
        .flatMap(known -> known.historyFeatures().stream())
        .collect(Collectors.toSet());
  }

  /** The release that is in effect, with where its version came from and since when it is live. */
  JsonNode current() {
    int first = applied.size();
    while (first > 0 && applied.get(first - 1).release().live() == live()) {
      first--;
    }
    if (first == applied.size()) {
      return JsonNodeFactory.instance.nullNode();
    }
    return VersionListing.json(applied.get(applied.size() - 1))
        .put("liveSince", applied.get(first).effectiveAt())
        .put("trees", treesOf(live()));
  }
}
