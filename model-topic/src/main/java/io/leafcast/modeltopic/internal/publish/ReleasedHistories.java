package io.leafcast.modeltopic.internal.publish;

import io.leafcast.model.internal.history.HistoryDefinition;
import io.leafcast.modeltopic.internal.entries.ReleaseHistory;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;

/** The history definitions that a name's versions need. */
public record ReleasedHistories(Publisher publisher) {
  /** Returns those of the versions that score events now, or that a pending release names. */
  public List<HistoryDefinition> inUse() {
    ReleaseHistory history = publisher.history();
    if (history.releases().isEmpty()) {
      return List.of();
    }
    return of(
        history.releases().stream()
            .skip(history.inEffect(System.currentTimeMillis()).number() - 1)
            .flatMap(released -> released.release().versions().boxed()));
  }

  /** Returns those of the versions that a rollback, with or without the trees, would make live. */
  public List<HistoryDefinition> ofARollback() {
    ReleaseHistory history = publisher.history();
    if (history.releases().isEmpty()) {
      return List.of();
    }
    long time = Rollback.effectiveAt(history);
    return of(
        Stream.of(false, true).flatMap(trees -> history.previouslyLive(time, trees).stream()));
  }

  /** The number 0 stands for no version. */
  private List<HistoryDefinition> of(Stream<Integer> numbers) {
    return numbers
        .distinct()
        .filter(version -> version > 0)
        .flatMap(version -> publisher.readable(version).stream())
        .map(model -> model.features().history())
        .filter(Objects::nonNull)
        .toList();
  }
}
