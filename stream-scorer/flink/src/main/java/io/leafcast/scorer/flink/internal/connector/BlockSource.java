package io.leafcast.scorer.flink.internal.connector;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.apache.flink.api.common.eventtime.Watermark;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.api.connector.source.Boundedness;
import org.apache.flink.api.connector.source.ReaderOutput;
import org.apache.flink.api.connector.source.Source;
import org.apache.flink.api.connector.source.SourceEvent;
import org.apache.flink.api.connector.source.SourceOutput;
import org.apache.flink.api.connector.source.SourceReader;
import org.apache.flink.api.connector.source.SourceReaderContext;
import org.apache.flink.api.connector.source.SourceSplit;
import org.apache.flink.api.connector.source.SplitEnumerator;
import org.apache.flink.api.connector.source.SplitEnumeratorContext;
import org.apache.flink.core.io.InputStatus;
import org.apache.flink.core.io.SimpleVersionedSerializer;

/**
 * Emits the records that another source has at hand as one block, and never waits for more. It
 * holds nothing between two calls, so a checkpoint never falls inside a block, and its state is the
 * other source's. It passes on no watermarks.
 */
public record BlockSource<S extends SourceSplit, C>(Source<KafkaRecord, S, C> records)
    implements Source<KafkaRecord[], S, C> {
  public static final TypeInformation<KafkaRecord[]> TYPE = Types.OBJECT_ARRAY(KafkaRecord.TYPE);

  /** A checkpoint waits for the block that is being scored. */
  private static final int MOST_RECORDS = 256;

  @Override
  public Boundedness getBoundedness() {
    return records.getBoundedness();
  }

  @Override
  public SimpleVersionedSerializer<S> getSplitSerializer() {
    return records.getSplitSerializer();
  }

  @Override
  public SimpleVersionedSerializer<C> getEnumeratorCheckpointSerializer() {
    return records.getEnumeratorCheckpointSerializer();
  }

  @Override
  public SplitEnumerator<S, C> createEnumerator(SplitEnumeratorContext<S> context)
      throws Exception {
    return records.createEnumerator(context);
  }

  @Override
  public SplitEnumerator<S, C> restoreEnumerator(SplitEnumeratorContext<S> context, C state)
      throws Exception {
    return records.restoreEnumerator(context, state);
  }

  @Override
  public SourceReader<KafkaRecord[], S> createReader(SourceReaderContext context) throws Exception {
    return new Reader<>(records.createReader(context), new Block());
  }

  private record Reader<S extends SourceSplit>(SourceReader<KafkaRecord, S> records, Block block)
      implements SourceReader<KafkaRecord[], S> {
    @Override
    public InputStatus pollNext(ReaderOutput<KafkaRecord[]> output) throws Exception {
      InputStatus status;
      do {
        status = records.pollNext(block);
      } while (status == InputStatus.MORE_AVAILABLE && block.gathered.size() < MOST_RECORDS);
      if (!block.gathered.isEmpty()) {
        KafkaRecord[] all = block.gathered.toArray(KafkaRecord[]::new);
        block.gathered.clear();
        output.collect(all);
      }
      return status;
    }

    @Override
    public void start() {
      records.start();
    }

    @Override
    public List<S> snapshotState(long checkpoint) {
      return records.snapshotState(checkpoint);
    }

    @Override
    public CompletableFuture<Void> isAvailable() {
      return records.isAvailable();
    }

    @Override
    public void addSplits(List<S> splits) {
      records.addSplits(splits);
    }

    @Override
    public void notifyNoMoreSplits() {
      records.notifyNoMoreSplits();
    }

    @Override
    public void handleSourceEvents(SourceEvent event) {
      records.handleSourceEvents(event);
    }

    @Override
    public void notifyCheckpointComplete(long checkpoint) throws Exception {
      records.notifyCheckpointComplete(checkpoint);
    }

    @Override
    public void notifyCheckpointAborted(long checkpoint) throws Exception {
      records.notifyCheckpointAborted(checkpoint);
    }

    @Override
    public void close() throws Exception {
      records.close();
    }
  }

  private static final class Block implements ReaderOutput<KafkaRecord> {
    final List<KafkaRecord> gathered = new ArrayList<>();

    @Override
    public void collect(KafkaRecord record) {
      gathered.add(record);
    }

    @Override
    public void collect(KafkaRecord record, long timestamp) {
      gathered.add(record);
    }

    @Override
    public SourceOutput<KafkaRecord> createOutputForSplit(String split) {
      return this;
    }

    @Override
    public void releaseOutputForSplit(String split) {}

    @Override
    public void emitWatermark(Watermark watermark) {}

    @Override
    public void markIdle() {}

    @Override
    public void markActive() {}
  }
}
