package io.leafcast.scorer.flink.internal.connector;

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
import org.apache.flink.core.io.InputStatus;
import org.apache.flink.core.io.SimpleVersionedSerializer;
import org.jspecify.annotations.Nullable;

/**
 * Takes another source's place in a checkpoint, and ends at once. A job restored with it only
 * commits what the checkpoint left open.
 */
public record EndedSource<S extends SourceSplit, C>(Source<KafkaRecord, S, C> replaced)
    implements Source<KafkaRecord, S, C> {
  @Override
  public Boundedness getBoundedness() {
    return Boundedness.BOUNDED;
  }

  @Override
  public SimpleVersionedSerializer<S> getSplitSerializer() {
    return replaced.getSplitSerializer();
  }

  @Override
  public SimpleVersionedSerializer<C> getEnumeratorCheckpointSerializer() {
    return replaced.getEnumeratorCheckpointSerializer();
  }

  @Override
  public SplitEnumerator<S, C> createEnumerator(SplitEnumeratorContext<S> context) {
    throw new IllegalStateException("there is no checkpoint to restore");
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
  public SourceReader<KafkaRecord, S> createReader(SourceReaderContext context) {
    return new SourceReader<>() {
      @Override
      public void start() {}

      @Override
      public InputStatus pollNext(ReaderOutput<KafkaRecord> output) {
        return InputStatus.END_OF_INPUT;
      }

      @Override
      public List<S> snapshotState(long checkpoint) {
        return List.of();
      }

      @Override
      public CompletableFuture<Void> isAvailable() {
        return CompletableFuture.completedFuture(null);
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
