package io.leafcast.service.flink.internal;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.apache.flink.api.connector.source.Boundedness;
import org.apache.flink.api.connector.source.ReaderOutput;
import org.apache.flink.api.connector.source.Source;
import org.apache.flink.api.connector.source.SourceReader;
import org.apache.flink.api.connector.source.SourceReaderContext;
import org.apache.flink.api.connector.source.SourceSplit;
import org.apache.flink.api.connector.source.SplitEnumerator;
import org.apache.flink.api.connector.source.SplitEnumeratorContext;
import org.apache.flink.api.connector.source.lib.NumberSequenceSource;
import org.apache.flink.core.io.InputStatus;
import org.apache.flink.core.io.SimpleVersionedSerializer;
import org.jspecify.annotations.Nullable;

/**
 * A source that never has a record.
 *
 * @param like the source whose state it keeps in checkpoints
 * @param firstState null if it can only be restored
 * @param ends whether it ends at once, or else never
 */
public record SilentSource<T, S extends SourceSplit, C>(
    Source<?, S, C> like, @Nullable C firstState, boolean ends) implements Source<T, S, C> {
  /**
   * For a job whose first operator reads by itself. It has no splits, but Flink wants serializers.
   */
  public static <T> Source<T, ?, ?> endless() {
    return new SilentSource<>(new NumberSequenceSource(0, 0), List.of(), false);
  }

  /**
   * Takes another source's place in a checkpoint, so that the job only commits what that left open.
   */
  public static <T, S extends SourceSplit, C> Source<T, S, C> endedInPlaceOf(
      Source<T, S, C> other) {
    return new SilentSource<>(other, null, true);
  }

  @Override
  public Boundedness getBoundedness() {
    return ends ? Boundedness.BOUNDED : Boundedness.CONTINUOUS_UNBOUNDED;
  }

  @Override
  public SimpleVersionedSerializer<S> getSplitSerializer() {
    return like.getSplitSerializer();
  }

  @Override
  public SimpleVersionedSerializer<C> getEnumeratorCheckpointSerializer() {
    return like.getEnumeratorCheckpointSerializer();
  }

  @Override
  public SplitEnumerator<S, C> createEnumerator(SplitEnumeratorContext<S> context) {
    return restoreEnumerator(
        context, requireNonNull(firstState, "there is no checkpoint to restore"));
  }

  @Override
  public SplitEnumerator<S, C> restoreEnumerator(SplitEnumeratorContext<S> context, C state) {
    return new SplitEnumerator<>() {
      @Override
      public void start() {}

      @Override
      public void handleSplitRequest(int subtask, @Nullable String host) {}

      @Override
      public void addSplitsBack(List<S> splits, int subtask) {}

      @Override
      public void addReader(int subtask) {}

      @Override
      public C snapshotState(long checkpoint) {
        return state;
      }

      @Override
      public void close() {}
    };
  }

  @Override
  public SourceReader<T, S> createReader(SourceReaderContext context) {
    CompletableFuture<Void> available =
        ends ? CompletableFuture.completedFuture(null) : new CompletableFuture<>();
    return new SourceReader<>() {
      @Override
      public void start() {}

      @Override
      public InputStatus pollNext(ReaderOutput<T> output) {
        return ends ? InputStatus.END_OF_INPUT : InputStatus.NOTHING_AVAILABLE;
      }

      @Override
      public List<S> snapshotState(long checkpoint) {
        return List.of();
      }

      @Override
      public CompletableFuture<Void> isAvailable() {
        return available;
      }

      @Override
      public void addSplits(List<S> splits) {}

      @Override
      public void notifyNoMoreSplits() {}

      @Override
      public void close() {}
    };
  }
}
