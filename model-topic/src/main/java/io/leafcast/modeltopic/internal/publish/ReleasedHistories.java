package io.leafcast.modeltopic.internal.publish;

import io.leafcast.model.internal.definition.ModelDefinition;
import io.leafcast.model.internal.history.HistoryDefinition;
import io.leafcast.modeltopic.internal.entries.ReleaseHistory;
import io.leafcast.modeltopic.internal.entries.ReleaseSchedule;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The history definitions that a name's versions need, as of one read of its model topic.
 *
 * @param inUse of the versions that score events from some time on
 * @param coming of the versions that wait to be released, and the families that any of these
 *     declare
 * @param ofARollback of the versions that a rollback, with or without the trees, would make live
 */
public record ReleasedHistories(
    List<HistoryDefinition> inUse,
    List<HistoryDefinition> coming,
    List<HistoryDefinition> ofARollback) {
  /** {@code since} is the time of the oldest event that is still to be enriched. */
  public static ReleasedHistories read(Publisher publisher, long since) {
    ReleaseHistory history = publisher.history();
    var schedule = new ReleaseSchedule(history);
    int[] used = schedule.treesBetween(since, Long.MAX_VALUE).toArray();
    int[] prepared = history.prepared().toArray();
    int[] earlier =
        schedule.isEmpty()
            ? new int[0]
            : Stream.of(false, true)
                .flatMap(
                    trees -> history.previouslyLive(Rollback.effectiveAt(history), trees).stream())
                .mapToInt(history::treesOf)
                .toArray();
    return new ReleasedHistories(
        of(publisher, IntStream.of(used), model -> model.features().history()),
        of(
            publisher,
            IntStream.concat(IntStream.of(used), IntStream.of(prepared)),
            ModelDefinition::historyFamily),
        of(publisher, IntStream.of(earlier), ModelDefinition::historyFamily));
  }

  private static List<HistoryDefinition> of(
      Publisher publisher,
      IntStream versions,
      Function<ModelDefinition, @Nullable HistoryDefinition> part) {
    return versions
        .distinct()
        .boxed()
        .flatMap(version -> publisher.readable(version).stream())
        .flatMap(model -> Stream.ofNullable(part.apply(model)))
        .toList();
  }
}
