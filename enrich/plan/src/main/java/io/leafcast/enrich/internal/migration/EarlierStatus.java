package io.leafcast.enrich.internal.migration;

import io.leafcast.enrich.internal.plan.FeatureGroup;
import io.leafcast.enrich.internal.plan.HistoryPlan;
import io.leafcast.model.internal.file.HistoryCodec;
import io.leafcast.model.internal.history.HistoryDefinition;
import io.leafcast.schemas.internal.avro.AvroInput;
import io.leafcast.schemas.internal.avro.AvroOutput;
import java.util.Arrays;
import java.util.List;
import java.util.stream.LongStream;

/**
 * Records of the status topic in formats 1 and 2. Format 2 began a plan with the list of the groups
 * that are filling, and progress with how far those had come. In both, labels came from the
 * examples, whose partitions were numbered after those of the events.
 */
public final class EarlierStatus {
  private static final int MODES = 3;
  private static final int SHUFFLED = 0;

  private EarlierStatus() {}

  /** Returns what follows the format's number in today's format. */
  public static AvroInput converted(AvroInput in, int format, boolean isProgress) {
    var out = new AvroOutput();
    if (isProgress) {
      out.writeLong(format == 1 ? 0 : in.readLong()).writeFixed(in.readFixed(in.remaining()));
    } else {
      List<Long> filling = format == 1 ? List.of() : in.readList(AvroInput::readLong);
      out.writeLong(in.readLong());
      plan(in).withFilling(filling).write(out);
    }
    return new AvroInput(out.toByteArray());
  }

  public static HistoryPlan plan(AvroInput in) {
    long epoch = in.readLong();
    HistoryPlan.Origin origin = HistoryPlan.Origin.read(in);
    int partitions = origin.firstOffsets().size();
    int ofExamples = in.readInt();
    int shards = in.readBoolean() ? partitions : 0;
    return new HistoryPlan(
        epoch, origin, shards, in.readList(each -> group(each, partitions, ofExamples)));
  }

  private static FeatureGroup group(AvroInput in, int partitions, int ofExamples) {
    long id = in.readLong();
    HistoryDefinition history = HistoryCodec.read(in);
    boolean isShuffled = in.readChoice(MODES) == SHUFFLED;
    int sources = partitions + (history.labels() == null ? 0 : ofExamples);
    List<Long> start = LongStream.of(Arrays.copyOf(in.readLongs(), sources)).boxed().toList();
    return new FeatureGroup(
        id, history, isShuffled, start.subList(0, partitions), start.subList(partitions, sources));
  }
}
